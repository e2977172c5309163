import { setTimeout as sleep } from 'node:timers/promises';
import type { DataSource, EntityManager } from 'typeorm';
import { codeOf, sumOf, type OnProgress } from '#base';
import type { Month } from '#market';
import { inMonth, isPresent, readArchived } from '../archive/archived-months.js';
import { deleteRows, filled, readSealedBlocks, type MonthBlock } from '../archive/month-rows.js';
import { BULK, BULK_TABLES, type BulkTable } from '../ledger/bulk-tables.js';
import { LOCKS, lockUntilCommit } from '../postgres/locks.js';
import { partitionName, type Partitions } from '../postgres/partitions.js';
import { inRange, readRows, type RowRange } from './block-rows.js';
import { packText, writeBlocks, type NewBlock } from './block-writer.js';

export interface Compacted {
  /** Messages and events that were packed. */
  readonly rows: number;
  /** The whole database, before and after. */
  readonly bytesBefore: number;
  readonly bytes: number;
  /** The months whose room could not be given back yet, as when somebody was reading. */
  readonly unshrunk: readonly Month[];
}

/** A transaction packs about so many, which is the most that a kill can undo. */
const ROWS_IN_STEP = 100_000;
/** After a second, Postgres has its own vacuum give way. */
const WAIT_FOR_TABLE_MS = 1200;
const LOCK_NOT_AVAILABLE = '55P03';
/** A few pages, which a small table may leave mostly empty. */
const SLACK_BYTES = 32_768;

/** After FROM: the blocks that were stored before there was packing, and are not archived. */
function unpacked(table: BulkTable): string {
  const { dated, packed, owner } = BULK[table];
  return `(SELECT * FROM ${dated}) b WHERE ${isPresent('trading_day')} AND NOT EXISTS (
    SELECT FROM ${packed} p WHERE (p.${owner}, p.first_position) = (b.${owner}, b.first_position))`;
}

/** Packs what an earlier release stored as rows. Every block reads the same before and after, so no hash changes. */
export class Compactor {
  constructor(
    private readonly dataSource: DataSource,
    private readonly partitions: Partitions,
  ) {}

  /** Oldest first: the months that have rows to pack, and how many. */
  due(): Promise<{ month: Month; rows: number }[]> {
    const all = BULK_TABLES.map((table) => `SELECT trading_day, row_count FROM ${unpacked(table)}`);
    return this.dataSource.query(`
      SELECT to_char(trading_day, 'YYYY-MM') AS month, sum(row_count) AS rows FROM (${all.join(' UNION ALL ')}) due GROUP BY 1 ORDER BY 1`);
  }

  /** It goes on from wherever an earlier run was stopped. Other work can go on beside it. */
  async run(onProgress: OnProgress, rowsInStep: number = ROWS_IN_STEP): Promise<Compacted> {
    const [due, bytesBefore] = [await this.due(), await this.size()];
    const total = sumOf(due, ({ rows }) => rows);
    let rows = 0;
    for (const { month } of due) {
      const sealed = await this.dataSource.transaction('REPEATABLE READ', (snapshot) =>
        readSealedBlocks(snapshot, month),
      );
      for (const table of BULK_TABLES) {
        await this.partitions.make(table, month);
        const left = await stillUnpacked(
          this.dataSource.manager,
          month,
          sealed.filter((block) => block.table === table),
        );
        while (left.length > 0) {
          onProgress({ stage: 'Packing', unit: 'rows', messages: rows, share: rows / total });
          let size = 0;
          const step = left.splice(0, left.findIndex((block) => (size += block.rows) >= rowsInStep) + 1 || left.length);
          rows += await this.whenFree(table, month, onProgress, (transaction) => pack(transaction, table, month, step));
        }
      }
      await this.shrink(onProgress, month);
    }
    return { rows, bytesBefore, unshrunk: await this.shrink(onProgress), bytes: await this.size() };
  }

  /** In a transaction that has the month's table to itself. Other writers queue behind a request for that, so it does not wait long. */
  private async whenFree<T>(
    table: BulkTable,
    month: Month,
    onProgress: OnProgress,
    work: (transaction: EntityManager) => Promise<T>,
  ): Promise<T> {
    for (;;) {
      try {
        return await this.dataSource.transaction(async (transaction) => {
          // Since the step was planned, another run may have packed its blocks, or the month may have been archived.
          await lockUntilCommit(transaction, LOCKS.packing);
          await transaction.query(`SET LOCAL lock_timeout = ${WAIT_FOR_TABLE_MS};
            LOCK ${partitionName(table, month)} IN SHARE ROW EXCLUSIVE MODE; SET LOCAL lock_timeout = 0`);
          return work(transaction);
        });
      } catch (error) {
        if (codeOf(error) !== LOCK_NOT_AVAILABLE) throw error;
      }
      onProgress({ stage: `Waiting for other work on ${month}`, messages: null, share: null });
      await sleep(2 * WAIT_FOR_TABLE_MS);
    }
  }

