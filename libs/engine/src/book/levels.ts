import { direction, invariant, type Cents, type Side } from '#market';
import type { Book, Level, Order, Quote } from '../state.js';

export function bestLevel(book: Book, side: Side): Level | undefined {
  const levels = book.levels[side];
  return levels[levels.length - 1];
}

export function levelAt(book: Book, side: Side, price: Cents): Level | undefined {
  const level = book.levels[side][placeOf(book.levels[side], side, price)];
  return level?.price === price ? level : undefined;
}

export function restingAt(book: Book, side: Side, price: Cents): readonly (Quote | Order)[] {
  return levelAt(book, side, price)?.resting ?? [];
}

/** The prices of `side` from its best to `last`, inclusive. */
export function pricesTo(book: Book, side: Side, last: Cents): Cents[] {
  const levels = book.levels[side];
  return levels
    .slice(placeOf(levels, side, last))
    .map(({ price }) => price)
    .reverse();
}

export function addToLevel(interest: Quote | Order): void {
  const { book, side, price } = interest;
  const levels = book.levels[side];
  const place = placeOf(levels, side, price);
  const level = levels[place];
  if (level?.price === price) level.resting.push(interest);
  else insertAt(levels, place, { price, resting: [interest] });
}

export function removeFromLevel(interest: Quote | Order): void {
  const { book, side, price } = interest;
  const levels = book.levels[side];
  const place = placeOf(levels, side, price);
  const resting = levels[place]?.resting;
  const index = resting?.indexOf(interest) ?? -1;
  invariant(resting && index >= 0, 'resting interest is at its price');
  if (resting.length === 1) removeAt(levels, place);
  else removeAt(resting, index);
}

/** The index of the worst level that is at `price` or better. */
function placeOf(levels: readonly Level[], side: Side, price: Cents): number {
  const sign = direction(side);
  let [low, high] = [0, levels.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sign * (levels[middle] as Level).price < sign * price) low = middle + 1;
    else high = middle;
  }
  return low;
}

// `splice` allocates an array for its result, and these two run on every quote.
function insertAt<T>(items: T[], index: number, item: T): void {
  for (let i = items.length; i > index; i--) items[i] = items[i - 1] as T;
  items[index] = item;
}

function removeAt(items: unknown[], index: number): void {
  for (let i = index + 1; i < items.length; i++) items[i - 1] = items[i];
  items.pop();
}

/** The best price of `side` that is worse than `after`. */
export function priceAfter(book: Book, side: Side, after: Cents): Cents | null {
  const levels = book.levels[side];
  const place = placeOf(levels, side, after);
  return place > 0 ? (levels[place - 1] as Level).price : null;
}
