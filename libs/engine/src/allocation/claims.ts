import { groupBy, sumOf } from '#market';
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
  const unclaimed = new Map<Order, number>();
  const claims: Claim[] = [];
  for (const interest of interests.toSorted((a, b) => a.time - b.time)) {
    const order = orderBehind(interest);
    let size = interest.qty;
    if (order) {
      const left = unclaimed.get(order) ?? order.qty;
      size = Math.min(size, left);
      unclaimed.set(order, left - size);
    }
    if (size > 0) claims.push({ interest, size });
  }
  return claims;
}

/** The order that a piece of interest is, or stands for. */
export function orderBehind(interest: Interest): Order | null {
  if (interest.kind === 'order') return interest;
  return interest.kind === 'response' ? interest.represents : null;
}

export function totalSize(claims: readonly Claim[]): number {
  return sumOf(claims, ({ size }) => size);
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

/** What a rule's cap applies to: a firm's market-maker interest, or one broker-dealer order. */
export type Holder = string | Interest;

export function holderOf({ interest }: Claim): Holder {
  return interest.origin === 'market_maker' ? interest.firm : (orderBehind(interest) ?? interest);
}

/** Cuts each holder's claims, by time, to its cap. */
export function capClaims(claims: readonly Claim[], capOf: (holder: Holder) => number): Claim[] {
  const room = new Map<Holder, number>();
  return claims.flatMap((claim) => {
    const holder = holderOf(claim);
    const left = room.get(holder) ?? capOf(holder);
    const size = Math.min(claim.size, left);
    room.set(holder, left - size);
    return size > 0 ? [{ interest: claim.interest, size }] : [];
  });
}
