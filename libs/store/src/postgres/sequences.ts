import type { EntityManager } from 'typeorm';
import { invariant } from '#base';

/** Reserves an id for a row that is written last, after the rows that refer to it. */
export async function nextId(
  manager: EntityManager,
  table: 'imports' | 'revisions' | 'flag_history' | 'publications',
): Promise<number> {
  const [row] = await manager.query<{ id: number }[]>("SELECT nextval(pg_get_serial_sequence($1, 'id')) AS id", [
    table,
  ]);
  invariant(row, 'a sequence gives a value');
  return row.id;
}
