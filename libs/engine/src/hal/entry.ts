import { betterFor, improvement, opposite, reaches } from '#market';
import { fixedPeriod, newAuction, startAuction } from '../auction/life-cycle.js';
import { bestLevel } from '../book/levels.js';
import { exchangeBest, isMarketOrder, nationalBest } from '../book/markets.js';
import { isMarketableAway } from '../book/orders.js';
import { restingIn } from '../book/queue.js';
import type { ClassMarket } from '../class-market.js';
import type { SimpleOrder } from '../state.js';
import type { HalAuction } from './hal-auction.js';

/** 6.14(a), (b): exposes what the book could not fill, before it is routed away or booked. */
export function takeRemainder(hybrid: ClassMarket, order: SimpleOrder): boolean {
  const { hal, halExposureMs } = hybrid.state.settings;
  if (!hal || !(isMarketableAway(order) || improvesTheBid(order))) return false;

  const { book, side, price } = order;
  const level = bestLevel(book, opposite(side));
  const offer = level && reaches(side, price, level.price) ? level : null;
  const quotes = offer ? restingIn(offer).filter(({ kind }) => kind === 'quote') : [];
  const exposedAt = betterFor(side, price, nationalBest(book, opposite(side)));
  const auction: HalAuction = Object.assign(newAuction(hybrid, 'hal', order, exposedAt), {
    initialOffer: offer?.price ?? null,
    initialQuoters: quotes.map(({ firm }) => firm),
    period: 'exposure' as const,
    committed: 0,
  });
  startAuction(hybrid, auction, fixedPeriod(halExposureMs));
  return true;
}

/** (a)(iii) */
function improvesTheBid(order: SimpleOrder): boolean {
  const bid = exchangeBest(order.book, order.side);
  return !isMarketOrder(order) && (bid === null || improvement(order.side, bid, order.price) > 0);
}
