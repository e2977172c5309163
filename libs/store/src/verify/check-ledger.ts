import type { EntityManager } from 'typeorm';
import type { LedgerEntry } from '../entities/index.js';
import { CHAIN_START, hashOfText } from '../hash.js';
import { ledgerHash, type Seals } from '../ledger/ledger.js';
import { sealedFields, sealOfRows } from '../ledger/sealed-fields.js';
import { SEALED, type LedgerKind } from '../ledger/sealed-tables.js';
import { fetchRows } from '../postgres/cursor.js';
import { nameOf, type Damage, type Finding } from './damage.js';
import { among, within, type Keys, type Range } from './ranges.js';

export type Head = Pick<LedgerEntry, 'position' | 'hash'>;

/** A carry may be large. */
const CARRIES_AT_ONCE = 20;

const UNSEALED =
  '(SELECT * FROM live_days WHERE import_id NOT IN (SELECT unnest(import_ids) FROM ONLY publications)) day';

/** What an unsealed live day may have that the ledger does not. Its journal is checked instead. */
const INTERIM_KEYS: Partial<Record<LedgerKind, string>> = {
  import: `SELECT id FROM interim.imports JOIN ${UNSEALED} ON id = import_id`,
  revision: `SELECT id FROM interim.revisions JOIN ${UNSEALED} USING (trading_day)`,
  publication: `SELECT id FROM interim.publications, ${UNSEALED}
    WHERE NOT EXISTS (SELECT FROM published_revisions p WHERE publication_id = id AND p.trading_day <> day.trading_day)`,
  detection: 'SELECT id FROM interim.detections',
};

const GONE_COLUMNS = `
  SELECT key AS table, name FROM json_each($1), json_array_elements_text(value) WITH ORDINALITY AS fields (name, place)
  WHERE NOT EXISTS (SELECT FROM pg_attribute WHERE attrelid = key::regclass AND attname = name::name) ORDER BY place`;

const NO_ENTRY: Head = { position: 0, hash: CHAIN_START };

/** The last entry, or the last one before a position. */
export async function headOf(manager: EntityManager, before: number | null = null): Promise<Head> {
  const [head] = await manager.query<Head[]>(
    `SELECT position, hash FROM ledger WHERE ${within('position', { from: null, to: before })} ORDER BY position DESC LIMIT 1`,
  );
  return head ?? NO_ENTRY;
}

/** Goes on from the stored hash of the entry before these. */
export async function* checkChain(manager: EntityManager, positions: Range): AsyncGenerator<Damage> {
  const at = (position: number, what: string): Damage => ({ table: 'ledger', place: `entry ${position}`, what });
  let last = positions.from === null ? NO_ENTRY : await headOf(manager, positions.from);
  const query = `SELECT * FROM ledger WHERE ${within('position', positions)} ORDER BY position`;
  for await (const entry of fetchRows<LedgerEntry>(manager, query)) {
    if (entry.position > last.position + 1) yield at(last.position + 1, 'was removed');
    else if (ledgerHash(last.hash, entry) !== entry.hash) yield at(entry.position, 'was changed or added');
    last = entry;
  }
}

/** A sealed table that lacks a column cannot be hashed. */
export async function goneColumns(manager: EntityManager): Promise<Damage[]> {
  const tables = Object.values(SEALED).flatMap((its) => Object.keys(its));
  const fields = JSON.stringify(Object.fromEntries(tables.map((table) => [table, sealedFields(table)])));
  const gone = await manager.query<{ table: string; name: string }[]>(GONE_COLUMNS, [fields]);
  return gone.map(({ table, name }) => ({ table, place: `its column ${name}`, what: 'was dropped or renamed' }));
}

/** Compares a sealed table's rows under some keys with the ledger. */
export async function* checkSeals(
  manager: EntityManager,
  kind: LedgerKind,
  table: string,
  keys: Keys,
): AsyncGenerator<Damage> {
  const column = (SEALED[kind] as Record<string, string>)[table] as string;
  const query = `
    SELECT coalesce(l.key, r.key) AS key, l.seals, ${sealOfRows(table, `${column} = r.key`)} AS found
    FROM (SELECT key, seals FROM ledger WHERE kind = $1 AND ${among('key', keys)}) l
    FULL JOIN (SELECT DISTINCT ${column} AS key FROM ${table} WHERE ${among(column, keys)}) r ON r.key = l.key
    WHERE l.key IS NOT NULL OR r.key <> ALL(ARRAY(${INTERIM_KEYS[kind] ?? 'SELECT 0 LIMIT 0'})) ORDER BY 1`;
  type Row = { key: number; seals: string | null; found: string | null };
  for await (const { key, seals, found } of fetchRows<Row>(manager, query, [kind])) {
    const sealed = seals === null ? undefined : sealsIn(seals)[table];
    if (sealed === (found ?? undefined)) continue;
    const what =
      found === null
        ? 'its rows were removed'
        : sealed === undefined
          ? 'its rows are not in the ledger'
          : 'a row was changed, removed or added';
    yield { table, place: await nameOf(manager, kind, key), what };
  }
}

/** An entry that is no longer JSON has broken the chain already. */
function sealsIn(text: string): Seals {
  try {
    return { ...(JSON.parse(text) as Seals) };
  } catch {
    return {};
  }
}

/** A carry is stored under the hash of its text, and revisions name it by that. */
export async function* checkCarries(manager: EntityManager, revisions: Keys): AsyncGenerator<Finding> {
  const query = `
    SELECT carried_out AS digest, (SELECT state::text FROM carries WHERE digest = carried_out) AS state, revision FROM (
      SELECT carried_out, min(id) AS revision FROM ONLY revisions WHERE ${among('id', revisions)} GROUP BY 1 ORDER BY 2
    ) handed ORDER BY revision`;
  type Row = { digest: string; state: string | null; revision: number };
  for await (const { digest, state, revision } of fetchRows<Row>(manager, query, [], CARRIES_AT_ONCE)) {
    if (state !== null && hashOfText(state) === digest) continue;
    const what = `what it hands on was ${state === null ? 'removed' : 'changed'}`;
    yield { table: 'carries', place: await nameOf(manager, 'revision', revision), what, subject: digest };
  }
}

export async function* checkStrayCarries(manager: EntityManager): AsyncGenerator<Damage> {
  const query = 'SELECT digest FROM carries EXCEPT SELECT carried_out FROM ONLY revisions ORDER BY 1';
  for await (const { digest } of fetchRows<{ digest: string }>(manager, query))
    yield { table: 'carries', place: `carry ${digest.slice(0, 12)}`, what: 'was added: no revision left it' };
}
