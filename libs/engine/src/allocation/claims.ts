import { groupBy, sortedBy } from '#base';
import { follows } from '#rules';
import type { Interest, Order } from '../state.js';

/** Interest at one price, with the size that it counts for there. */
export interface Claim {
  readonly interest: Interest;
  readonly size: number;
}

/**
 * Puts interest at one price in time order. An order and the responses that represent it count, by
 * time, for no more than the order has left.
 */
export function claimsOf(interests: readonly Interest[]): Claim[] {
  const claims = sortedBy(interests, (a, b) => a.time < b.time).map((interest) => ({ interest, size: interest.qty }));
  if (interests.every((one) => one.kind !== 'response' || !one.represents)) return claims.filter(hasSize);
  return cut(
    claims,
    ({ interest }) => orderBehind(interest) ?? interest,
    (behind) => behind.qty,
  );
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

export function isMarketMaker(claim: Claim): boolean {
  return claim.interest.origin === 'market_maker';
}

/** Each firm's market-maker interest is one participant; all broker-dealer orders are another. */
export function participantsOf(claims: readonly Claim[]): Claim[][] {
  return [...groupBy(claims, (claim) => (isMarketMaker(claim) ? claim.interest.firm : null)).values()];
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

export function holderOf({ interest }: Claim): Holder {
  return interest.origin === 'market_maker' ? interest.firm : (orderBehind(interest) ?? interest);
}

/** Cuts each holder's claims, by time, to its cap. */
export function capClaims(claims: readonly Claim[], capOf: (holder: Holder) => number): Claim[] {
  return claims.length > 0 ? cut(claims, holderOf, capOf) : [];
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
