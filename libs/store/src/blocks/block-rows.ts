import type { EntityManager } from 'typeorm';
import { RunError } from '#base';
import { BULK, type BulkTable } from '../ledger/bulk-tables.js';
import { copyOut } from '../postgres/copy.js';
import { Cells } from '../rows/copy-text.js';
import { BLOCK_FORMAT } from './block-writer.js';
import { blockOf, unpackEvents } from './event-block.js';
import { firstMicrosOf, quoteRows } from './message-block.js';
import { unpackQuotes } from './quote-format.js';

/** Some of a bulk table's rows. */
export interface RowRange {
  /** Their import or revision. */
  readonly owner?: number;
  /** The first position of a block, and the last of that or of a later one. */
  readonly from?: number | undefined;
  readonly to?: number | undefined;
  /** In place of those two: the rows that have no position, as only a forged one can. */
  readonly unplaced?: boolean;
  /** A condition on `trading_day`. */
  readonly days?: string;
}

/** A block's packed part cannot be what was written. */
export class DamagedBlock extends RunError {
  constructor(
    table: BulkTable,
    owner: number,
    readonly firstPosition: number,
  ) {
    super(
      `the record is damaged: the block from row ${firstPosition} of ${BULK[table].kind} ${owner} cannot be unpacked`,
    );
  }
}

/** What a table's index has in place of a position. */
function keyOf(table: BulkTable, position: string | number): string {
  return table === 'messages' ? `(${position}) / 256` : blockOf(position);
}

/** A condition on a table's rows that its index serves. */
function placed(table: BulkTable, operator: '>=' | '<=', position: string | number): string {
  return `${keyOf(table, 'position')} ${operator} ${keyOf(table, position)} AND position ${operator} ${position}`;
}

/** After FROM: the messages of the block `b` that are rows. Behind OFFSET 0 it is one index range, however stale the statistics. */
export const ROWS_OF_BLOCK = `messages WHERE trading_day = b.trading_day AND import_id = b.import_id
  AND ${placed('messages', '>=', 'b.first_position')} AND ${placed('messages', '<=', 'b.first_position + b.row_count - 1')}`;

export function inRange(
  table: BulkTable,
  { owner, from, to, unplaced, days = 'true' }: RowRange,
  ofPacked: boolean = false,
): string {
  const bound = (operator: '>=' | '<=', position: number | undefined): string[] =>
    position === undefined
      ? []
      : [ofPacked ? `first_position ${operator} ${position}` : placed(table, operator, position)];
  const own = owner === undefined ? [] : [`${BULK[table].owner} = ${owner}`];
  if (unplaced) own.push(`${ofPacked ? 'first_position' : keyOf(table, 'position')} IS NULL`);
  return [days, ...own, ...bound('>=', from), ...bound('<=', to)].join(' AND ');
}

/** In the place of a row's last cell. */
const PACKED_CELL = {
  messages: `concat(format, ' ', (
    SELECT class || ' ' || row_count FROM message_blocks b
    WHERE (b.import_id, b.first_position, b.trading_day) = (p.import_id, p.first_position, p.trading_day)
  ), ' ', first_micros, ' ', encode(quotes, 'hex'))`,
  events: "concat(format, ' ', lines)",
};

/** Rows as they were sealed, whether they are packed or not, by owner and position. */
export async function* readRows(manager: EntityManager, table: BulkTable, range: RowRange): AsyncGenerator<string[]> {
  const { columns, owner, packed } = BULK[table];
  const blanks = columns.slice(3, -1).map(() => 'NULL');
  // A packed part comes as a row with no time, before any row of its block.
  const query = `
    SELECT * FROM (
      SELECT ${columns.slice(0, -1).join(', ')}, detail::text FROM ${table} WHERE ${inRange(table, range)}
      UNION ALL SELECT ${owner}, trading_day, first_position, ${blanks.join(', ')}, ${PACKED_CELL[table]}
      FROM ${packed} p WHERE ${inRange(table, range, true)}
    ) found ORDER BY ${owner}, position, ts_micros NULLS FIRST`;
  const blank = '\\N\t'.repeat(blanks.length);
  let [held, next]: [string[], number] = [[], 0];
  for await (const lines of copyOut(manager, query)) {
    const rows: string[] = [];
    for (const line of lines) {
      const cells = new Cells(line);
      const [id, day, position] = [cells.integer() ?? 0, cells.text() ?? '', cells.integer() ?? 0];
      for (let row = held[next]; row !== undefined && isBefore(row, id, position); row = held[++next]) rows.push(row);
      if (!line.startsWith(blank, cells.at)) rows.push(line);
      else {
        const more = unpack(table, id, day, position, new Cells(line.slice(cells.at + blank.length)).text() ?? '');
        if (!more) {
          yield rows;
          throw new DamagedBlock(table, id, position);
        }
        [held, next] = [held.slice(next).concat(more), 0];
      }
    }
    yield rows;
  }
  yield held.slice(next);
}

function isBefore(row: string, owner: number, position: number): boolean {
  const cells = new Cells(row);
  if (cells.integer() !== owner) return true;
  cells.skip();
  return (cells.integer() ?? 0) < position;
}

function unpack(table: BulkTable, owner: number, day: string, firstPosition: number, cell: string): string[] | null {
  const format = `${BLOCK_FORMAT} `;
  if (!cell.startsWith(format)) return null;
  if (table === 'events') return unpackEvents(owner, day, firstPosition, cell.slice(format.length));
  const [, root, rowCount, firstMicros, hex = ''] = cell.split(' ');
  const quotes = unpackQuotes(Buffer.from(hex, 'hex'));
  if (!root || !quotes || String(firstMicrosOf(quotes) ?? '') !== firstMicros) return null;
  // A reader finds a block's quotes by that block alone.
  if (quotes.place.some((place) => !(place >= 0 && place < Number(rowCount)))) return null;
  return quoteRows({ importId: owner, day, class: root, firstPosition }, quotes);
}