  /** One month, or all that are owed it. Gives those that are left. */
  private async shrink(onProgress: OnProgress, only?: Month): Promise<Month[]> {
    const left: Month[] = [];
    for (const { month } of await this.dataSource.query<{ month: Month }[]>('TABLE months_to_shrink ORDER BY 1')) {
      if (month !== (only ?? month)) continue;
      onProgress({ stage: `Giving back the room of ${month}`, messages: null, share: null });
      for (const table of BULK_TABLES) await this.partitions.make(table, month);
      if (!(await this.partitions.shrink(month, BULK_TABLES)) || (await this.hasDeadRows(month))) left.push(month);
      else await this.dataSource.query('DELETE FROM months_to_shrink WHERE month = $1', [month]);
    }
    return left;
  }

  /** A snapshot that is older than the packing keeps the old rows through a rewrite, though it locks nothing. */
  private async hasDeadRows(month: Month): Promise<boolean> {
    const loose = BULK_TABLES.map((table) => partitionName(table, month)).map(
      (name) =>
        `SELECT FROM ${name} t HAVING pg_relation_size('${name}') > 1.5 * coalesce(sum(pg_column_size(t.*)), 0) + ${SLACK_BYTES}`,
    );
    return (await this.dataSource.query<unknown[]>(loose.join(' UNION ALL '))).length > 0;
  }

  private async size(): Promise<number> {
    const [row] = await this.dataSource.query<{ bytes: number }[]>(
      'SELECT pg_database_size(current_database()) AS bytes',
    );
    return row?.bytes ?? 0;
  }
}

/** Of some blocks of one table and month. */
async function stillUnpacked(
  manager: EntityManager,
  month: Month,
  blocks: readonly MonthBlock[],
): Promise<MonthBlock[]> {
  const [first] = blocks;
  if (!first) return [];
  const { packed, owner } = BULK[first.table];
  const found = await manager.query<{ place: number }[]>(
    `SELECT place FROM unnest($1::integer[], $2::bigint[]) WITH ORDINALITY AS b (owner, first, place) WHERE (
       SELECT true FROM ${packed} WHERE (${owner}, first_position) = (b.owner, b.first) AND ${inMonth(month)} LIMIT 1
     ) IS NULL ORDER BY 1`,
    [blocks.map((block) => block.owner), blocks.map((block) => block.first)],
  );
  return found.map(({ place }) => blocks[place - 1] as MonthBlock);
}

/** Gives how many rows it packed. Each block is first found to be as it was sealed. */
async function pack(
  transaction: EntityManager,
  table: BulkTable,
  month: Month,
  step: readonly MonthBlock[],
): Promise<number> {
  if ((await readArchived(transaction)).some((one) => one.month === month)) return 0;
  const blocks = await stillUnpacked(transaction, month, step);
  if (blocks.length === 0) return 0;
  const [packed, ranges]: [NewBlock[], string[]] = [[], []];
  for (const run of adjacent(blocks)) {
    const [{ owner, first }] = run;
    const range: RowRange = {
      owner,
      from: first,
      to: first + sumOf(run, ({ rows }) => rows) - 1,
      days: inMonth(month),
    };
    for await (const { text } of filled(run, readRows(transaction, table, range), `the ${table} of ${month}`))
      packed.push(packText(table, text));
    ranges.push(inRange(table, range));
  }
  for (const range of ranges) await deleteRows(transaction, table, month, range);
  await writeBlocks(transaction, table, packed);
  await transaction.query('INSERT INTO months_to_shrink VALUES ($1) ON CONFLICT DO NOTHING', [month]);
  return sumOf(blocks, ({ rows }) => rows);
}

/** In runs that have one owner and no rows between them. */
function adjacent(blocks: readonly MonthBlock[]): [MonthBlock, ...MonthBlock[]][] {
  const runs: [MonthBlock, ...MonthBlock[]][] = [];
  for (const [at, block] of blocks.entries()) {
    const last = blocks[at - 1];
    if (last?.owner === block.owner && last.first + last.rows === block.first) runs.at(-1)?.push(block);
    else runs.push([block]);
  }
  return runs;
}
