import { SIDES, type HaltEvent, type HaltMessage } from '#market';
import { removeFromLevel } from './book/levels.js';
import { bookOf, isSeriesBook } from './book/markets.js';
import type { ClassMarket } from './class-market.js';
import type { Book, SeriesBook, StrategyBook } from './state.js';

/** Assumed (B9), all of it: the filings say nothing of halts. A message for a class is one for each of its series. */
export function enterHalt(hybrid: ClassMarket, message: HaltMessage): null {
  const { state } = hybrid;
  const { series } = message;
  const halted = message.type === 'halt';
  hybrid.emit(haltEventOf(message));
  if (series === null) state.halted = halted;
  for (const book of series === null ? state.books.values() : [bookOf(state, series)]) {
    book.halted = halted;
    hybrid.touch(book);
    if (halted) withdrawQuotes(book);
  }
  for (const auction of [...state.auctions.values()]) {
    if (!isStopped(auction.order.book)) continue;
    hybrid.assume('B9 halt');
    hybrid.mechanismOf(auction).halt(hybrid, auction);
  }
  return null;
}

export function haltEventOf({ type, ts, class: root, series }: HaltMessage): HaltEvent {
  return { type: type === 'halt' ? 'halted' : 'resumed', ts, class: root, series };
}

function withdrawQuotes(book: SeriesBook): void {
  for (const quote of book.quotes.values())
    for (const side of SIDES) if (quote[side].level) removeFromLevel(quote[side]);
}

function isStopped(book: Book): boolean {
  return isSeriesBook(book) ? book.halted : (book as StrategyBook).legs.some((leg) => leg.book.halted);
}
