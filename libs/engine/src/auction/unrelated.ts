import { sortedBy } from '#base';
import { betterFor, formatPrice, improvement, opposite, reaches, type Cents, type QuoteMessage } from '#market';
import { pricesTo } from '../book/levels.js';
import { exchangeBest, isMarketable, isMarketOrder, nationalBest } from '../book/markets.js';
import type { QuoteEffect } from '../class-market.js';
import type { Auction, Response, SeriesBook, SimpleOrder } from '../state.js';
import type { Ending } from './life-cycle.js';
import { bestResponse, isLive, liveResponses } from './responses.js';

/* How AIM and SAL treat the orders, quotes and responses that can end them. */

/** An unrelated opposite order, and the price at which it meets the auctioned order. */
export interface Midpoint {
  readonly order: SimpleOrder;
  readonly price: Cents;
  readonly marketable: boolean;
  readonly basis: string;
}

/** Whether an opposite order is a limit below some live response. */
export function improvesAResponse(auction: Auction, order: SimpleOrder): boolean {
  const { side } = auction.order;
  return !isMarketOrder(order) && liveResponses(auction).some(({ price }) => improvement(side, order.price, price) > 0);
}

/** 6.74A(b)(3)(D) and (E); 6.13A(d)(i) and (ii). `null` unless an opposite order ended the auction. */
export function midpointFor(
  auction: Auction<SeriesBook>,
  order: SimpleOrder | null,
  increment: Cents,
): Midpoint | null {
  const { book, side } = auction.order;
  if (order === null || order.side === side) return null;
  const marketable = isMarketable(order);
  if (marketable) {
    const response = bestResponse(auction) ?? auction.stop;
    const bid = nationalBest(book, side) ?? response;
    const price = betterFor(order.side, roundedMidpoint(response, bid, increment), order.price);
    return { order, price, marketable, basis: describe(response, bid) };
  }
  const notBelow = liveResponses(auction).filter(({ price }) => reaches(order.side, order.price, price));
  const response = bestResponse(auction, notBelow) ?? order.price;
  const price = betterFor(order.side, roundedMidpoint(response, order.price, increment), order.price);
  return { order, price, marketable, basis: describe(response, order.price) };
}

/** Halfway between two prices, rounded to the increment toward `toward`, but never past it. */
function roundedMidpoint(from: Cents, toward: Cents, increment: Cents): Cents {
  const steps = (from + toward) / (2 * increment);
  return toward < from
    ? Math.max(Math.floor(steps) * increment, toward)
    : Math.min(Math.ceil(steps) * increment, toward);
}

function describe(a: Cents, b: Cents): string {
  return `midway between ${formatPrice(a)} and ${formatPrice(b)}`;
}

/** A live response at the Exchange's bid. */
export function endingByResponse(auction: Auction, response: Response): Ending | null {
  const { book, side } = auction.order;
  const matches = isLive(response) && response.price === exchangeBest(book, side);
  return matches ? { reason: 'response_matches_quote', firm: response.firm } : null;
}

/** A quote lock, if locks end this auction, or a new bid that reaches the best live response. */
export function endingByQuote(
  auction: Auction,
  { firm }: QuoteMessage,
  { locked, rested }: QuoteEffect,
  lockEnds: boolean,
): Ending | null {
  const { side } = auction.order;
  if (locked && lockEnds) return { reason: 'quote_lock', firm, lockedAt: locked === 'buy' ? 'offer' : 'bid' };
  const bid = rested[side];
  return bid !== null && reaches(side, bid, bestResponse(auction)) ? { reason: 'response_matches_quote', firm } : null;
}

/** The prices that an allocation walks, best first, up to the stop. */
export function pricesToWalk(auction: Auction, midpoint: Midpoint | null): Cents[] {
  const { book, side } = auction.order;
  const prices = pricesTo(book, opposite(side), auction.stop);
  prices.push(midpoint?.price ?? auction.stop, auction.stop);
  for (const { price } of liveResponses(auction)) prices.push(price);
  return sortedBy(prices, (a, b) => improvement(side, a, b) > 0).filter(
    (price, index, sorted) => reaches(side, auction.stop, price) && (index === 0 || price !== sorted[index - 1]),
  );
}
