import type { EntityManager } from 'typeorm';
import type { Day } from '#market';
import { inMonth } from '../archive/archived-months.js';
import { BULK } from '../ledger/bulk-tables.js';
import { SEALED, type LedgerKind } from '../ledger/sealed-tables.js';
import { readLiveDays, type LiveDayState } from '../live/live-days.js';
import { ALL_KEYS, type Keys } from './ranges.js';

/** What a verification covers. */
export interface Scope {
  /** The position of the head that it goes on from; `null` for the whole record. */
  readonly after: number | null;
  readonly keys: Readonly<Record<LedgerKind, Keys>>;
}

export const KINDS = Object.keys(SEALED) as LedgerKind[];

export const WHOLE_RECORD: Scope = {
  after: null,
  keys: Object.fromEntries(KINDS.map((kind) => [kind, ALL_KEYS])) as Scope['keys'],
};

/*
 * Keys mostly rise. All above a kind's highest at the head are new, whether or not the ledger knows of them. The few
 * that were sealed out of turn are listed. `+ 0` has Postgres walk back through the new keys, and not sort the old.
 */
const NEW_KEYS = `
  WITH highest AS MATERIALIZED (
    SELECT kind, (SELECT key FROM ledger l WHERE l.kind = k.kind AND position + 0 <= $1 ORDER BY key DESC LIMIT 1)
    FROM unnest($2::text[]) AS k (kind)),
  added AS MATERIALIZED (SELECT kind, key FROM ledger WHERE position > $1)
  SELECT kind, key::bigint + 1 AS "from", NULL AS "to",
         ARRAY(SELECT key FROM added a WHERE a.kind = h.kind AND a.key <= h.key) AS also
  FROM highest h`;

const addedKeys = (kind: LedgerKind): string =>
  `ARRAY(SELECT key FROM ledger WHERE position > $1 AND kind = '${kind}')`;

const BROUGHT_BACK = String.raw`
  SELECT DISTINCT month FROM archive_history
  WHERE id = ANY(${addedKeys('archive')}) AND action = 'brought back' AND month ~ '^[1-9]\d{3}-(0[1-9]|1[0-2])$'`;

const PUBLISHED_DAYS = `
  SELECT DISTINCT trading_day AS day FROM published_revisions WHERE publication_id = ANY(${addedKeys('publication')})`;

/** A journal grows with no ledger entry until its day is sealed, and is then compared with whatever is published of that day. */
export async function liveDaysAfter(manager: EntityManager, after: number): Promise<LiveDayState[]> {
  const published = new Set((await manager.query<{ day: Day }[]>(PUBLISHED_DAYS, [after])).map(({ day }) => day));
  return (await readLiveDays(manager)).filter(({ state, day }) => state !== 'sealed' || published.has(day));
}

/** All that followed the ledger's entry `after`. */
export async function scopeAfter(manager: EntityManager, after: number): Promise<Scope> {
  const found = await manager.query<(Keys & { kind: LedgerKind })[]>(NEW_KEYS, [after, KINDS]);
  const keys = Object.fromEntries(found.map(({ kind, ...its }) => [kind, its])) as Record<LedgerKind, Keys>;
  const add = (kind: LedgerKind, rows: readonly { id: number }[]): void => {
    const { from, also } = keys[kind];
    const below = rows.map(({ id }) => id).filter((id) => from !== null && id < from);
    keys[kind] = { ...keys[kind], also: [...new Set([...also, ...below])] };
  };

  // A month that came back from its file was sealed earlier, but its rows were written since.
  for (const { month } of await manager.query<{ month: string }[]>(BROUGHT_BACK, [after]))
    for (const { kind, owner, dated } of Object.values(BULK))
      add(kind, await manager.query(`SELECT DISTINCT ${owner} AS id FROM ${dated} WHERE ${inMonth(month)}`));

  const days = (await liveDaysAfter(manager, after)).map(({ importId }) => ({ id: importId }));
  add('live day', days);
  return { after, keys };
}
