import type { AwayMessage, QuoteMessage } from '#market';
import type { ClassEngine } from './class-engine.js';
import type { FirmQuote, SeriesBook } from './state.js';

/** Where the prices of one series go, and those of one firm in it. */
export interface Listing {
  readonly root: string;
  readonly engine: ClassEngine;
  readonly book: SeriesBook;
}

export interface QuoteListing extends Listing, FirmQuote {}

/** An object finds a key by its address, where a `Map` reads each key that it passes. */
type Table<T> = Record<string, T | undefined>;

const newTable = <T>(): Table<T> => Object.create(null) as Table<T>;

/**
 * Nearly all messages are quotes and away prices. This leads from one straight to what it changes, where the state
 * takes a look-up each for class, series, appointment and quote. It holds for one day, and until a firm changes.
 */
export class Listings {
  /** By series. */
  private readonly aways = newTable<Listing>();
  /** By firm and series. */
  private readonly quotes = newTable<Table<QuoteListing>>();

  ofAway({ class: root, series }: AwayMessage): Listing | null {
    const listing = this.aways[series];
    return listing?.root === root ? listing : null;
  }

  /** Only an appointed firm has one. */
  ofQuote({ class: root, series, firm }: QuoteMessage): QuoteListing | null {
    const listing = this.quotes[firm]?.[series];
    return listing?.root === root ? listing : null;
  }

  /** Notes where a message has just gone. */
  add(engine: ClassEngine, message: QuoteMessage | AwayMessage): void {
    const { class: root, series } = message;
    const { books, firms } = engine.state;
    const book = books.get(series);
    if (!book) return;
    if (message.type === 'away') {
      this.aways[series] = { root, engine, book };
      return;
    }
    const quote = book.quotes.get(message.firm);
    if (!quote || !firms.get(message.firm)?.appointed) return;
    (this.quotes[message.firm] ??= newTable())[series] = { root, engine, book, buy: quote.buy, sell: quote.sell };
  }
}
