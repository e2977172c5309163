import { detached, isRefused, memoize, type Message, type MessageOf, type MessageType } from '#market';
import { NULL, numberOf, textOf, toCell } from './copy-text.js';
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
/** The select list that `decodeMessage` reads. */
export const MESSAGE_ROW = ['import_id', 'line', ...LAYOUT.columns].join(', ');

const ORDER = ['firm', 'id', 'side', 'qty', 'price', 'origin', 'account'] as const;

/** The columns that each type fills, besides those of the envelope. Its other fields are in `detail`. */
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
    recorded_trade: ['series', 'qty', 'price'],
  };

const AFTER_QUOTE = `\t${NULL}`.repeat(LAYOUT.columns.length - LAYOUT.fields.indexOf('id'));

export function encodeMessage(message: Message): string {
  if ((message.type !== 'quote' && message.type !== 'away') || isRefused(message)) return LAYOUT.encode(message);
  // Most messages are quotes, which are worth writing out by hand.
  const { ts, seq, type, series, bid, bidSize, ask, askSize } = message;
  const firm = type === 'quote' ? toCell(message.firm) : NULL;
  const sides = `${bid ?? NULL}\t${bidSize}\t${ask ?? NULL}\t${askSize}`;
  return `${ts}\t${seq}\t${type}\t${message.class}\t${series}\t${firm}\t${sides}${AFTER_QUOTE}`;
}

/** Names that come again and again share one string, which also makes them quick to look up. */
const shared: (text: string) => string = memoize(detached);

/** Cells of `import_id`, `line` and then the content columns. */
const FIRST_CONTENT_CELL = 2;
const AT = Object.fromEntries(LAYOUT.fields.map((field, index) => [field, FIRST_CONTENT_CELL + index])) as Record<
  Field,
  number
>;
const DETAIL_AT = FIRST_CONTENT_CELL + LAYOUT.fields.length;

export function decodeMessage(row: string): Message {
  const cells = row.split('\t');
  const cell = (index: number): string => cells[index] ?? NULL;
  const [source, line, ts, seq] = [Number(cell(0)), Number(cell(1)), Number(cell(AT.ts)), Number(cell(AT.seq))];
  const type = shared(cell(AT.type)) as MessageType;
  const root = shared(cell(AT.class));
  if (type === 'quote' || type === 'away') {
    const series = shared(cell(AT.series));
    const [bid, bidSize] = [numberOf(cell(AT.bid)), Number(cell(AT.bidSize))];
    const [ask, askSize] = [numberOf(cell(AT.ask)), Number(cell(AT.askSize))];
    if (type === 'away') return { type, ts, seq, source, line, class: root, series, bid, bidSize, ask, askSize };
    const firm = shared(textOf(cell(AT.firm)) ?? '');
    const quote = { type, ts, seq, source, line, class: root, series, firm, bid, bidSize, ask, askSize };
    return cell(DETAIL_AT) === NULL ? quote : withDetail(quote, cell(DETAIL_AT));
  }
  const message: Record<string, unknown> = { type, ts, seq, source, line, class: root };
  for (const field of COLUMNS_OF[type]) message[field] = valueOf(field, cell(AT[field]));
  return withDetail(message, cell(DETAIL_AT));
}

function withDetail(columns: object, detail: string): Message {
  return Object.assign(columns, JSON.parse(textOf(detail) ?? '{}')) as Message;
}

function valueOf(field: Field, cell: string): string | number | null {
  if (field === 'qty' || field === 'price') return numberOf(cell);
  const text = textOf(cell);
  if (text === null) return null;
  return field === 'id' || field === 'account' || field === 'auction' ? detached(text) : shared(text);
}

/** The content part of a row that `decodeMessage` reads. */
export function contentOf(row: string): string {
  return row.slice(row.indexOf('\t', row.indexOf('\t') + 1) + 1);
}
