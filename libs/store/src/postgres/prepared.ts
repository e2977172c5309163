import type pg from 'pg';
import type { DataSource } from 'typeorm';
import type { PostgresDriver } from 'typeorm/driver/postgres/PostgresDriver.js';

/** For a query that is put so often that planning it each time would cost more than running it. It is in no transaction. */
export async function queryPrepared<Row extends pg.QueryResultRow>(
  { driver }: DataSource,
  query: { name: string; text: string; values: unknown[] },
): Promise<Row[]> {
  const [client, release] = (await (driver as PostgresDriver).obtainMasterConnection()) as [pg.PoolClient, () => void];
  try {
    return (await client.query<Row>(query)).rows;
  } finally {
    release();
  }
}
