import { betterFor, opposite, reaches, type QuoteMessage, type Route } from '#market';
import { follows } from '#rules';
import { Allocation } from '../allocation/allocation.js';
import { BY_TIMER, endAuction, haltAuction, type Ending } from '../auction/life-cycle.js';
import { nationalBest } from '../book/markets.js';
import { finishOrder, partOf } from '../book/orders.js';
import { priceOn } from '../book/quotes.js';
import type { ClassMarket, Mechanism, QuoteEffect } from '../class-market.js';
import type { SimpleOrder } from '../state.js';
import { commit, isWithinNbbo, shareCommitted } from './commitments.js';
import { takeRemainder } from './entry.js';
import { RULE, uncommitted, type HalAuction } from './hal-auction.js';

/** The Hybrid Agency Liaison, Rule 6.14. */
export const hal: Mechanism<HalAuction> = {
  name: 'hal',
  cancellable: { order: false, response: false },
  takeRemainder,
  respond: commit,
  expire,
  halt,
  meetOrder,
  meetQuote,
};

function expire(hybrid: ClassMarket, auction: HalAuction): void {
  conclude(hybrid, auction, BY_TIMER);
}

/** A commitment is an execution, so it stands. */
function halt(hybrid: ClassMarket, auction: HalAuction): void {
  haltAuction(hybrid, auction, () => {
    shareCommitted(hybrid, auction);
  });
}

/** (d)(i), (ii) and (e)(i), (ii). Once the order is wholly committed, nothing can touch it. */
function meetOrder(hybrid: ClassMarket, auction: HalAuction, order: SimpleOrder, proceed: () => void): void {
  const { side, price: limit } = auction.order;
  if (uncommitted(auction) > 0) {
    if (order.side !== side) tradeWithOpposite(hybrid, auction, order);
    else if (auction.period === 'allocation') releaseUncommitted(hybrid, auction, order);
    else if (reaches(side, order.price, limit))
      conclude(hybrid, auction, { reason: 'same_side_order', firm: order.firm });
  }
  proceed();
}

/** (e)(ii): the period ends only for the part that is not committed. The committed part waits it out. */
function releaseUncommitted(hybrid: ClassMarket, auction: HalAuction, unrelated: SimpleOrder): void {
  const { order, committed, responses } = auction;
  // A represented order may yet go, and its part would be a second Remaining Order.
  const mayFallBack = [...responses.values()].some(({ represents }) => represents !== null);
  if (mayFallBack || !follows(auction, 'H4 the uncommitted part is released')) {
    hybrid.assume('H4 shared at once');
    conclude(hybrid, auction, { reason: 'same_side_order', firm: unrelated.firm });
    return;
  }
  auction.order = partOf(order, committed);
  order.qty -= committed;
  order.place = 'arriving';
  finishOrder(hybrid, order, awayRoute(auction));
}

function tradeWithOpposite(hybrid: ClassMarket, auction: HalAuction, unrelated: SimpleOrder): void {
  const { order } = auction;
  const price = betterFor(order.side, auction.stop, nationalBest(order.book, unrelated.side));
  if (!reaches(unrelated.side, unrelated.price, price) || !isWithinNbbo(order.book, price)) return;
  if (price !== auction.stop) hybrid.assume('H3 at the national price');
  const allocation = new Allocation(hybrid, order, auction);
  const open = uncommitted(auction);
  const basis = `the lesser of its ${unrelated.qty} and the ${open} uncommitted`;
  allocation.fill(unrelated, Math.min(unrelated.qty, open), price, RULE.oppositeOrder[auction.period], basis);
  allocation.print();
  if (order.qty === 0) conclude(hybrid, auction, { reason: 'filled', firm: unrelated.firm });
}

/** (d)(iii), (e)(iii): the order gets its chance at the Exchange Initial BBO before the quote moves. */
function meetQuote(hybrid: ClassMarket, auction: HalAuction, message: QuoteMessage, apply: () => QuoteEffect): void {
  const { order, initialOffer, initialQuoters } = auction;
  const fades =
    initialOffer !== null &&
    initialQuoters.includes(message.firm) &&
    !reaches(order.side, initialOffer, priceOn(opposite(order.side), message));
  if (fades && uncommitted(auction) > 0) conclude(hybrid, auction, { reason: 'quote_fade', firm: message.firm });
  apply();
}

/** (c), then (b)(i)-(iii) for the Remaining Order. */
function conclude(hybrid: ClassMarket, auction: HalAuction, ending: Ending): void {
  endAuction(hybrid, auction, ending, () => {
    shareCommitted(hybrid, auction);
  });
  finishOrder(hybrid, auction.order, awayRoute(auction));
}

function awayRoute({ order, settings }: HalAuction): Route {
  if (order.origin === 'customer') return 'linkage_pa';
  return settings.halRoutePrincipal ? 'linkage_p' : 'par';
}
