import { createHash } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { groupBy, RunError, sumOf } from '#base';
import { ALL_CLASSES, monthBounds, type Month } from '#market';
import { readRows } from '../blocks/block-rows.js';
import { packText, writeBlocks } from '../blocks/block-writer.js';
import { CHAIN_START } from '../hash.js';
import { blockHash } from '../ledger/block-chain.js';
import { BULK, BULK_TABLES, type BulkTable } from '../ledger/bulk-tables.js';
import { sealOfRows } from '../ledger/sealed-fields.js';
import { partitionName, type PartitionedTable } from '../postgres/partitions.js';
import { inMonth } from './archived-months.js';

/* One month's messages and events, as the blocks that the ledger sealed. */

export interface MonthBlock {
  readonly table: BulkTable;
  /** Its import or revision. */
  readonly owner: number;
  readonly first: number;
  readonly rows: number;
  /** The hash of its owner's block before it, which may be of another month. */
  readonly previous: string;
  readonly hash: string;
}

export interface FilledBlock {
  readonly block: MonthBlock;
  /** Its rows as COPY prints them, with their line ends. */
  readonly text: string;
}

const CHARACTERS_IN_COPY = 4_000_000;

export function countRows(blocks: readonly MonthBlock[]): Record<BulkTable, number> {
  const count = (wanted: BulkTable): number => sumOf(blocks, ({ table, rows }) => (table === wanted ? rows : 0));
  return { messages: count('messages'), events: count('events') };
}

/** Those of every import and revision, current or not, in the order in which an archive holds them. */
export async function readBlocks(manager: EntityManager, month: Month): Promise<MonthBlock[]> {
  const found: MonthBlock[][] = [];
  for (const table of BULK_TABLES) {
    const { dated, owner } = BULK[table];
    const query = `
      SELECT $1::text AS table, owner, first, rows, previous, hash FROM (
        SELECT ${owner} AS owner, first_position AS first, row_count AS rows, hash, trading_day,
               lag(hash, 1, $2::text) OVER (PARTITION BY ${owner} ORDER BY first_position) AS previous
        FROM ${dated} WHERE ${owner} = ANY(ARRAY(SELECT DISTINCT ${owner} FROM ${dated} WHERE ${inMonth(month)}))
      ) chained WHERE ${inMonth(month)} ORDER BY owner, first`;
    found.push(await manager.query(query, [table, CHAIN_START]));
  }
  return found.flat();
}

/** The same, once their hashes have been found to be those that the ledger sealed. */
export async function readSealedBlocks(manager: EntityManager, month: Month): Promise<MonthBlock[]> {
  for (const { blocks, dated, owner, kind } of Object.values(BULK)) {
    const [broken] = await manager.query<{ id: number }[]>(
      `SELECT id FROM (SELECT DISTINCT ${owner} AS id FROM ${dated} WHERE ${inMonth(month)}) owners
       LEFT JOIN ledger l ON (l.kind, l.key) = ($1, id)
       WHERE l.seals::json ->> $2 IS DISTINCT FROM ${sealOfRows(blocks, `${owner} = owners.id`)} LIMIT 1`,
      [kind, blocks],
    );
    if (broken) throw damagedRecord(`the blocks of ${kind} ${broken.id} are not as the ledger sealed them`);
  }
  return readBlocks(manager, month);
}

export function damagedRecord(how: string): RunError {
  return new RunError(
    `The record is damaged: ${how}. Those rows were left as they are. Verify the record to find the place.`,
  );
}

/** Each block with its rows. It fails unless the month holds just those rows. */
export async function* fillBlocks(
  snapshot: EntityManager,
  month: Month,
  blocks: readonly MonthBlock[],
): AsyncGenerator<FilledBlock> {
  for (const table of BULK_TABLES) {
    const own = blocks.filter((block) => block.table === table);
    yield* filled(own, readRows(snapshot, table, { days: inMonth(month) }), `the ${table} of ${month}`);
  }
}

