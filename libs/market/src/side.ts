import type { Cents } from './price.js';

/**
 * Rules are written once, for an order on either side, with these comparisons. Comments elsewhere
 * speak of an order to buy; selling is the mirror image.
 */
export type Side = 'buy' | 'sell';
export const SIDES: readonly Side[] = ['buy', 'sell'];

export function opposite(side: Side): Side {
  return side === 'buy' ? 'sell' : 'buy';
}

/** +1 for a buyer, -1 for a seller: the way a price moves as it gets worse for that side. */
export function direction(side: Side): 1 | -1 {
  return side === 'buy' ? 1 : -1;
}

/** Whether `side` would trade at `price`, given its `limit`. Nothing reaches a missing price. */
export function reaches(side: Side, limit: Cents, price: Cents | null): boolean {
  if (price === null) return false;
  return side === 'buy' ? limit >= price : limit <= price;
}

/** How much better `price` is than `benchmark` for `side`; negative if it is worse. */
export function improvement(side: Side, price: Cents, benchmark: Cents): Cents {
  return side === 'buy' ? benchmark - price : price - benchmark;
}

/** The price that `side` would rather trade at. A missing second price loses. */
export function betterFor(side: Side, a: Cents, b: Cents | null): Cents {
  return b !== null && reaches(side, a, b) ? b : a;
}

/** A market order's limit: it reaches every price. */
export function noLimit(side: Side): Cents {
  return direction(side) * Infinity;
}

/** `pair[side]`, which V8 reads several times more slowly. */
export function onSide<T>(pair: Readonly<Record<Side, T>>, side: Side): T {
  return side === 'buy' ? pair.buy : pair.sell;
}
