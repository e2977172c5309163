import type { EntityManager } from 'typeorm';
import { InputError, quoted, statement } from '#base';

/** The group that a person means by a name: a group's in any case, or one of its firms'. `null` if the record has no such name. */
export async function groupNamed(manager: EntityManager, given: string): Promise<string | null> {
  const name = statement('A group', given, 256);
  const [found] = await manager.query<{ group: string }[]>(
    `SELECT firm_group AS "group" FROM (
       SELECT firm_group AS name, firm_group, 1 AS rank FROM flag_history
       UNION SELECT one.* FROM firm_spans, LATERAL (VALUES (firm_group, firm_group, 1), (firm, firm_group, 2)) one
       WHERE until_micros IS NULL
     ) names WHERE lower(name) = lower($1) ORDER BY name <> $1, rank, firm_group LIMIT 1`,
    [name],
  );
  // A firm that was never declared is a group of its own.
  return found?.group ?? firmNamed(manager, name);
}

/** A mistyped name would hide nothing, and have no past. */
export async function requireGroup(manager: EntityManager, given: string): Promise<string> {
  const group = await groupNamed(manager, given);
  if (group === null) throw new InputError(`The record has no firm or group ${quoted(given)}.`);
  return group;
}

/** A firm that was declared or has traded, in any case. */
export async function firmNamed(manager: EntityManager, name: string): Promise<string | null> {
  const [found] = await manager.query<{ firm: string }[]>(
    `SELECT firm FROM (SELECT firm FROM firm_spans UNION ALL SELECT unnest(names) FROM tape_names WHERE kind = 'firm') firms
     WHERE lower(firm) = lower($1) ORDER BY firm <> $1, firm LIMIT 1`,
    [name],
  );
  return found?.firm ?? null;
}

/** A group, and every other that one of its firms has been in, so that a new name does not wipe out a past. */
export async function kindredGroups(manager: EntityManager, group: string): Promise<Set<string>> {
  const rows = await manager.query<{ name: string }[]>(
    `WITH spans AS MATERIALIZED (SELECT firm, firm_group FROM firm_spans)
     SELECT unnest(ARRAY[firm, firm_group]) AS name FROM spans
     WHERE firm IN (SELECT firm FROM spans WHERE $1 IN (firm, firm_group))`,
    [group],
  );
  return new Set([group, ...rows.map(({ name }) => name)]);
}
