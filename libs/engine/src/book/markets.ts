import { betterFor, onSide, opposite, parseSeries, reaches, type Cents, type Side } from '#market';
import type { Book, ClassState, Order, SeriesBook } from '../state.js';
import { restingAt } from './levels.js';

export function bookOf(state: ClassState, series: string): SeriesBook {
  let book = state.books.get(series);
  if (!book) {
    book = {
      series,
      strategy: null,
      bid: null,
      offer: null,
      levels: { buy: [], sell: [] },
      spareLevels: [],
      auction: null,
      touched: false,
      quotes: new Map(),
      away: { buy: null, sell: null },
      lock: null,
      halted: state.halted,
      largestRatio: 0,
      strategies: new Set(),
      expiry: parseSeries(series).expiry,
    };
    state.books.set(series, book);
  }
  return book;
}

export function isHalted(state: ClassState, series: string): boolean {
  return state.books.get(series)?.halted ?? state.halted;
}

export function isSeriesBook(book: Book): book is SeriesBook {
  return book.series !== null;
}

/** The Exchange's bid (`buy`) or offer (`sell`): the best of its quotes and booked orders. */
export function exchangeBest(book: Book, side: Side): Cents | null {
  return side === 'buy' ? book.bid : book.offer;
}

/** One side of the NBBO. */
export function nationalBest(book: SeriesBook, side: Side): Cents | null {
  const ours = exchangeBest(book, side);
  const away = onSide(book.away, side);
  return ours === null ? away : betterFor(opposite(side), ours, away);
}

/** Whether an order reaches the Exchange's offer while that is the national offer. */
export function isMarketableHere(order: Order<SeriesBook>): boolean {
  const contra = opposite(order.side);
  const ours = exchangeBest(order.book, contra);
  return reaches(order.side, order.price, ours) && ours === nationalBest(order.book, contra);
}

/** Whether an order is a market order or reaches the national offer. */
export function isMarketable(order: Order<SeriesBook>): boolean {
  return isMarketOrder(order) || reaches(order.side, order.price, nationalBest(order.book, opposite(order.side)));
}

export function isMarketOrder(order: Order): boolean {
  return !Number.isFinite(order.price);
}

export function customersAt(book: Book, side: Side, price: Cents): Order[] {
  return restingAt(book, side, price).filter((one): one is Order => one.origin === 'customer');
}

/** How many firms quote either side. */
export function quoterCount(book: SeriesBook): number {
  let count = 0;
  for (const quote of book.quotes.values()) if (quote.buy.level ?? quote.sell.level) count += 1;
  return count;
}
