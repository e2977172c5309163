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
import type { ClassMarket, QuoteEffect } from '../class-market.js';
import type { Auction, ClassState, FirmQuote, Quote, SeriesBook } from '../state.js';
import { addToLevel, bestLevel, removeFromLevel } from './levels.js';
import { bookOf, exchangeBest, isHalted } from './markets.js';
import { tradeAtLevel } from './matching.js';
import { isLocked } from './quote-lock.js';

const QUOTE_PREFIX = 'quote:';

export function quoteParty(firm: string): string {
  return QUOTE_PREFIX + firm;
}

export function isQuoteParty(party: string): boolean {
  return party.startsWith(QUOTE_PREFIX);
}

/** The firm that a quote's party names, if it names one. */
export function quoterOf(party: string): string | undefined {
  return (isQuoteParty(party) && party.slice(QUOTE_PREFIX.length)) || undefined;
}

export function priceOn(side: Side, quote: TwoSided): Cents | null {
  return side === 'buy' ? quote.bid : quote.ask;
}

export function sizeOn(side: Side, quote: TwoSided): number {
  return side === 'buy' ? quote.bidSize : quote.askSize;
}

export function enterAway({ away }: SeriesBook, message: AwayMessage): null {
  away.buy = message.bid;
  away.sell = message.ask;
  return null;
}

export function enterQuote(hybrid: ClassMarket, message: QuoteMessage): RejectReason | null {
  const { state } = hybrid;
  if (isHalted(state, message.series)) return 'halted';
  if (!hybrid.isAppointed(message.firm)) return 'not_appointed';
  return priceProblem(state, message) ?? takeQuote(hybrid, bookOf(state, message.series), message);
}

/** `enterQuote`, for a firm that is known to be appointed, and whose last quote is at hand. */
export function requote(
  hybrid: ClassMarket,
  book: SeriesBook,
  last: FirmQuote,
  message: QuoteMessage,
): RejectReason | null {
  if (book.halted) return 'halted';
  return priceProblem(hybrid.state, message) ?? takeQuote(hybrid, book, message, last);
}

function priceProblem({ settings: { tick } }: ClassState, { bid, ask }: QuoteMessage): RejectReason | null {
  if (isOffTick(tick, bid) || isOffTick(tick, ask)) return 'bad_increment';
  return bid !== null && reaches('buy', bid, ask) ? 'crossed_quote' : null;
}

function takeQuote(hybrid: ClassMarket, book: SeriesBook, message: QuoteMessage, last?: FirmQuote): null {
  if (book.auction) meetAuction(hybrid, book, book.auction, message);
  else applyQuote(hybrid, book, message, last);
  return null;
}

function meetAuction(hybrid: ClassMarket, book: SeriesBook, auction: Auction, message: QuoteMessage): void {
  const mechanism = hybrid.mechanismOf(auction);
  if (mechanism.meetQuote) mechanism.meetQuote(hybrid, auction, message, () => effectOf(hybrid, book, message));
  else applyQuote(hybrid, book, message);
}

function effectOf(hybrid: ClassMarket, book: SeriesBook, message: QuoteMessage): QuoteEffect {
  const before = hybrid.state.sequence;
  const { buy, sell } = applyQuote(hybrid, book, message);
  const isNew = ({ level, time }: Quote): boolean => level !== null && time > before;
  const locking = [buy, sell].find((quote) => isNew(quote) && exchangeBest(book, opposite(quote.side)) === quote.price);
  return {
    locked: locking?.side ?? null,
    rested: { buy: isNew(buy) ? buy.price : null, sell: isNew(sell) ? sell.price : null },
  };
}

function isOffTick(tick: Tick, price: Cents | null): boolean {
  return price !== null && price % tickAt(tick, price) !== 0;
}

export function applyQuote(
  hybrid: ClassMarket,
  book: SeriesBook,
  message: QuoteMessage,
  sides: FirmQuote = firmQuote(book, message.firm),
): FirmQuote {
  const { buy, sell } = sides;
  const { bid, bidSize, ask, askSize } = message;
  const { bid: bidBefore, offer: offerBefore } = book;
  const isLeg = book.largestRatio > 0;
  const wasThin = isLeg && !fillsAUnit(book);
  // A side sent again as it now rests keeps its place. Both old sides go before either new one comes,
  // so that a firm never meets its own old quote.
  if (buy.level && (buy.price !== bid || buy.qty !== bidSize)) removeFromLevel(buy);
  if (sell.level && (sell.price !== ask || sell.qty !== askSize)) removeFromLevel(sell);
  if (!buy.level && bid !== null) enterSide(hybrid, buy, bid, bidSize);
  if (!sell.level && ask !== null) enterSide(hybrid, sell, ask, askSize);
  // Most quotes leave nothing to look at again: no lock, and nothing new for a resting complex order.
  const isNewsToSpreads = wasThin || (isLeg && (book.bid !== bidBefore || book.offer !== offerBefore));
  if (isNewsToSpreads || book.lock || isLocked(book)) hybrid.touch(book);
  return sides;
}

/** Whether the best bid and offer are each large enough for any strategy that has this series as a leg. */
function fillsAUnit(book: SeriesBook): boolean {
  return Math.min(bestLevel(book, 'buy')?.size ?? 0, bestLevel(book, 'sell')?.size ?? 0) >= book.largestRatio;
}

export function firmQuote(book: SeriesBook, firm: string): FirmQuote {
  return book.quotes.get(firm) ?? firstQuote(book, firm);
}

function firstQuote(book: SeriesBook, firm: string): FirmQuote {
  const party = quoteParty(firm);
  // What each new quote reads comes first, to lie close together, and an order begins with the same fields.
  const quoteOn = (side: Side): Quote => ({
    level: null,
    slot: 0,
    price: 0,
    qty: 0,
    time: 0,
    side,
    book,
    kind: 'quote',
    origin: 'market_maker',
    party,
    firm,
  });
  const sides = { buy: quoteOn('buy'), sell: quoteOn('sell') };
  book.quotes.set(firm, sides);
  return sides;
}

function enterSide(hybrid: ClassMarket, quote: Quote, price: Cents, qty: number): void {
  quote.price = price;
  quote.qty = qty;
  quote.time = hybrid.nextTime();
  if (reaches(quote.side, price, exchangeBest(quote.book, opposite(quote.side)))) takeOrders(hybrid, quote);
  if (quote.qty > 0) addToLevel(quote);
}

/** A new bid trades with the booked orders that it reaches, and stops at another firm's quote. */
function takeOrders(hybrid: ClassMarket, quote: Quote): void {
  const contra = opposite(quote.side);
  const allocation = new Allocation(hybrid, quote);
  let level = bestLevel(quote.book, contra);
  while (quote.qty > 0 && level && reaches(quote.side, quote.price, level.price)) {
    if (!tradeAtLevel(hybrid, allocation, level, 'orders')) {
      // 6.45A(d): a quote lock, at the existing offer.
      quote.price = level.price;
      break;
    }
    level = bestLevel(quote.book, contra);
  }
  allocation.print();
}
