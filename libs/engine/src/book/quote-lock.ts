import { opposite } from '#market';
import { Allocation } from '../allocation/allocation.js';
import type { ClassMarket } from '../class-market.js';
import type { Level, Resting, SeriesBook } from '../state.js';
import { bestLevel, restingAtTop } from './levels.js';
import { tradeAtLevel } from './matching.js';

const QUOTE_LOCK_RULE = '6.45A(d)';

export function isLocked({ bid, offer }: SeriesBook): boolean {
  return bid !== null && bid === offer;
}

/** Starts the counting period when a market locks, and stops it when the lock lifts. */
export function reviewLock(hybrid: ClassMarket, book: SeriesBook): void {
  if (isLocked(book)) {
    book.lock ??= hybrid.setTimer({ kind: 'lock', due: hybrid.after(hybrid.state.settings.lockMs), book });
  } else if (book.lock) {
    hybrid.clearTimer(book.lock);
    book.lock = null;
  }
}

/** The counting period is over: the newest side trades, and so on until the market is unlocked. */
export function expireLock(hybrid: ClassMarket, book: SeriesBook): void {
  book.lock = null;
  while (isLocked(book)) {
    const newest = newestAtTop(book);
    const allocation = new Allocation(hybrid, newest);
    tradeAtLevel(hybrid, allocation, bestLevel(book, opposite(newest.side)) as Level, 'all', QUOTE_LOCK_RULE);
    allocation.print();
  }
}

function newestAtTop(book: SeriesBook): Resting {
  const atTop = [...restingAtTop(book, 'buy'), ...restingAtTop(book, 'sell')];
  return atTop.reduce((a, b) => (a.time > b.time ? a : b));
}
