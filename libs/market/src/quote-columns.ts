import type { AwayMessage, Message, QuoteMessage } from './messages.js';

/** In the column of firms, for an away price. */
export const NO_FIRM = -1;

/** Quotes and away prices with no object for each. It is plain data, so it can go to another thread. */
export interface QuoteColumns {
  count: number;
  /** The series and the firms, which their columns give by their places here. */
  readonly names: string[];
  readonly ts: Float64Array;
  readonly seq: Float64Array;
  readonly line: Float64Array;
  readonly series: Int32Array;
  readonly firm: Int32Array;
  /** A price is 0 where its side is withdrawn. */
  readonly bid: Int32Array;
  readonly bidSize: Int32Array;
  readonly ask: Int32Array;
  readonly askSize: Int32Array;
  /** Its place among the rows or the lines that it came with, from 0. */
  readonly place: Int32Array;
}

const WIDE = ['ts', 'seq', 'line'] as const;
const NARROW = ['series', 'firm', 'bid', 'bidSize', 'ask', 'askSize', 'place'] as const;

/** With room for so many, and with what `from` holds. */
export function quoteColumns(room: number, from?: QuoteColumns): QuoteColumns {
  const memory = new ArrayBuffer(room * (8 * WIDE.length + 4 * NARROW.length));
  const wide = (index: number): Float64Array => new Float64Array(memory, room * 8 * index, room);
  const narrow = (index: number): Int32Array => new Int32Array(memory, room * (8 * WIDE.length + 4 * index), room);
  const columns = {
    count: from?.count ?? 0,
    names: from?.names ?? [],
    ts: wide(0),
    seq: wide(1),
    line: wide(2),
    series: narrow(0),
    firm: narrow(1),
    bid: narrow(2),
    bidSize: narrow(3),
    ask: narrow(4),
    askSize: narrow(5),
    place: narrow(6),
  };
  if (from) for (const name of [...WIDE, ...NARROW]) columns[name].set(from[name].subarray(0, from.count));
  return columns;
}

/** Whether the columns can hold all of it. */
export function isPlainQuote(message: Message): message is QuoteMessage | AwayMessage {
  return message.type === 'away' || (message.type === 'quote' && message.refused === undefined);
}

/** Everything but its names and its place. `from` and `to` may be the same. */
export function copyQuote(from: QuoteColumns, at: number, to: QuoteColumns, into: number): void {
  to.ts[into] = from.ts[at] as number;
  to.seq[into] = from.seq[at] as number;
  to.line[into] = from.line[at] as number;
  to.bid[into] = from.bid[at] as number;
  to.bidSize[into] = from.bidSize[at] as number;
  to.ask[into] = from.ask[at] as number;
  to.askSize[into] = from.askSize[at] as number;
}

export function quoteAt(quotes: QuoteColumns, at: number, source: number, root: string): QuoteMessage | AwayMessage {
  const ts = quotes.ts[at] as number;
  const seq = small(quotes.seq[at] as number);
  const line = small(quotes.line[at] as number);
  const series = quotes.names[quotes.series[at] as number] as string;
  const bid = (quotes.bid[at] as number) || null;
  const bidSize = quotes.bidSize[at] as number;
  const ask = (quotes.ask[at] as number) || null;
  const askSize = quotes.askSize[at] as number;
  if (quotes.firm[at] === NO_FIRM)
    return { type: 'away', ts, seq, source, line, class: root, series, bid, bidSize, ask, askSize };
  const firm = quotes.names[quotes.firm[at] as number] as string;
  return { type: 'quote', ts, seq, source, line, class: root, series, firm, bid, bidSize, ask, askSize };
}

/** The same number. Once one from a column of doubles is in a field, V8 gives that field a box in every message. */
function small(value: number): number {
  return value < 2 ** 31 ? value | 0 : value;
}

/** Quotes of any classes, as a file's reader gives them. */
export interface ReadQuotes {
  readonly columns: QuoteColumns;
  /** The class of each series, by its place in `names`. */
  readonly classes: readonly string[];
}
