import { type CarriedOrder, type Market, normalForm } from '#engine';
import {
  noLimit,
  opposite,
  parseSeries,
  reaches,
  type CancelMessage,
  type Day,
  type MessageOf,
  type Micros,
  type ResponseMessage,
  type TapeOrderEvent,
} from '#market';
import type { Tape } from '../tape.js';

export type OrderRequest = MessageOf<'order' | 'aim' | 'complex'>;

export interface KnownOrder extends Omit<CarriedOrder, 'qty' | 'place'> {
  /** `null` for one that was carried from an earlier day. */
  readonly message: OrderRequest | null;
  readonly enteredAt: Micros;
  /** As it came in. */
  readonly marketMet?: Market;
  qty: number;
  /** An order that is `off` the book may yet come to rest on it. */
  place: CarriedOrder['place'] | 'off' | 'auction';
}

/** The orders and responses that the exchange accepted, and what is left of each order. */
export class Orders {
  readonly responses = new Map<string, ResponseMessage>();
  private readonly orders = new Map<string, KnownOrder>();

  constructor(private readonly tape: Tape) {
    for (const order of tape.start.own.orders)
      this.orders.set(order.id, { ...order, message: null, enteredAt: -Infinity });
  }

  get(id: string): KnownOrder | undefined {
    return this.orders.get(id);
  }

  has(id: string): boolean {
    return this.orders.has(id) || this.responses.has(id);
  }

  /** The order that a party is, or responds for. */
  behind(party: string): KnownOrder | undefined {
    return this.orders.get(this.responses.get(party)?.forOrder ?? party);
  }

  accept(message: OrderRequest): KnownOrder {
    const { id, firm, origin, qty, ts } = message;
    const isManual = message.type === 'order' && message.manual;
    const marketMet = message.type === 'complex' ? undefined : this.tape.book.market(message.series);
    const terms = { id, firm, origin, qty, originalQty: qty, ...inNormalForm(message) };
    const order: KnownOrder = { ...terms, message, enteredAt: ts, marketMet, place: isManual ? 'par' : 'off' };
    this.responses.delete(id);
    this.orders.delete(id);
    this.orders.set(id, order);
    this.tape.emit(this.news('accepted', order, qty, ts));
    return order;
  }

  cancel({ id, qty: asked, ts }: CancelMessage): void {
    const order = this.orders.get(id);
    const qty = Math.min(asked ?? Infinity, order?.qty ?? 0);
    if (!order || qty <= 0) return;
    order.qty -= qty;
    this.tape.emit(this.news('cancelled', order, qty, ts));
  }

  /** A complex order's units are counted on its first leg. */
  fill(party: string, series: string | null, qty: number): void {
    const order = this.behind(party);
    if (!order) return;
    const leg = typeof order.instrument === 'string' ? null : order.instrument[0];
    if (!leg || leg.series === series) order.qty -= Math.ceil(qty / (leg?.ratio ?? 1));
  }

  /** Books what is left of a limit order that reaches neither the Exchange's price nor another's. */
  rest(order: KnownOrder, ts: Micros): void {
    const { message, instrument, side, price, qty, place } = order;
    if (place !== 'off' || qty <= 0 || price === null || !message) return;
    if (message.type === 'aim' || message.tif === 'ioc') return;
    if (typeof instrument === 'string') {
      const { nationalBid, nationalAsk } = this.tape.book.market(instrument);
      if (reaches(side, price, side === 'buy' ? nationalAsk : nationalBid)) return;
    }
    order.place = 'book';
    this.tape.emit({ ...this.news('booked', order, qty, ts), inferred: true });
  }

  /** The GTC orders that outlast the day. */
  carried(day: Day): CarriedOrder[] {
    return [...this.orders.values()]
      .filter(({ message, qty }) => qty > 0 && (!message || (message.type !== 'aim' && message.tif === 'gtc')))
      .filter(({ instrument }) => seriesIn(instrument).every((series) => parseSeries(series).expiry > day))
      .map(({ id, firm, origin, side, price, originalQty, qty, instrument, place }) => ({
        ...{ id, firm, origin, side, price, originalQty, qty, instrument },
        place: place === 'off' || place === 'auction' ? 'par' : place,
      }));
  }

  private news(type: TapeOrderEvent['type'], order: KnownOrder, qty: number, ts: Micros): TapeOrderEvent {
    const { id, firm, side, price, instrument } = order;
    const series = typeof instrument === 'string' ? instrument : null;
    return { type, ts, class: this.tape.start.class, series, id, firm, side, qty, price };
  }
}

export function limitOf({ side, price }: Pick<KnownOrder, 'side' | 'price'>): number {
  return price ?? noLimit(side);
}

function inNormalForm(message: OrderRequest): Pick<KnownOrder, 'instrument' | 'side' | 'price'> {
  if (message.type !== 'complex') return { instrument: message.series, side: message.side, price: message.price };
  const { side, price } = message;
  const { legs, reversed } = normalForm(message.legs);
  return { instrument: legs, side: reversed ? opposite(side) : side, price: reversed ? 0 - price : price };
}

function seriesIn(instrument: KnownOrder['instrument']): string[] {
  return typeof instrument === 'string' ? [instrument] : instrument.map(({ series }) => series);
}
