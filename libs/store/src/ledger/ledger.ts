import type { EntityManager } from 'typeorm';
import { LedgerEntry } from '../entities/index.js';
import { CHAIN_START, digestOf } from '../hash.js';
import { LOCKS, lockUntilCommit } from '../postgres/locks.js';
import { sealOfRows } from './sealed-fields.js';
import { SEALED, type LedgerKind } from './sealed-tables.js';

/** By table. One with no rows under the key is left out. */
export type Seals = Partial<Record<string, string>>;

export function ledgerHash(previous: string, { position, at, kind, key, seals }: Omit<LedgerEntry, 'hash'>): string {
  return digestOf([previous, position, at, kind, key, seals]);
}

/**
 * Enters in the ledger the rows that this transaction has stored under each key. Call it last: the
 * ledger stays locked from here to the commit.
 */
export async function seal(manager: EntityManager, kind: LedgerKind, ...keys: number[]): Promise<void> {
  const seals = await sealsOf(manager, kind, keys);
  await lockUntilCommit(manager, LOCKS.ledger);
  type Head = Pick<LedgerEntry, 'position' | 'hash'>;
  const [head] = await manager.query<Head[]>('SELECT position, hash FROM ledger ORDER BY position DESC LIMIT 1');
  let last = head ?? { position: 0, hash: CHAIN_START };
  const at = new Date();
  const entries = keys.map((key, index) => {
    const next = { position: last.position + 1, at, kind, key, seals: seals[index] as string };
    return (last = { ...next, hash: ledgerHash(last.hash, next) });
  });
  await manager.query('INSERT INTO ledger SELECT * FROM json_populate_recordset(NULL::ledger, $1)', [
    JSON.stringify(entries),
  ]);
}

/** The position of the ledger's entry for these rows; `null` if they are not as it sealed them. */
export async function sealedAt(manager: EntityManager, kind: LedgerKind, key: number): Promise<number | null> {
  const [seals = ''] = await sealsOf(manager, kind, [key]);
  return (await manager.findOneBy(LedgerEntry, { kind, key, seals }))?.position ?? null;
}

/** For each key, its `Seals` as JSON. */
async function sealsOf(manager: EntityManager, kind: LedgerKind, keys: readonly number[]): Promise<string[]> {
  const parts = Object.entries(SEALED[kind]).map(
    ([table, column]) => `${sealOfRows(table, `${column} = wanted.key`)} AS ${table}`,
  );
  const found = await manager.query<Record<string, string | null>[]>(
    `SELECT ${parts.join(', ')} FROM unnest($1::integer[]) WITH ORDINALITY AS wanted (key, place) ORDER BY place`,
    [keys],
  );
  return found.map((seals) => JSON.stringify(seals, (_, hash: unknown) => hash ?? undefined));
}
