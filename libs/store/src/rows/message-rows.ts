import { detached, memoize } from '#base';
import {
  type AwayMessage,
  type QuoteMessage,
  type Day,
  type ExchangeTime,
  type Message,
  type MessageOf,
  type MessageType,
} from '#market';
import { cellBytes, rowText, type CopyBytes } from './copy-bytes.js';
import { Cells, NULL } from './copy-text.js';
import { RowLayout } from './row-layout.js';

const COLUMNS = {
  ts: 'ts_micros',
  seq: 'seq',
  type: 'type',
  class: 'class',
  series: 'series',
  firm: 'firm',
  bid: 'bid_cents',
  bidSize: 'bid_size',
  ask: 'ask_cents',
  askSize: 'ask_size',
  id: 'id',
  side: 'side',
  qty: 'qty',
  price: 'price_cents',
  origin: 'origin',
  account: 'account',
  tif: 'tif',
  auction: 'auction',
} as const;

type Field = keyof typeof COLUMNS;

const LAYOUT = new RowLayout(COLUMNS, ['source', 'line']);

/** A message's content: everything but where it came from. */
export const MESSAGE_CONTENT_COLUMNS = LAYOUT.columns;
export const MESSAGE_COLUMNS = ['import_id', 'trading_day', 'position', 'line', ...MESSAGE_CONTENT_COLUMNS];
/** The select list that `decodeMessage` reads. */
export const MESSAGE_ROW = ['import_id', 'line', ...LAYOUT.columns].join(', ');

const ORDER = ['firm', 'id', 'side', 'qty', 'price', 'origin', 'account'] as const;

/** The columns that each type always has, besides those of the envelope. A field with no column is in `detail`. */
const COLUMNS_OF: { readonly [T in Exclude<MessageType, 'quote' | 'away'>]: readonly (Field & keyof MessageOf<T>)[] } =
  {
    class: [],
    firm: ['firm'],
    order: ['series', ...ORDER, 'tif'],
    aim: ['series', ...ORDER],
    complex: [...ORDER, 'tif'],
    response: ['series', 'firm', 'id', 'side', 'qty', 'price', 'origin', 'auction'],
    cancel: ['series', 'firm', 'id', 'qty'],
    routed_fill: ['series', 'id', 'qty', 'price'],
    halt: ['series'],
    resume: ['series'],
    recorded_auction: ['series', 'id'],
    recorded_trade: ['series', 'qty', 'price'],
    recorded_bust: ['series', 'qty', 'price'],
  };

const AFTER_QUOTE = `\t${NULL}`.repeat(LAYOUT.columns.length - LAYOUT.fields.indexOf('id'));

const END_OF_QUOTE = Buffer.from(`${AFTER_QUOTE.slice(1)}\n`);
const [QUOTE, AWAY] = [cellBytes('quote'), cellBytes('away')];

export function encodeMessage(message: Message): string {
  return rowText((out) => {
    LAYOUT.write(out, message);
  });
}

/** A message's row from its line on. */
export function writeMessage(out: CopyBytes, message: Message): void {
  out.integer(message.line);
  LAYOUT.write(out, message);
}

/** What `encodeMessage` gives for a plain quote, and a line end. The names come as cells, with no firm for an away price. */
export function writeQuote(
  out: CopyBytes,
  { ts, seq, bid, bidSize, ask, askSize }: Pick<AwayMessage, 'ts' | 'seq' | 'bid' | 'bidSize' | 'ask' | 'askSize'>,
  root: Buffer,
  series: Buffer,
  firm: Buffer | undefined,
): void {
  out.integer(ts);
  out.integer(seq);
  out.copy(firm ? QUOTE : AWAY);
  out.copy(root);
  out.copy(series);
  if (firm) out.copy(firm);
  else out.nothing();
  if (bid) out.integer(bid);
  else out.nothing();
  out.integer(bidSize);
  if (ask) out.integer(ask);
  else out.nothing();
  out.integer(askSize);
  out.copy(END_OF_QUOTE);
}

/** Of a row with all of `MESSAGE_COLUMNS`. */
export function isQuoteRow(row: string): boolean {
  return row.endsWith(AFTER_QUOTE) && /^([^\t]*\t){6}(quote|away)\t/.test(row);
}

export function writeQuoteMessage(out: CopyBytes, quote: QuoteMessage | AwayMessage): void {
  const firm = quote.type === 'quote' ? cellBytes(quote.firm) : undefined;
  writeQuote(out, quote, cellBytes(quote.class), cellBytes(quote.series), firm);
}

/** The row that `decodeMessage` reads, for a message that is not stored. */
export function messageRow(message: Message, importId: number): string {
  return `${importId}\t${message.line}\t${encodeMessage(message)}`;
}

/** A bust belongs to its trade's day, however late it comes. */
export function dayOfMessage(message: Message, time: ExchangeTime): Day {
  return message.type === 'recorded_bust' ? message.tradeDay : time.tradingDay(message.ts).day;
}

/** Names that come again and again share one string, which also makes them quick to look up. */
export const shared: (text: string) => string = memoize(detached);

const MAY_BE_ABSENT = ['firm', 'side', 'qty', 'auction'] as const;
const AFTER_SIDES = LAYOUT.fields.slice(LAYOUT.fields.indexOf('id')) as Field[];

/** Reads `MESSAGE_ROW`, in the order of `COLUMNS`. */
export function decodeMessage(row: string): Message {
  const cells = new Cells(row);
  const source = cells.integer() ?? 0;
  const line = cells.integer() ?? 0;
  const ts = cells.integer() ?? 0;
  const seq = cells.integer() ?? 0;
  const type = nameIn(cells) as MessageType;
  const root = nameIn(cells);
  const series = nameIn(cells);
  const firm = nameIn(cells);
  const bid = cells.integer();
  const bidSize = cells.integer();
  const ask = cells.integer();
  const askSize = cells.integer();
  if (type === 'away')
    return { type, ts, seq, source, line, class: root, series, bid, bidSize, ask, askSize } as Message;
  if (type === 'quote') {
    const quote = { type, ts, seq, source, line, class: root, series, firm, bid, bidSize, ask, askSize };
    return row.endsWith(AFTER_QUOTE)
      ? (quote as Message)
      : withDetail(quote, new Cells(row.slice(row.lastIndexOf('\t') + 1)));
  }
  const values: Partial<Record<Field, unknown>> = { series, firm };
  for (const field of AFTER_SIDES) values[field] = valueOf(field, cells);
  const message: Record<string, unknown> = { type, ts, seq, source, line, class: root };
  for (const field of COLUMNS_OF[type]) message[field] = values[field];
  // A recorded row's optional fields are absent where it has none.
  for (const field of MAY_BE_ABSENT) if (values[field] !== null) message[field] = values[field];
  return withDetail(message, cells);
}

function nameIn(cells: Cells): string | null {
  const text = cells.text();
  return text === null ? null : shared(text);
}

function valueOf(field: Field, cells: Cells): string | number | null {
  if (field === 'qty' || field === 'price') return cells.integer();
  return field === 'id' || field === 'account' || field === 'auction' ? detached(cells.text()) : nameIn(cells);
}

function withDetail(columns: object, cells: Cells): Message {
  const detail = cells.text();
  return (detail === null ? columns : Object.assign(columns, JSON.parse(detail))) as Message;
}

/** The content part of a row that `decodeMessage` reads. */
export function contentOf(row: string): string {
  return row.slice(row.indexOf('\t', row.indexOf('\t') + 1) + 1);
}
