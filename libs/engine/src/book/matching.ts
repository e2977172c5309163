import { betterFor, onSide, opposite, reaches } from '#market';
import { Allocation } from '../allocation/allocation.js';
import { awardsAt } from '../allocation/at-level.js';
import type { ClassMarket } from '../class-market.js';
import type { Level, SimpleOrder } from '../state.js';
import type { Among } from './crowd.js';
import { bestLevel } from './levels.js';

const BOOK_RULE = '6.45A';

/** An ordinary book trade at one price: customers, then the entitlement and the class's algorithm. Returns whether anyone traded. */
export function tradeAtLevel(
  hybrid: ClassMarket,
  allocation: Allocation,
  level: Level,
  among: Among,
  rule: string = BOOK_RULE,
): boolean {
  const { settings } = hybrid.state;
  const awards = awardsAt(level, allocation.taker.qty, settings, settings.lead, among);
  allocation.award(awards, level.price, rule);
  return awards.length > 0;
}

/** Trades an order with the book, best price first, within its limit and never through the away price. */
export function tradeWithBook(hybrid: ClassMarket, order: SimpleOrder): void {
  const { book, side } = order;
  const contra = opposite(side);
  const limit = betterFor(side, order.price, onSide(book.away, contra));
  let level = bestLevel(book, contra);
  if (order.qty === 0 || !level || !reaches(side, limit, level.price)) return;
  const allocation = new Allocation(hybrid, order);
  while (order.qty > 0 && level && reaches(side, limit, level.price)) {
    tradeAtLevel(hybrid, allocation, level, 'all');
    level = bestLevel(book, contra);
  }
  allocation.print();
}
