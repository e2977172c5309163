import type { Cents } from '#market';
import { follows } from '#rules';
import { Allocation } from '../allocation/allocation.js';
import { capClaims, isCustomer, nonCustomers, type Claim, type Holder } from '../allocation/claims.js';
import { byAlgorithm, byTime, withEntitlement } from '../allocation/share.js';
import { claimsAt } from '../auction/responses.js';
import { pricesToWalk, type Midpoint } from '../auction/unrelated.js';
import type { ClassMarket } from '../class-market.js';
import { RULE, type SalAuction } from './sal-auction.js';

/** 6.13A(c): two rounds at each price, up to the stop. */
export function allocateAgencyOrder(hybrid: ClassMarket, auction: SalAuction, midpoint: Midpoint | null): void {
  const { order, settings, originalQuoters, size } = auction;
  const allocation = new Allocation(hybrid, order, auction);
  const originalSize = (holder: Holder): number => originalQuoters.get(holder) ?? 0;
  const leadingSize = follows(auction, 'S5 only original customers lead') ? originalSize : (): number => Infinity;
  for (const price of pricesToWalk(auction, midpoint)) {
    const claims = claimsAsTheyStand(auction, price);
    const customers = (): Claim[] => claims().filter(isCustomer);
    const others = (): readonly Claim[] => nonCustomers(claims());

    // (c)(i): the Original Quoters, each up to its size at the start. Their customers lead.
    if (order.qty === 0) break;
    allocation.award(byTime(capClaims(customers(), leadingSize), order.qty), price, RULE.customer);

    // (d)(i), (ii)
    if (midpoint?.price === price) {
      const rule = midpoint.marketable ? RULE.marketableOrder : RULE.limitOrder;
      allocation.fill(midpoint.order, Math.min(midpoint.order.qty, order.qty), price, rule, midpoint.basis);
    }

    if (order.qty === 0) break;
    const firstRound = capClaims(others(), originalSize);
    allocation.award(withEntitlement(firstRound, order.qty, settings, settings.lead), price, RULE.firstRound);

    // (c)(ii): all that is left, customers first, and the others capped at the Agency Order's size.
    if (order.qty === 0) break;
    allocation.award(byTime(customers(), order.qty), price, RULE.customer);
    const secondRound = capClaims(others(), () => size);
    allocation.award(byAlgorithm(secondRound, order.qty, settings), price, RULE.secondRound);
  }
  allocation.print();
}

/** Gives the claims at one price. They change only with a fill, and are gathered again after one. */
function claimsAsTheyStand(auction: SalAuction, price: Cents): () => readonly Claim[] {
  let claims: readonly Claim[] = [];
  let gatheredAt = -1;
  return () => {
    if (gatheredAt !== auction.order.qty) claims = claimsAt(auction, price);
    gatheredAt = auction.order.qty;
    return claims;
  };
}
