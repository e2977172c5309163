import { firstSlot, nextSlot } from '../book/queue.js';
import type { Level, Resting } from '../state.js';
import type { Claim } from './claims.js';
import { customersFirst, type Award, type Sharing } from './share.js';

/** Which of a level's quotes and orders take part. */
export type Among = 'all' | 'orders';

/**
 * `customersFirst` on a level of the book, looking no further down its queue than `qty` can reach.
 * Its awards' pools hold only those reached, so an auction, which prints its arithmetic, does not use it.
 */
export function awardsAt(level: Level, qty: number, sharing: Sharing, lead: string | null, among: Among): Award[] {
  const claims: Claim[] = [];
  const left = qty - gather(claims, level, true, qty, among);
  const isByTime = sharing.algorithm === 'price_time' && lead === null;
  if (left > 0) gather(claims, level, false, isByTime ? left : Infinity, among);
  return customersFirst(claims, qty, sharing, lead);
}

/** Adds the earliest customers, or the earliest others, until their size is `enough`. Returns that size. */
function gather(claims: Claim[], level: Level, customers: boolean, enough: number, among: Among): number {
  const { queue, end } = level;
  let size = 0;
  for (let slot = firstSlot(level, customers); slot < end; slot = nextSlot(level, slot + 1, customers)) {
    const interest = queue[slot] as Resting;
    if (among === 'orders' && interest.kind !== 'order') continue;
    claims.push({ interest, size: interest.qty });
    if ((size += interest.qty) >= enough) break;
  }
  return size;
}
