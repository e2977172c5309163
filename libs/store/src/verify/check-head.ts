import type { EntityManager } from 'typeorm';
import { ValueError } from '#base';
import { CHAIN_START } from '../hash.js';
import { headOf, type Head } from './check-ledger.js';
import type { Damage } from './damage.js';

/** Another ledger's hash differs in about 60 of its 64 digits, and nobody can make one that comes this close. */
const MOST_SLIPS = 16;

export function formatHead({ position, hash }: Head): string {
  return `${position}:${hash}`;
}

export function parseHead(text: string): Head {
  const [, position, hash = ''] = /^(\d{1,9}):([0-9a-f]{64})$/.exec(text.trim().toLowerCase()) ?? [];
  if (position === undefined)
    throw new ValueError("A ledger's head is a number, a colon and 64 hex digits, as verify prints it");
  return { position: Number(position), hash };
}

/** A chain cannot show that its own end was cut off, or that it was written afresh. A head kept elsewhere can. */
export async function* checkHead(manager: EntityManager, kept: Head): AsyncGenerator<Damage> {
  const [entry] = await manager.query<Head[]>('SELECT hash FROM ledger WHERE position = $1', [kept.position]);
  const own = kept.position === 0 ? CHAIN_START : entry?.hash;
  if (own === kept.hash) return;
  const last = await headOf(manager);
  const at = (position: number, head: Damage['head'], what: string): Damage => ({
    table: 'ledger',
    place: `entry ${position}`,
    what,
    head,
  });
  const [elsewhere] = await manager.query<Head[]>('SELECT position FROM ledger WHERE hash = $1 ORDER BY 1', [
    kept.hash,
  ]);
  if (elsewhere) yield at(elsewhere.position, 'mistyped', `has the hash that was given for entry ${kept.position}`);
  else if (own !== undefined && isSlipOf(kept.hash, own))
    yield at(kept.position, 'mistyped', 'has a hash that differs from the one given in only a few digits');
  else if (kept.position > last.position)
    yield at(last.position + 1, 'not_held', `was removed, if the head given, entry ${kept.position}, is this record's`);
  else {
    const what = "is not the head that was given: if that is this record's, the ledger was rewritten at or before it";
    yield at(kept.position, 'not_held', what);
  }
}

function isSlipOf(given: string, hash: string): boolean {
  return Array.from(given).filter((digit, at) => digit !== hash[at]).length <= MOST_SLIPS;
}
