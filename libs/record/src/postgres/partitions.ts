import type { DataSource } from 'typeorm';
import { monthBounds, parseMonth, type Month } from '#market';
import { LOCKS } from './locks.js';

export type PartitionedTable = 'messages' | 'events';

/** Makes each month's partition when it is first needed. */
export class Partitions {
  private readonly made = new Set<string>();

  constructor(private readonly dataSource: DataSource) {}

  /**
   * The partition to COPY a month's rows into. It is made in a short transaction of its own and then
   * attached, which unlike `PARTITION OF` does not wait for others' long writes.
   */
  async for(table: PartitionedTable, month: Month): Promise<string> {
    const name = `${table}_${parseMonth(month).replace('-', '_')}`;
    if (this.made.has(name)) return name;
    const [from, until] = monthBounds(month);
    await this.dataSource.transaction(async (manager) => {
      await manager.query('SELECT pg_advisory_xact_lock($1)', [LOCKS.partition]);
      const found = await manager.query<unknown[]>(
        'SELECT FROM pg_class WHERE relname = $1 AND pg_table_is_visible(oid)',
        [name],
      );
      if (found.length > 0) return;
      await manager.query(`
        CREATE TABLE ${name} (LIKE ${table});
        CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON ${name} EXECUTE FUNCTION refuse_change();
        ALTER TABLE ${table} ATTACH PARTITION ${name} FOR VALUES FROM ('${from}') TO ('${until}')`);
    });
    this.made.add(name);
    return name;
  }
}