/** It fails unless the rows are those of the blocks, as they were sealed. */
export async function* filled(
  blocks: readonly MonthBlock[],
  batches: AsyncIterable<string[]>,
  what: string,
): AsyncGenerator<FilledBlock> {
  const fault = (): RunError => damagedRecord(`${what} are not those that the ledger sealed`);
  let [held, index] = [[] as string[], 0];
  for await (const rows of batches) {
    for (const row of rows) {
      const block = blocks[index];
      if (!block) throw fault();
      if (held.push(row) < block.rows) continue;
      const text = `${held.join('\n')}\n`;
      if (blockHash(block.previous, text) !== block.hash) throw fault();
      yield { block, text };
      [held, index] = [[], index + 1];
    }
  }
  if (index < blocks.length) throw fault();
}

/** The month's rows that later months read: settings, firms, and GTC orders with their acceptances. They stay. */
function staying(month: Month): Record<BulkTable, string> {
  return {
    messages: `type IN ('class', 'firm') OR class = '${ALL_CLASSES}' OR tif IS NOT DISTINCT FROM 'gtc'`,
    events: `type = 'accepted' AND ((cause_import_id, cause_line) IN (
      SELECT import_id, line FROM ${partitionName('messages', month)} WHERE tif = 'gtc')) IS TRUE`,
  };
}

/** Takes out all that need not stay. What stays is rows, and no block of the month is packed. Gives how many rows each table had. */
export async function removeRows(transaction: EntityManager, month: Month): Promise<Record<BulkTable, number>> {
  const had = { messages: 0, events: 0 };
  for (const table of BULK_TABLES)
    for await (const rows of readRows(transaction, table, { days: inMonth(month) })) had[table] += rows.length;
  const stays = staying(month);
  await transaction.query(`
    INSERT INTO events SELECT ${BULK.events.columns.join(', ')} FROM unpacked_events WHERE ${inMonth(month)} AND ${stays.events}`);
  for (const table of BULK_TABLES) {
    await deleteRows(transaction, table, month, `NOT (${stays[table]})`);
    await deleteRows(transaction, BULK[table].packed, month, 'true');
  }
  return had;
}

/** Puts the month's rows in place of the few that stayed. */
export async function returnRows(
  transaction: EntityManager,
  month: Month,
  blocks: AsyncIterable<FilledBlock> | Iterable<FilledBlock>,
): Promise<void> {
  for (const table of BULK_TABLES) await deleteRows(transaction, table, month, 'true');
  let held: FilledBlock[] = [];
  let size = 0;
  const flush = async (): Promise<void> => {
    for (const [table, own] of groupBy(held, ({ block }) => block.table))
      await writeBlocks(
        transaction,
        table,
        own.map(({ text }) => packText(table, text)),
      );
    [held, size] = [[], 0];
  };
  for await (const one of blocks) {
    held.push(one);
    if ((size += one.text.length) >= CHARACTERS_IN_COPY) await flush();
  }
  await flush();
  // A restore while the month was away made search's lists of names without its events.
  await transaction.query(
    `INSERT INTO tape_names SELECT named.* FROM ONLY revisions r, names_on(r.id, r.trading_day) named
     WHERE r.tape_id IS NULL AND r.trading_day >= $1 AND r.trading_day < $2
     ON CONFLICT (kind, tape_id) DO UPDATE SET (names, orders, trades) = (excluded.names, excluded.orders, excluded.trades)`,
    monthBounds(month),
  );
}

/**
 * Dropping the partition would be quicker, but would take its rows from snapshots that are already open, such as a
 * backup's. The guard is off only inside this transaction, which keeps every other writer out of the partition.
 */
export async function deleteRows(
  transaction: EntityManager,
  table: PartitionedTable,
  month: Month,
  where: string,
): Promise<void> {
  const name = partitionName(table, month);
  await transaction.query(`ALTER TABLE ${name} DISABLE TRIGGER append_only`);
  await transaction.query(`DELETE FROM ${name} WHERE ${where}`);
  await transaction.query(`ALTER TABLE ${name} ENABLE TRIGGER append_only`);
}

/** Of whatever rows the month now has in the database. */
export async function digestOfRows(manager: EntityManager, month: Month): Promise<string> {
  const hash = createHash('sha256');
  for (const table of BULK_TABLES) {
    hash.update(`${table}\n`);
    for await (const rows of readRows(manager, table, { days: inMonth(month) }))
      for (const row of rows) hash.update(`${row}\n`);
  }
  return hash.digest('hex');
}
