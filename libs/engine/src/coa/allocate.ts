import { groupBy } from '#base';
import { betterFor, improvement, opposite, type Cents } from '#market';
import { capClaims, claimsOf, isCustomer, nonCustomers, type Claim } from '../allocation/claims.js';
import { byAlgorithm, byTime, type Sharing } from '../allocation/share.js';
import { liveResponses } from '../auction/responses.js';
import { pricesTo, restingAt } from '../book/levels.js';
import type { ClassMarket } from '../class-market.js';
import { Execution } from '../complex/execution.js';
import { legsMarket } from '../complex/legs-market.js';
import type { ComplexOrder, Interest } from '../state.js';
import { RULE, type CoaAuction } from './coa-auction.js';

/** 6.53C(d)(v): fills one of the auction's orders, in four tiers at each net price. */
export function allocateOrder(
  hybrid: ClassMarket,
  auction: CoaAuction,
  order: ComplexOrder,
  unrelated: ComplexOrder | null,
): void {
  const { side, qty: size } = order;
  // The rule names UMA, whatever the class uses elsewhere.
  const { rulebook, umaParityWeight } = auction.settings;
  const sharing: Sharing = { rulebook, algorithm: 'uma', umaParityWeight };
  const byPrice = interestByPrice(hybrid, auction, order, unrelated);
  const prices = [...byPrice.keys()].sort((a, b) => improvement(side, b, a));
  const isEarlier = ({ interest }: Claim): boolean => interest.time < auction.startTime;

  new Execution(hybrid, order, { sharing, legsRule: RULE.legs, auction }).walk({
    nextPrice: (after) => prices.find((price) => improvement(side, after, price) > 0) ?? null,
    trade: (price, fill) => {
      const claims = claimsOf(byPrice.get(price) ?? []);
      const others = nonCustomers(claims);
      const later = capClaims(
        others.filter((claim) => !isEarlier(claim)),
        () => size,
      );
      fill(byTime(claims.filter(isCustomer), order.qty), RULE.customer);
      fill(byAlgorithm(others.filter(isEarlier), order.qty, sharing), RULE.restingBefore);
      fill(byAlgorithm(later, order.qty, sharing), RULE.during);
    },
  });
}

/** Interest priced below the legs' bid counts as priced at it, since no leg prices add up to less. */
function interestByPrice(
  hybrid: ClassMarket,
  auction: CoaAuction,
  order: ComplexOrder,
  unrelated: ComplexOrder | null,
): Map<Cents, Interest[]> {
  const { book } = order;
  const contra = opposite(order.side);
  const legsBid = legsMarket(book, contra)?.price ?? null;
  const interests: Interest[] = [
    ...pricesTo(book, contra, order.price).flatMap((price) => restingAt(book, contra, price)),
    ...liveResponses(auction),
    ...(unrelated ? [unrelated] : []),
  ];
  const countedAt = ({ price }: Interest): Cents => betterFor(contra, price, legsBid);
  if (interests.some((one) => countedAt(one) !== one.price)) hybrid.assume('C6 priced at the legs');
  if (book.legs.some((leg) => leg.book.auction)) hybrid.assume('C2 no market in a leg under auction');
  return groupBy(interests, countedAt);
}
