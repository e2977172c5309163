import pg from 'pg';
import type { DataSource, EntityManager } from 'typeorm';

/** One view of the database, which any process can share for as long as it is held. */
export interface Snapshot {
  readonly id: string;
  /** Whether only a little of it is read. */
  readonly isPartial: boolean;
}

/** With stale statistics, Postgres might otherwise read a whole table to find its few new rows. */
const BY_INDEX = 'SET LOCAL enable_seqscan = off';

/**
 * The holder reads no table. If it held a table's lock, a change that waited for that lock would hold up
 * the readers for which the holder waits, and Postgres could not see that they were stuck.
 */
export function holdingSnapshot<T>(dataSource: DataSource, work: (id: string) => Promise<T>): Promise<T> {
  return dataSource.transaction('REPEATABLE READ', async (manager) => {
    const [{ id }] = await manager.query<[{ id: string }]>('SELECT pg_export_snapshot() AS id');
    return work(id);
  });
}

export function readIn<T>(
  dataSource: DataSource,
  { id, isPartial }: Snapshot,
  read: (manager: EntityManager) => Promise<T>,
): Promise<T> {
  return dataSource.transaction('REPEATABLE READ', async (manager) => {
    await manager.query(
      `SET TRANSACTION READ ONLY; SET TRANSACTION SNAPSHOT ${pg.escapeLiteral(id)}; ${isPartial ? BY_INDEX : ''}`,
    );
    return read(manager);
  });
}
