import type { EntityManager } from 'typeorm';
import { LedgerEntry, type LedgerKind } from './entities/ledger-entry.entity.js';
import { CHAIN_START, digestOf } from './hash.js';
import { LOCKS } from './postgres/locks.js';

export function ledgerHash(previous: string, { position, at, kind, entry }: Omit<LedgerEntry, 'hash'>): string {
  return digestOf([previous, position, at, kind, entry]);
}

/** Call this last in a transaction: the ledger stays locked from here to the commit. */
export async function appendToLedger(manager: EntityManager, kind: LedgerKind, entry: object): Promise<void> {
  await manager.query('SELECT pg_advisory_xact_lock($1)', [LOCKS.ledger]);
  const [head] = await manager.find(LedgerEntry, {
    select: { position: true, hash: true },
    order: { position: 'DESC' },
    take: 1,
  });
  const next = { position: (head?.position ?? 0) + 1, at: new Date(), kind, entry };
  await manager.insert(LedgerEntry, { ...next, hash: ledgerHash(head?.hash ?? CHAIN_START, next) });
}
