import { invariant } from '#base';
import { direction, onSide, type Cents, type Side } from '#market';
import type { Book, Level, Resting } from '../state.js';
import { dequeue, emptyLevel, enqueue, restingIn } from './queue.js';

export function bestLevel(book: Book, side: Side): Level | undefined {
  const levels = onSide(book.levels, side);
  return levels.length > 0 ? levels[levels.length - 1] : undefined;
}

export function levelAt(book: Book, side: Side, price: Cents): Level | undefined {
  const levels = onSide(book.levels, side);
  const level = levels.at(placeOf(levels, side, price));
  return level?.price === price ? level : undefined;
}

/** In time order. */
export function restingAt(book: Book, side: Side, price: Cents): Resting[] {
  return restingIn(levelAt(book, side, price));
}

export function restingAtTop(book: Book, side: Side): Resting[] {
  return restingIn(bestLevel(book, side));
}

/** The prices of `side` from its best to `last`, inclusive. */
export function pricesTo(book: Book, side: Side, last: Cents): Cents[] {
  const levels = onSide(book.levels, side);
  return levels
    .slice(placeOf(levels, side, last))
    .map(({ price }) => price)
    .reverse();
}

/** The best price of `side` that is worse than `after`. */
export function priceAfter(book: Book, side: Side, after: Cents): Cents | null {
  const levels = onSide(book.levels, side);
  const place = placeOf(levels, side, after);
  return place > 0 ? (levels[place - 1] as Level).price : null;
}

export function addToLevel(interest: Resting): void {
  const { book, side, price } = interest;
  const levels = onSide(book.levels, side);
  const place = placeOf(levels, side, price);
  if (place === levels.length || (levels[place] as Level).price !== price) {
    const level = book.spareLevels.pop() ?? emptyLevel();
    // Market orders make V8 keep every order's price in a box. This takes it out.
    level.price = price | 0;
    insertAt(levels, place, level);
    if (place === levels.length - 1) noteBest(book, side);
  }
  enqueue(levels[place] as Level, interest);
}

export function removeFromLevel(interest: Resting): void {
  const { book, side, level } = interest;
  invariant(level, 'only what rests leaves the book');
  dequeue(level, interest);
  if (level.count > 0) return;
  const levels = onSide(book.levels, side);
  const place = placeOf(levels, side, level.price);
  removeAt(levels, place);
  if (place === levels.length) noteBest(book, side);
  book.spareLevels.push(level);
}

export function noteBest(book: Book, side: Side): void {
  const price = bestLevel(book, side)?.price ?? null;
  if (side === 'buy') book.bid = price;
  else book.offer = price;
}

/** The index of the worst level that is at `price` or better. */
function placeOf(levels: readonly Level[], side: Side, price: Cents): number {
  const sign = direction(side);
  let low = 0;
  for (let high = levels.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sign * (levels[middle] as Level).price < sign * price) low = middle + 1;
    else high = middle;
  }
  return low;
}

// `splice` allocates an array for its result, and these two run on every quote.
function insertAt(levels: Level[], index: number, level: Level): void {
  levels.push(level);
  for (let i = levels.length - 1; i > index; i--) levels[i] = levels[i - 1] as Level;
  levels[index] = level;
}

function removeAt(levels: Level[], index: number): void {
  for (let i = index + 1; i < levels.length; i++) levels[i - 1] = levels[i] as Level;
  levels.pop();
}
