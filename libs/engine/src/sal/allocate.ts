import { Allocation } from '../allocation/allocation.js';
import { capClaims, isCustomer, type Claim } from '../allocation/claims.js';
import { byAlgorithm, byTime, withEntitlement } from '../allocation/share.js';
import { claimsAt } from '../auction/responses.js';
import { pricesToWalk, type Midpoint } from '../auction/unrelated.js';
import type { ClassMarket } from '../class-market.js';
import { RULE, type SalAuction } from './sal-auction.js';

/** 6.13A(c): two rounds at each price, up to the stop. */
export function allocateAgencyOrder(hybrid: ClassMarket, auction: SalAuction, midpoint: Midpoint | null): void {
  const { order, settings, originalQuoters, size } = auction;
  const allocation = new Allocation(hybrid, order, auction);
  for (const price of pricesToWalk(auction, midpoint)) {
    if (order.qty === 0) break;
    const othersLeft = (): Claim[] => claimsAt(auction, price).filter((claim) => !isCustomer(claim));
    allocation.award(byTime(claimsAt(auction, price).filter(isCustomer), order.qty), price, RULE.customer);

    if (midpoint?.price === price) {
      const rule = midpoint.marketable ? RULE.marketableOrder : RULE.limitOrder;
      allocation.fill(midpoint.order, Math.min(midpoint.order.qty, order.qty), price, rule, midpoint.basis);
    }

    if (order.qty === 0) break;
    const firstRound = capClaims(othersLeft(), (holder) => originalQuoters.get(holder) ?? 0);
    allocation.award(withEntitlement(firstRound, order.qty, settings, settings.lead), price, RULE.firstRound);

    if (order.qty === 0) break;
    const secondRound = capClaims(othersLeft(), () => size);
    allocation.award(byAlgorithm(secondRound, order.qty, settings), price, RULE.secondRound);
  }
  allocation.print();
}
