import { mayBeOnePerson, type Actor } from '#base';
import type { Store } from '#store';

/* What the kinds that read a history share. */

type History = 'flag_history' | 'case_history';

export interface Assignment<Id> {
  readonly id: Id;
  /** Of the entry that made it. */
  readonly entry: number;
  readonly owner: string;
  readonly at: Date;
}

/** Rows are only ever added, though not always in the order of their ids. */
export async function lengthOf(store: Store, table: History): Promise<unknown> {
  return store.dataSource.query<unknown>(`SELECT count(*) FROM ${table}`);
}

/** How each flag or case came to its present owner, unless they took it themselves. */
export async function assignmentsIn<Id>(store: Store, table: History, id: string): Promise<Assignment<Id>[]> {
  const rows = await store.dataSource.query<(Assignment<Id> & { actor: Actor | null })[]>(`
    SELECT * FROM (
      SELECT DISTINCT ON (id) id, entry, owner, actor, at FROM (
        SELECT ${id} AS id, h.id AS entry, owner, actor, at, lag(owner) OVER (PARTITION BY ${id} ORDER BY h.id) AS before
        FROM ${table} h
      ) entries WHERE owner IS DISTINCT FROM before ORDER BY id, entry DESC
    ) changes WHERE owner IS NOT NULL ORDER BY entry`);
  return rows.filter(({ actor, owner }) => !actor || !mayBeOnePerson(actor, { user: owner, as: null, via: 'session' }));
}
