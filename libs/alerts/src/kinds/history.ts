import { mayBeOnePerson, type Actor } from '#base';
import type { Store } from '#store';

/* What the kinds that read a history share. */

const SUBJECTS = { flag_history: 'flag_id', case_history: 'case_id' };

export interface Assignment {
  /** The id of the entry that made it. */
  readonly entry: number;
  readonly caseId: number | null;
  readonly owner: string;
  readonly at: Date;
}

/** A stamp for tables whose rows are only ever added. */
export function lengthsOf(store: Store, ...tables: string[]): Promise<unknown> {
  const counts = tables.map((table) => `(SELECT count(*) FROM ${table}) AS ${table}`);
  return store.dataSource.query<unknown>(`SELECT ${counts.join(', ')}`);
}

/** How each flag or case came to its present owner, unless they took it themselves. */
export async function assignmentsIn(store: Store, table: keyof typeof SUBJECTS): Promise<Assignment[]> {
  const subject = SUBJECTS[table];
  const rows = await store.dataSource.query<(Assignment & { actor: Actor | null })[]>(`
    SELECT * FROM (
      SELECT DISTINCT ON (${subject}) id AS entry, case_id AS "caseId", owner, actor, at
      FROM (SELECT *, lag(owner) OVER (PARTITION BY ${subject} ORDER BY version) AS before FROM ${table}) entries
      WHERE owner IS DISTINCT FROM before ORDER BY ${subject}, version DESC
    ) changes WHERE owner IS NOT NULL ORDER BY entry`);
  return rows.filter(({ actor, owner }) => !actor || !mayBeOnePerson(actor, { user: owner, as: null, via: 'session' }));
}
