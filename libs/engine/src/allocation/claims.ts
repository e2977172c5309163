import { groupBy, sortedBy } from '#base';
import { follows } from '#rules';
import type { Interest, Order } from '../state.js';

const SHORT_LIST = 12;

/** Interest at one price, with the size that it counts for there. */
export interface Claim {
  readonly interest: Interest;
  readonly size: number;
}

/**
 * Puts interest at one price in time order. An order and the responses that represent it count, by
 * time, for no more than the order has left.
 */
export function claimsOf(interests: readonly Interest[]): readonly Claim[] {
  const claims = (interests.every(isAfterTheLast) ? interests : sortedBy(interests, (a, b) => a.time < b.time)).map(
    claimOf,
  );
  if (interests.every((one) => one.kind !== 'response' || !one.represents))
    return claims.every(hasSize) ? claims : claims.filter(hasSize);
  return cut(
    claims,
    ({ interest }) => orderBehind(interest) ?? interest,
    (behind) => behind.qty,
  );
}

function isAfterTheLast({ time }: Interest, index: number, all: readonly Interest[]): boolean {
  return index === 0 || (all[index - 1] as Interest).time <= time;
}

export function claimOf(interest: Interest): Claim {
  return { interest, size: interest.qty };
}

function hasSize({ size }: Claim): boolean {
  return size > 0;
}

/** The order that a piece of interest is, or stands for. */
export function orderBehind(interest: Interest): Order | null {
  if (interest.kind === 'order') return interest;
  return interest.kind === 'response' ? interest.represents : null;
}

export function totalSize(claims: readonly Claim[]): number {
  return claims.reduce((total, { size }) => total + size, 0);
}

export function isCustomer(claim: Claim): boolean {
  return claim.interest.origin === 'customer';
}

export function nonCustomers(claims: readonly Claim[]): readonly Claim[] {
  return claims.some(isCustomer) ? claims.filter((claim) => !isCustomer(claim)) : claims;
}

export function isMarketMaker(claim: Claim): boolean {
  return claim.interest.origin === 'market_maker';
}

/** Whether no two have the same key. That is the usual case, which needs no table, and a long list is not tried for it. */
function areApart(claims: readonly Claim[], keyOf: (claim: Claim) => unknown): boolean {
  if (claims.length > SHORT_LIST) return false;
  for (let later = 1; later < claims.length; later++) {
    const key = keyOf(claims[later] as Claim);
    for (let earlier = 0; earlier < later; earlier++) if (keyOf(claims[earlier] as Claim) === key) return false;
  }
  return true;
}

/** Each firm's market-maker interest is one participant; all broker-dealer orders are another. */
function participantOf(claim: Claim): string | null {
  return isMarketMaker(claim) ? claim.interest.firm : null;
}

/** The claims of each participant; `null` if each is known to have only one. */
export function participantsOf(claims: readonly Claim[]): Claim[][] | null {
  return areApart(claims, participantOf) ? null : [...groupBy(claims, participantOf).values()];
}

/** Broker-dealers' claims, order by order: an order and the responses that represent it are one. */
export function byOrder(claims: readonly Claim[]): Claim[][] {
  const orderOf = ({ interest }: Claim): Interest =>
    interest.kind === 'response' && follows(interest.auction, 'B5 an order counts once')
      ? (interest.represents ?? interest)
      : interest;
  return [...groupBy(claims, orderOf).values()];
}

/** What a rule's cap applies to: a firm's market-maker interest, or any other order. */
export type Holder = string | Interest;

export function holderOf({ interest }: Pick<Claim, 'interest'>): Holder {
  return interest.origin === 'market_maker' ? interest.firm : (orderBehind(interest) ?? interest);
}

/** Cuts each holder's claims, by time, to its cap. */
export function capClaims(claims: readonly Claim[], capOf: (holder: Holder) => number): readonly Claim[] {
  const isWithinCap = (claim: Claim): boolean => claim.size <= capOf(holderOf(claim));
  return areApart(claims, holderOf) && claims.every(isWithinCap) ? claims : cut(claims, holderOf, capOf);
}

function cut<K>(claims: readonly Claim[], keyOf: (claim: Claim) => K, capOf: (key: K) => number): Claim[] {
  const room = new Map<K, number>();
  const kept: Claim[] = [];
  for (const claim of claims) {
    const key = keyOf(claim);
    const left = room.get(key) ?? capOf(key);
    const size = Math.min(claim.size, left);
    room.set(key, left - size);
    if (size > 0) kept.push({ interest: claim.interest, size });
  }
  return kept;
}
