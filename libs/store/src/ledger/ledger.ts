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
 * Enters in the ledger the rows that this transaction has stored under `key`. Call it last: the
 * ledger stays locked from here to the commit.
 */
export async function seal(manager: EntityManager, kind: LedgerKind, key: number): Promise<void> {
  const seals = JSON.stringify(await sealsOf(manager, kind, key));
  await lockUntilCommit(manager, LOCKS.ledger);
  const [head] = await manager.find(LedgerEntry, {
    select: { position: true, hash: true },
    order: { position: 'DESC' },
    take: 1,
  });
  const next = { position: (head?.position ?? 0) + 1, at: new Date(), kind, key, seals };
  await manager.insert(LedgerEntry, { ...next, hash: ledgerHash(head?.hash ?? CHAIN_START, next) });
}

/** The position of the ledger's entry for these rows; `null` if they are not as it sealed them. */
export async function sealedAt(manager: EntityManager, kind: LedgerKind, key: number): Promise<number | null> {
  const seals = JSON.stringify(await sealsOf(manager, kind, key));
  return (await manager.findOneBy(LedgerEntry, { kind, key, seals }))?.position ?? null;
}

async function sealsOf(manager: EntityManager, kind: LedgerKind, key: number): Promise<Seals> {
  const parts = Object.entries(SEALED[kind]).map(
    ([table, column]) => `${sealOfRows(table, `${column} = $1`)} AS ${table}`,
  );
  const [seals = {}] = await manager.query<Record<string, string | null>[]>(`SELECT ${parts.join(', ')}`, [key]);
  return Object.fromEntries(Object.entries(seals).filter(([, hash]) => hash !== null)) as Seals;
}
