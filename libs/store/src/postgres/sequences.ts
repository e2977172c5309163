import type { EntityManager } from 'typeorm';

type Numbered = 'imports' | 'revisions' | 'flag_history' | 'publications';

/** Reserves ids for rows that are written last, after the rows that refer to them. */
export async function nextIds(manager: EntityManager, table: Numbered, count: number): Promise<number[]> {
  const query = "SELECT nextval(pg_get_serial_sequence($1, 'id')) AS id FROM generate_series(1, $2::integer)";
  return (await manager.query<{ id: number }[]>(query, [table, count])).map(({ id }) => id);
}

export async function nextId(manager: EntityManager, table: Numbered): Promise<number> {
  return (await nextIds(manager, table, 1))[0] as number;
}
