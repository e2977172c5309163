import type { Among } from '../book/crowd.js';
import { crowdAt, firstSlot, nextSlot } from '../book/queue.js';
import type { Level, Resting } from '../state.js';
import { totalSize, type Claim } from './claims.js';
import { awardsInCrowd, claimsForEntitlement } from './in-crowd.js';
import { byTime, withEntitlement, type Award, type Sharing } from './share.js';

/**
 * `customersFirst` on a level of the book, looking no further down its queue than `qty` can reach.
 * Its awards' pools hold only those reached, so an auction, which prints its arithmetic, does not use it.
 */
export function awardsAt(level: Level, qty: number, sharing: Sharing, lead: string | null, among: Among): Award[] {
  const customers = earliest(level, true, qty, among);
  const left = qty - totalSize(customers);
  if (left <= 0) return byTime(customers, qty);
  const others = awardsToOthers(level, left, sharing, lead, among);
  return customers.length === 0 ? others : byTime(customers, qty).concat(others);
}

function awardsToOthers(level: Level, qty: number, sharing: Sharing, lead: string | null, among: Among): Award[] {
  const isByTime = sharing.algorithm === 'price_time';
  if (isByTime && lead === null) return byTime(earliest(level, false, qty, among), qty);
  const participants = crowdAt(level, among)?.participants;
  if (!participants) return withEntitlement(earliest(level, false, Infinity, among), qty, sharing, lead);
  if (!isByTime) return awardsInCrowd(participants, qty, sharing, lead);
  const reached = earliest(level, false, qty, among);
  return withEntitlement(claimsForEntitlement(participants, reached, qty, lead), qty, sharing, lead);
}

/** The earliest customers, or the earliest others, until their size is `enough`. */
function earliest(level: Level, customers: boolean, enough: number, among: Among): Claim[] {
  const { queue, end } = level;
  const claims: Claim[] = [];
  let size = 0;
  for (let slot = firstSlot(level, customers); slot < end; slot = nextSlot(level, slot + 1, customers)) {
    const interest = queue[slot] as Resting;
    if (among === 'orders' && interest.kind !== 'order') continue;
    claims.push({ interest, size: interest.qty });
    if ((size += interest.qty) >= enough) break;
  }
  return claims;
}
