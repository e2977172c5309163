import type { EntityManager } from 'typeorm';
import { groupBy, sumOf } from '#base';
import { monthOf, quoteColumns, type Day } from '#market';
import { BULK, type BulkTable } from '../ledger/bulk-tables.js';
import { copyIn } from '../postgres/copy.js';
import { partitionName } from '../postgres/partitions.js';
import { decodeMessage } from '../rows/message-rows.js';
import { packEvents, type PackedEvents } from './event-block.js';
import { OpenBlock, PACK_MESSAGES, type PackedMessages } from './message-block.js';

/** Of the packed part of the blocks that this version writes. `quote-format.ts` and `event-block.ts` describe it. */
export const BLOCK_FORMAT = 1;

/** A block that is ready to be stored. */
export interface NewBlock {
  /** Its import or revision. */
  readonly owner: number;
  readonly day: Day;
  readonly firstPosition: number;
  readonly packed: PackedMessages | PackedEvents;
}

/** Postgres takes 65,535 values in one statement. */
const BLOCKS_AT_ONCE = 1000;

/** The months' partitions must be there. */
export async function writeBlocks(
  manager: EntityManager,
  table: BulkTable,
  blocks: readonly NewBlock[],
): Promise<void> {
  const { columns, packed: packedTable } = BULK[table];
  for (const [month, own] of groupBy(blocks, ({ day }) => monthOf(day))) {
    const rows = own.map(({ packed }) => packed.rows);
    const count = sumOf(own, ({ packed }) => packed.rowCount);
    await copyIn(manager, { table: partitionName(table, month), columns }, rows, count);
    // As parameters, bytes and lines need no escapes.
    for (let from = 0; from < own.length; from += BLOCKS_AT_ONCE) {
      const values: unknown[] = [];
      const tuples = own.slice(from, from + BLOCKS_AT_ONCE).map(
        (block) =>
          `(${cellsOf(block)
            .map((cell) => `$${values.push(cell)}`)
            .join()})`,
      );
      await manager.query(`INSERT INTO ${packedTable} VALUES ${tuples.join()}`, values);
    }
  }
}

function cellsOf({ owner, day, firstPosition, packed }: NewBlock): unknown[] {
  const content = 'lines' in packed ? [packed.lines] : [packed.firstMicros, packed.quotes];
  return [owner, day, firstPosition, BLOCK_FORMAT, ...content];
}

/** Packs a block that was sealed before, from its rows as COPY prints them. */
export function packText(table: BulkTable, text: string): NewBlock {
  const [owner, day = '', first, , , , , root = ''] = text.split('\t', 8);
  const place = { owner: Number(owner), day, firstPosition: Number(first) };
  if (table === 'events') return { ...place, packed: packEvents(Buffer.from(text)) };
  const position = `${place.owner}\t${day}\t`.length;
  const rows = text
    .split('\n')
    .slice(0, -1)
    .map((row) => row.slice(row.indexOf('\t', position) + 1));
  const block = new OpenBlock();
  for (const row of rows) block.add(decodeMessage(`${place.owner}\t${row}`), `${row}\n`);
  const where = { ...place, importId: place.owner, class: root };
  const packed = PACK_MESSAGES.run({ ...where, ...block.close() });
  if (Buffer.from(text).equals(packed.bytes)) return { ...place, packed };
  // What the columns cannot give back to the byte stays as rows.
  const asRows = { quotes: quoteColumns(0), rows: Buffer.from(`${rows.join('\n')}\n`), rowCount: rows.length };
  return { ...place, packed: PACK_MESSAGES.run({ ...where, ...asRows }) };
}
