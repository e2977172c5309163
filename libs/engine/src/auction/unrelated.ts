import { betterFor, formatPrice, improvement, onSide, opposite, reaches, type Cents, type QuoteMessage } from '#market';
import { pricesTo } from '../book/levels.js';
import { exchangeBest, isMarketable, isMarketOrder, nationalBest } from '../book/markets.js';
import type { ClassMarket, QuoteEffect } from '../class-market.js';
import type { Auction, Response, SeriesBook, SimpleOrder } from '../state.js';
import type { Ending } from './life-cycle.js';
import { bestResponse, isLive, standingResponses } from './responses.js';

/* How AIM and SAL treat the orders, quotes and responses that can end them. */

/** An unrelated opposite order, and the price at which it meets the auctioned order. */
export interface Midpoint {
  readonly order: SimpleOrder;
  readonly price: Cents;
  readonly marketable: boolean;
  readonly basis: string;
}

/** 6.74A(b)(2)(C), 6.13A(d)(i): an opposite limit that improves "any" response, one past the stop included. */
export function improvesAResponse(auction: Auction, order: SimpleOrder): boolean {
  const { side } = auction.order;
  const isImproved = ({ price }: Response): boolean => improvement(side, order.price, price) > 0;
  return !isMarketOrder(order) && standingResponses(auction).some(isImproved);
}

/** `null` unless an opposite order ended the auction. It never trades past its own limit. */
export function midpointFor(
  hybrid: ClassMarket,
  auction: Auction<SeriesBook>,
  order: SimpleOrder | null,
  increment: Cents,
): Midpoint | null {
  if (order === null || order.side === auction.order.side) return null;
  const marketable = isMarketable(order);
  const [response, toward] = marketable ? marketableOrderEnds(hybrid, auction) : limitOrderEnds(auction, order);
  const midway = roundedMidpoint(response, toward, increment);
  const withinStop = marketable ? midway : betterFor(auction.order.side, midway, auction.stop);
  const price = betterFor(order.side, withinStop, order.price);
  const held = withinStop === midway ? '' : ', held to the stop';
  const basis = `midway between ${formatPrice(response)} and ${formatPrice(toward)}${held}`;
  return { order, price, marketable, basis };
}

/** 6.74A(b)(3)(D), 6.13A(d)(ii): the best response, and the NBBO on the other side. */
function marketableOrderEnds(hybrid: ClassMarket, auction: Auction<SeriesBook>): [Cents, Cents] {
  const [best, bid] = [bestResponse(auction), nationalBest(auction.order.book, auction.order.side)];
  if (best === null || bid === null) hybrid.assume('A5 midpoint with a price missing');
  const response = best ?? auction.stop;
  return [response, bid ?? response];
}

/** 6.74A(b)(3)(E), 6.13A(d)(i): the best response that remains behind the order, and its limit. */
function limitOrderEnds(auction: Auction, order: SimpleOrder): [Cents, Cents] {
  const notBelow = standingResponses(auction).filter(({ price }) => reaches(order.side, order.price, price));
  return [bestResponse(auction, notBelow) ?? order.price, order.price];
}

/** Halfway between two prices, rounded to the increment toward `toward`, but never past it. */
function roundedMidpoint(from: Cents, toward: Cents, increment: Cents): Cents {
  const steps = (from + toward) / (2 * increment);
  return toward < from
    ? Math.max(Math.floor(steps) * increment, toward)
    : Math.min(Math.ceil(steps) * increment, toward);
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
  const bid = onSide(rested, side);
  return bid !== null && reaches(side, bid, bestResponse(auction)) ? { reason: 'response_matches_quote', firm } : null;
}

/** The prices that an allocation walks, best first, up to the stop. */
export function pricesToWalk(auction: Auction, midpoint: Midpoint | null): Cents[] {
  const { book, side } = auction.order;
  const prices = pricesTo(book, opposite(side), auction.stop);
  const add = (price: Cents): void => {
    if (!reaches(side, auction.stop, price) || prices.includes(price)) return;
    let at = prices.length;
    for (; at > 0 && reaches(side, prices[at - 1] as Cents, price); at--) prices[at] = prices[at - 1] as Cents;
    prices[at] = price;
  };
  add(auction.stop);
  if (midpoint) add(midpoint.price);
  for (const response of auction.responses.values()) if (isLive(response)) add(response.price);
  return prices;
}
