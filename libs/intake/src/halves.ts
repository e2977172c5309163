import {
  joinSides,
  onlySideOf,
  SIDES,
  tradeKey,
  type ExchangeTime,
  type Message,
  type RecordedAuctionMessage,
  type RecordedTradeMessage,
} from '#market';
import { FIELDS_OF, HALF_TYPES, PARTY_FIELDS, unknownField, type HalfType } from './fields/field-names.js';
import type { Fault, ReadRow, Values } from './formats/row.js';

/** What pairing needs of the sink that it serves. */
export interface HalvesOutlet {
  /** Gives the message, or why not. `rename` gives the name that a field has in the file's own row. */
  parse(row: ReadRow, rename: (field: string) => string): Message | Fault[];
  /** The rows that made it come with it. */
  use(message: Message, halves: readonly Half[]): void;
  setAside(kind: string, row: ReadRow, faults: readonly Fault[]): void;
  warn(message: string, line: number): void;
}

export interface Half {
  readonly type: HalfType;
  readonly row: ReadRow;
  readonly message: Message;
}

export function halfTypeOf({ type }: Values): HalfType | undefined {
  if (typeof type !== 'string' || type.length < 10) return undefined;
  const spelt = type.trim().toLowerCase();
  return HALF_TYPES.find((half) => half === spelt);
}

/** Pairs an auction's start row with its end row, and a trade's two sides, wherever in their file they stand. */
export class Halves {
  private readonly waiting = new Map<string, Half>();

  constructor(
    private readonly time: ExchangeTime,
    private readonly outlet: HalvesOutlet,
  ) {}

  take(type: HalfType, row: ReadRow): void {
    const message = this.read(type, row);
    if (Array.isArray(message)) {
      this.outlet.setAside(type, row, message);
      return;
    }
    const name = message.type === 'recorded_trade' ? tradeKey(message) : `\n${(message as RecordedAuctionMessage).id}`;
    const key = `${message.class} ${this.time.tradingDay(message.ts).day} ${name}`;
    const [half, other] = [{ type, row, message }, this.waiting.get(key)];
    if (!other) {
      this.waiting.set(key, half);
      return;
    }
    const whole = type === 'trade_side' ? tradeOf(other, half) : this.auctionOf(other, half);
    if (Array.isArray(whole)) this.outlet.setAside(type, row, whole);
    else {
      this.waiting.delete(key);
      this.outlet.use(whole, [other, half]);
    }
  }

  /** At the end of the file. One side is still a trade, and its other side may be in another file. */
  finish(): void {
    for (const half of this.waiting.values()) {
      const { type, row, message } = half;
      if (type === 'trade_side') {
        this.outlet.warn('a trade has a row for only one of its sides in this file', row.line);
        this.outlet.use(message, [half]);
      } else {
        const lacks = type === 'auction_start' ? 'auction_end' : 'auction_start';
        const why = `has no ${lacks} row in this file on the same day; both rows must be in one file`;
        this.outlet.setAside(type, row, [{ field: 'id', message: why }]);
      }
    }
    this.waiting.clear();
  }

  /** As a whole message, with stand-ins for what the other half will bring. */
  private read(type: HalfType, row: ReadRow): Message | Fault[] {
    const { values } = row;
    const has = (field: string): boolean => (values[field] ?? null) !== null;
    const faults = Object.keys(values)
      .filter((field) => has(field) && !FIELDS_OF[type].has(field))
      .map((field): Fault => ({ field, message: unknownField(field, type) }));
    if (faults.length > 0) return faults;
    if (type === 'trade_side') return this.readSide(row);
    const endedAt = row.ts === undefined ? values.ts : this.time.format(row.ts);
    const standIn = type === 'auction_start' ? { reason: 'timer' } : { mechanism: 'unknown' };
    const whole = { ...values, ...standIn, type: 'recorded_auction', endedAt };
    const read = this.outlet.parse({ ...row, values: whole }, (field) => field);
    return Array.isArray(read) ? read.filter(({ field }) => field !== 'endedAt') : read;
  }

  private readSide(row: ReadRow): Message | Fault[] {
    const { side: stated, ...values } = row.values;
    const side = SIDES.find((one) => typeof stated === 'string' && one === stated.trim().toLowerCase());
    if (!side) return [{ field: 'side', message: 'must be buy or sell' }];
    const missing = ['id', 'tradeId'].filter((field) => (values[field] ?? null) === null);
    if (missing.length > 0) return missing.map((field) => ({ field, message: 'is missing' }));
    const names = [['id', side], ...Object.entries(PARTY_FIELDS).map(([fact, own]) => [own, side + fact])];
    const renamed = Object.entries(values).map(([field, value]): [string, unknown] => [
      names.find(([own]) => own === field)?.[1] ?? field,
      value,
    ]);
    return this.outlet.parse(
      { ...row, values: { ...Object.fromEntries(renamed), type: 'recorded_trade' } },
      (field) => names.find(([, whole]) => whole === field)?.[0] ?? field,
    );
  }

  /** The two rows are read again as one, so that what holds of a whole row holds of them. */
  private auctionOf(first: Half, second: Half): Message | Fault[] {
    if (first.type === second.type)
      return [{ field: 'id', message: `line ${first.row.line} is already this auction's ${first.type}` }];
    const [start, end] = first.type === 'auction_start' ? [first, second] : [second, first];
    const filled = ({ row }: Half): Values =>
      Object.fromEntries(Object.entries(row.values).filter(([, one]) => (one ?? null) !== null));
    const { reason, endedBy, lockedAt } = end.row.values;
    // The NBBO in an end row is not the one at the start.
    const values = {
      ...filled(end),
      nationalBid: null,
      nationalAsk: null,
      ...filled(start),
      reason,
      endedBy,
      lockedAt,
    };
    return this.outlet.parse(
      { ...start.row, values: { ...values, type: 'recorded_auction', endedAt: this.time.format(end.message.ts) } },
      (field) => (field === 'endedAt' ? `the time of line ${end.row.line}` : field),
    );
  }
}

function tradeOf(first: Half, second: Half): Message | Fault[] {
  const [one, other] = [first.message, second.message] as [RecordedTradeMessage, RecordedTradeMessage];
  const whole = joinSides(one, other);
  if (whole) return whole;
  const field = onlySideOf(one) === onlySideOf(other) ? 'side' : one.price === other.price ? 'qty' : 'price';
  const how = field === 'side' ? 'is the same as' : 'differs from';
  return [{ field, message: `${how} that of line ${first.row.line}, which has the same tradeId` }];
}
