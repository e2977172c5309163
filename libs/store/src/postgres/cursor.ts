import type { DataSource, EntityManager } from 'typeorm';

const ROWS_AT_ONCE = 1000;
let cursors = 0;

/** A query's rows, fetched some at a time inside the manager's transaction. */
export async function* fetchRows<Row>(
  manager: EntityManager,
  query: string,
  values: readonly unknown[] = [],
  atOnce: number = ROWS_AT_ONCE,
): AsyncGenerator<Row> {
  const name = `rows_${++cursors}`;
  await manager.query(`DECLARE ${name} NO SCROLL CURSOR FOR ${query}`, [...values]);
  for (let rows: Row[] | null = null; rows === null || rows.length === atOnce;) {
    rows = await manager.query<Row[]>(`FETCH ${atOnce} FROM ${name}`);
    yield* rows;
  }
}

/** Gives out what `read` does, all from one read-only snapshot. */
export async function* inSnapshot<T>(
  dataSource: DataSource,
  read: (manager: EntityManager) => AsyncIterable<T>,
): AsyncGenerator<T> {
  const runner = dataSource.createQueryRunner();
  try {
    await runner.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
    yield* read(runner.manager);
  } finally {
    await runner.query('ROLLBACK').catch(() => undefined);
    await runner.release();
  }
}

export function streamRows<Row>(
  dataSource: DataSource,
  query: string,
  values: readonly unknown[],
): AsyncGenerator<Row> {
  return inSnapshot(dataSource, (manager) => fetchRows<Row>(manager, query, values));
}
