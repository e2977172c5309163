import { betterFor, opposite, reaches, type Cents } from '#market';
import { Allocation } from '../allocation/allocation.js';
import { claimsOf } from '../allocation/claims.js';
import { customersFirst } from '../allocation/share.js';
import type { Hybrid } from '../hybrid.js';
import type { Interest, SimpleOrder } from '../state.js';
import { bestLevel } from './levels.js';

export const BOOK_RULE = '6.45A';

/** An ordinary book trade at one price: customers, then the entitlement and the class's algorithm. */
export function tradeAtPrice(
  hybrid: Hybrid,
  allocation: Allocation,
  resting: readonly Interest[],
  price: Cents,
  rule: string = BOOK_RULE,
): void {
  const { settings } = hybrid.state;
  allocation.award(customersFirst(claimsOf(resting), allocation.taker.qty, settings, settings.lead), price, rule);
}

/** Trades an order with the book, best price first, within its limit and never through the away price. */
export function tradeWithBook(hybrid: Hybrid, order: SimpleOrder): void {
  const { book, side } = order;
  const contra = opposite(side);
  const limit = betterFor(side, order.price, book.away[contra]);
  let level = bestLevel(book, contra);
  if (order.qty === 0 || !level || !reaches(side, limit, level.price)) return;
  const allocation = new Allocation(hybrid, order);
  while (order.qty > 0 && level && reaches(side, limit, level.price)) {
    tradeAtPrice(hybrid, allocation, level.resting, level.price);
    level = bestLevel(book, contra);
  }
  allocation.print();
}
