import type { DataSource, EntityManager } from 'typeorm';
import { monthBounds, parseMonth, type Month } from '#market';
import { appendOnly } from '#migrations';
import { BULK, BULK_TABLES, type BulkTable } from '../ledger/bulk-tables.js';
import { LOCKS, lockUntilCommit } from './locks.js';

export type PartitionedTable = BulkTable | (typeof BULK)[BulkTable]['packed'];

export const MONTH_TABLES: readonly PartitionedTable[] = BULK_TABLES.flatMap((table) => [table, BULK[table].packed]);

/** Whoever comes to read the month waits behind a request for its lock, so that request does not wait long. */
const WAIT_TO_SHRINK = '2s';

/** Makes each month's partitions when they are first needed. */
export class Partitions {
  private readonly made = new Set<string>();

  constructor(private readonly dataSource: DataSource) {}

  /**
   * Those for a bulk table's rows and for its packed blocks. They are made in a short transaction of their own and
   * then attached, which unlike `PARTITION OF` does not wait for others' long writes.
   */
  async make(table: BulkTable, month: Month): Promise<void> {
    const name = partitionName(table, month);
    if (this.made.has(name)) return;
    await this.dataSource.transaction(async (manager) => {
      for (const one of [table, BULK[table].packed]) await makePartition(manager, one, month);
    });
    this.made.add(name);
  }

  /** Gives back to the disk what a month's deleted rows took. Gives false if somebody was still reading a table. */
  async shrink(month: Month, tables: readonly PartitionedTable[]): Promise<boolean> {
    const runner = this.dataSource.createQueryRunner();
    const [usual] = await runner.manager.query<{ lock_timeout: string }[]>('SHOW lock_timeout');
    let isDone = true;
    try {
      await runner.query(`SET lock_timeout = '${WAIT_TO_SHRINK}'`);
      for (const table of tables)
        await runner.query(`VACUUM (FULL, ANALYZE) ${partitionName(table, month)}`).catch(() => (isDone = false));
    } finally {
      await runner.query("SELECT set_config('lock_timeout', $1, false)", [usual?.lock_timeout]).catch(() => undefined);
      await runner.release();
    }
    return isDone;
  }
}

export function partitionName(table: PartitionedTable, month: Month): string {
  return `${table}_${parseMonth(month).replace('-', '_')}`;
}

/** A partition may have its columns in an order of its own. This one leaves no room unused between them. */
const WIDEST_FIRST = `
  SELECT concat_ws(' ', quote_ident(attname), format_type(atttypid, atttypmod),
           CASE WHEN attcompression = 'p' THEN 'COMPRESSION pglz' END, CASE WHEN attnotnull THEN 'NOT NULL' END) AS column
  FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attlen DESC, attnum`;

export async function makePartition(manager: EntityManager, table: PartitionedTable, month: Month): Promise<void> {
  const name = partitionName(table, month);
  const [from, until] = monthBounds(month);
  await lockUntilCommit(manager, LOCKS.partition);
  const found = await manager.query<unknown[]>('SELECT FROM pg_class WHERE relname = $1 AND pg_table_is_visible(oid)', [
    name,
  ]);
  if (found.length > 0) return;
  const columns = await manager.query<{ column: string }[]>(WIDEST_FIRST, [table]);
  await manager.query(`
    CREATE TABLE ${name} (${columns.map(({ column }) => column).join(', ')});
    ${appendOnly([name])}
    ALTER TABLE ${table} ATTACH PARTITION ${name} FOR VALUES FROM ('${from}') TO ('${until}')`);
}
