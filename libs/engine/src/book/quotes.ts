import {
  opposite,
  reaches,
  tickAt,
  type AwayMessage,
  type Cents,
  type QuoteMessage,
  type RejectReason,
  type Side,
  type Tick,
  type TwoSided,
} from '#market';
import { Allocation } from '../allocation/allocation.js';
import type { Hybrid, QuoteEffect } from '../hybrid.js';
import type { Quote, SeriesBook } from '../state.js';
import { addToLevel, bestLevel } from './levels.js';
import { bookOf, exchangeBest } from './markets.js';
import { tradeAtPrice } from './matching.js';
import { withdrawQuote } from './reduce.js';

export function quoteParty(firm: string): string {
  return `quote:${firm}`;
}

export function priceOn(side: Side, quote: TwoSided): Cents | null {
  return side === 'buy' ? quote.bid : quote.ask;
}

export function sizeOn(side: Side, quote: TwoSided): number {
  return side === 'buy' ? quote.bidSize : quote.askSize;
}

export function enterAway(hybrid: Hybrid, message: AwayMessage): null {
  const { away } = bookOf(hybrid.state, message.series);
  away.buy = message.bid;
  away.sell = message.ask;
  return null;
}

export function enterQuote(hybrid: Hybrid, message: QuoteMessage): RejectReason | null {
  const { bid, ask } = message;
  const { tick } = hybrid.state.settings;
  if (!hybrid.isAppointed(message.firm)) return 'not_appointed';
  if (isOffTick(tick, bid) || isOffTick(tick, ask)) return 'bad_increment';
  if (bid !== null && reaches('buy', bid, ask)) return 'crossed_quote';

  const book = bookOf(hybrid.state, message.series);
  const { auction } = book;
  const mechanism = auction && hybrid.mechanismOf(auction);
  if (auction && mechanism?.meetQuote) {
    mechanism.meetQuote(hybrid, auction, message, () => applyQuote(hybrid, book, message));
  } else {
    applyQuote(hybrid, book, message);
  }
  return null;
}

function isOffTick(tick: Tick, price: Cents | null): boolean {
  return price !== null && price % tickAt(tick, price) !== 0;
}

export function applyQuote(hybrid: Hybrid, book: SeriesBook, message: QuoteMessage): QuoteEffect {
  let sides = book.quotes.get(message.firm);
  if (!sides) book.quotes.set(message.firm, (sides = { buy: null, sell: null }));
  hybrid.touch(book);
  // Both old sides go before either new one comes, so that a firm never meets its own old quote.
  if (sides.buy && !isUnchanged(sides.buy, message)) withdrawQuote(sides.buy);
  if (sides.sell && !isUnchanged(sides.sell, message)) withdrawQuote(sides.sell);
  const bid = sides.buy ? null : (sides.buy = enterSide(hybrid, book, message, 'buy'));
  const offer = sides.sell ? null : (sides.sell = enterSide(hybrid, book, message, 'sell'));
  return {
    locked: (isLocking(bid) ? bid : isLocking(offer) ? offer : null)?.side ?? null,
    rested: { buy: bid?.price ?? null, sell: offer?.price ?? null },
  };
}

/** A side sent again as it now rests keeps its place. */
function isUnchanged(quote: Quote, message: QuoteMessage): boolean {
  return quote.price === priceOn(quote.side, message) && quote.qty === sizeOn(quote.side, message);
}

function isLocking(quote: Quote | null): boolean {
  return quote !== null && exchangeBest(quote.book, opposite(quote.side)) === quote.price;
}

/** Returns the side as it rests, or `null` if it is withdrawn or filled. */
function enterSide(hybrid: Hybrid, book: SeriesBook, message: QuoteMessage, side: Side): Quote | null {
  const price = priceOn(side, message);
  if (price === null) return null;
  const quote: Quote = {
    kind: 'quote',
    party: quoteParty(message.firm),
    firm: message.firm,
    origin: 'market_maker',
    side,
    price,
    qty: sizeOn(side, message),
    time: hybrid.nextTime(),
    book,
    resting: false,
  };
  if (reaches(side, price, exchangeBest(book, opposite(side)))) takeOrders(hybrid, quote);
  if (quote.qty === 0) return null;
  quote.resting = true;
  addToLevel(quote);
  return quote;
}

/** A new bid trades with the booked orders that it reaches, and stops at another firm's quote. */
function takeOrders(hybrid: Hybrid, quote: Quote): void {
  const contra = opposite(quote.side);
  const allocation = new Allocation(hybrid, quote);
  let level = bestLevel(quote.book, contra);
  while (quote.qty > 0 && level && reaches(quote.side, quote.price, level.price)) {
    const orders = level.resting.filter(({ kind }) => kind === 'order');
    if (orders.length === 0) {
      // 6.45A(d): a quote lock, at the existing offer.
      quote.price = level.price;
      break;
    }
    tradeAtPrice(hybrid, allocation, orders, level.price);
    level = bestLevel(quote.book, contra);
  }
  allocation.print();
}
