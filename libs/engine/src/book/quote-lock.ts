import { opposite } from '#market';
import { Allocation } from '../allocation/allocation.js';
import type { Hybrid } from '../hybrid.js';
import type { Order, Quote, SeriesBook } from '../state.js';
import { bestLevel, restingAt } from './levels.js';
import { exchangeBest } from './markets.js';
import { tradeAtPrice } from './matching.js';

const QUOTE_LOCK_RULE = '6.45A(d)';

function isLocked(book: SeriesBook): boolean {
  const bid = exchangeBest(book, 'buy');
  return bid !== null && bid === exchangeBest(book, 'sell');
}

/** Starts the counting period when a market locks, and stops it when the lock lifts. */
export function reviewLock(hybrid: Hybrid, book: SeriesBook): void {
  if (isLocked(book)) {
    book.lock ??= hybrid.setTimer({ kind: 'lock', due: hybrid.after(hybrid.state.settings.lockMs), book });
  } else if (book.lock) {
    hybrid.clearTimer(book.lock);
    book.lock = null;
  }
}

/** The counting period is over: the newest side trades, and so on until the market is unlocked. */
export function expireLock(hybrid: Hybrid, book: SeriesBook): void {
  book.lock = null;
  while (isLocked(book)) {
    const newest = newestAtTop(book);
    const allocation = new Allocation(hybrid, newest);
    const others = restingAt(book, opposite(newest.side), newest.price);
    tradeAtPrice(hybrid, allocation, others, newest.price, QUOTE_LOCK_RULE);
    allocation.print();
  }
}

function newestAtTop(book: SeriesBook): Quote | Order {
  const atTop = [bestLevel(book, 'buy'), bestLevel(book, 'sell')].flatMap((level) => level?.resting ?? []);
  return atTop.reduce((a, b) => (a.time > b.time ? a : b));
}
