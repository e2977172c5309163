import type { ThreadWork } from '#base';
import {
  copyQuote,
  isPlainQuote,
  NO_FIRM,
  quoteColumns,
  type Day,
  type Message,
  type Micros,
  type QuoteColumns,
} from '#market';
import { marksOf } from '../ledger/block-chain.js';
import { cellBytes, CopyBytes, LINE_END } from '../rows/copy-bytes.js';
import { writeMessage, writeQuote } from '../rows/message-rows.js';
import { packQuotes } from './quote-format.js';

/** Where a block of messages stands. */
export interface BlockPlace {
  readonly importId: number;
  readonly day: Day;
  readonly class: string;
  readonly firstPosition: number;
}

/** A block's messages. Those that stay rows take the places that the quotes leave, and each runs from its line on. */
export interface BlockContent extends BlockPlace {
  readonly quotes: QuoteColumns;
  readonly rows: Uint8Array;
  readonly rowCount: number;
}

const FIRST_ROOM = 32;

/** The messages of one class and day, on their way into a block. */
export class OpenBlock {
  private quotes = quoteColumns(FIRST_ROOM);
  private readonly rows = new CopyBytes(0);
  private rowCount = 0;
  firstLine = Infinity;
  lastLine = -Infinity;
  hasRecordedTrades = false;
  private readonly places = new Map<string, number>();

  get length(): number {
    return this.quotes.count + this.rowCount;
  }

  close(): Omit<BlockContent, keyof BlockPlace> {
    return { quotes: this.quotes, rows: this.rows.take(), rowCount: this.rowCount };
  }

  /** `row` is its stored text from its line on, if it has been stored before. */
  add(message: Message, row?: string): void {
    if (!isPlainQuote(message)) {
      if (row === undefined) writeMessage(this.rows, message);
      else this.rows.text(row);
      this.rowCount += 1;
      this.hasRecordedTrades ||= message.type === 'recorded_trade';
      this.reach(message.line);
      return;
    }
    const at = this.next(message.series, message.type === 'quote' ? message.firm : undefined, message.line);
    const { quotes } = this;
    quotes.ts[at] = message.ts;
    quotes.seq[at] = message.seq;
    quotes.line[at] = message.line;
    quotes.bid[at] = message.bid ?? 0;
    quotes.bidSize[at] = message.bidSize;
    quotes.ask[at] = message.ask ?? 0;
    quotes.askSize[at] = message.askSize;
  }

  addQuote(from: QuoteColumns, at: number): void {
    const firm = from.firm[at] as number;
    const series = from.names[from.series[at] as number] as string;
    const into = this.next(series, firm === NO_FIRM ? undefined : from.names[firm], from.line[at] as number);
    copyQuote(from, at, this.quotes, into);
  }

  private next(series: string, firm: string | undefined, line: number): number {
    const { count, ts } = this.quotes;
    const quotes = (this.quotes = count < ts.length ? this.quotes : quoteColumns(4 * count, this.quotes));
    quotes.place[count] = this.length;
    quotes.series[count] = this.placeOf(series);
    quotes.firm[count] = firm === undefined ? NO_FIRM : this.placeOf(firm);
    this.reach(line);
    return quotes.count++;
  }

  private placeOf(name: string): number {
    let place = this.places.get(name);
    if (place === undefined) this.places.set(name, (place = this.quotes.names.push(name) - 1));
    return place;
  }

  private reach(line: number): void {
    if (line < this.firstLine) this.firstLine = line;
    if (line > this.lastLine) this.lastLine = line;
  }
}

/** A block of messages as it is stored. */
export interface PackedMessages {
  /** All of its rows as COPY would print them, which is what the ledger seals. */
  readonly bytes: Uint8Array;
  /** Of those that stay rows, since a mark would add nearly half to a quote's size. */
  readonly marks: string;
  readonly rows: Uint8Array;
  readonly rowCount: number;
  readonly quotes: Uint8Array;
  readonly firstMicros: Micros | null;
}

const BYTES_IN_ROW = 144;

export const PACK_MESSAGES: ThreadWork<BlockContent, PackedMessages> = {
  module: import.meta.url,
  name: 'PACK_MESSAGES',
  run(content) {
    const { quotes, rows, rowCount } = content;
    const length = quotes.count + rowCount;
    const text = new BlockText(content, quotes, length);
    const staying = new CopyBytes(2 * rows.length);
    for (let place = 0, next = 0, from = 0; place < length; place++) {
      if (next < quotes.count && quotes.place[next] === place) text.writeQuote(next++);
      else {
        const start = text.beginRow(place);
        text.out.copyPart(rows, from, (from = rows.indexOf(LINE_END, from) + 1));
        staying.copy(text.out.since(start));
      }
    }
    const [bytes, stayed] = [text.out.take(), staying.take()];
    const packed = { quotes: packQuotes(quotes), firstMicros: firstMicrosOf(quotes) };
    return { bytes, marks: marksOf(stayed, rowCount), rows: stayed, rowCount, ...packed };
  },
};

export function firstMicrosOf({ count, ts }: QuoteColumns): Micros | null {
  return count === 0 ? null : Math.min(...ts.subarray(0, count));
}

/** The rows that a block's quotes stand for, without their line ends. */
export function quoteRows(place: BlockPlace, quotes: QuoteColumns): string[] {
  const text = new BlockText(place, quotes, quotes.count);
  for (let at = 0; at < quotes.count; at++) text.writeQuote(at);
  return text.out.take().toString().split('\n').slice(0, -1);
}

class BlockText {
  readonly out: CopyBytes;
  private readonly owner: Buffer;
  private readonly root: Buffer;
  private readonly names: Buffer[];
  private readonly values = { ts: 0, seq: 0, bid: 0, bidSize: 0, ask: 0, askSize: 0 };

  constructor(
    private readonly place: BlockPlace,
    private readonly quotes: QuoteColumns,
    rows: number,
  ) {
    this.out = new CopyBytes(rows * BYTES_IN_ROW);
    this.owner = Buffer.from(`${place.importId}\t${place.day}\t`);
    this.root = cellBytes(place.class);
    this.names = quotes.names.map(cellBytes);
  }

  /** Gives where the row starts. */
  beginRow(place: number): number {
    const start = this.out.length;
    this.out.copy(this.owner);
    this.out.integer(this.place.firstPosition + place);
    return start;
  }

  writeQuote(at: number): void {
    const { out, quotes, names, values } = this;
    const firm = quotes.firm[at] as number;
    this.beginRow(quotes.place[at] as number);
    out.integer(quotes.line[at] as number);
    values.ts = quotes.ts[at] as number;
    values.seq = quotes.seq[at] as number;
    values.bid = quotes.bid[at] as number;
    values.bidSize = quotes.bidSize[at] as number;
    values.ask = quotes.ask[at] as number;
    values.askSize = quotes.askSize[at] as number;
    writeQuote(
      out,
      values,
      this.root,
      names[quotes.series[at] as number] as Buffer,
      firm === NO_FIRM ? undefined : names[firm],
    );
  }
}
