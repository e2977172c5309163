import { sumOf } from '#base';
import { strategyName } from '#engine';
import {
  type ComplexTradeEvent,
  CORRECTED,
  type Message,
  type MessageRef,
  refOf,
  SIDES,
  type TapeEvent,
  type TapeOrderEvent,
  type TapeStart,
  type TapeTrade,
} from '#market';
import { type DayStart, ENDED_WITHIN, type View } from '#tape';
import { legsIn } from './watched-market.js';

export type Trade = TapeTrade | ComplexTradeEvent;

/** One thing that happened to an order. */
export interface Step {
  readonly event: Trade | TapeOrderEvent | Extract<TapeEvent, { type: 'routed' }>;
  readonly cause: MessageRef | null;
  /** Whether it came before the auction began. */
  readonly isEarly: boolean;
  /** The name that the order traded under, which may be that of a response for it. */
  readonly party: string;
  /** A record has no net trade, so the legs' trades of one instant make one step. */
  readonly legs: TapeTrade[];
  qty: number;
}

/** An order or a response. */
export interface KnownOrder {
  readonly id: string;
  readonly firm: string | null;
  /** A series or a strategy; `null` for a response, or where a record does not say. */
  readonly instrument: string | null;
  readonly qty: number | null;
  /** Of a response. */
  readonly auction?: string;
  readonly forOrder?: string | null;
  /** Kept only for the auction's own orders. */
  steps?: Step[];
  left: number;
}

/** Follows whose each order and response is and how much it has left, and all that happens to the auction's own orders. */
export class KnownOrders implements View {
  /** Orders that came to a running COA on its own side, and were not placed elsewhere. */
  readonly joined: KnownOrder[] = [];
  private readonly known = new Map<string, KnownOrder>();
  private readonly ownSteps: Step[] = [];
  private readonly isRecord: boolean;
  private stage: 'early' | 'running' | 'over' = 'early';
  private events: TapeEvent[] = [];
  /** What a response's id named before it came, in case it is rejected. */
  private replaced: KnownOrder | undefined;

  constructor(
    day: DayStart,
    private readonly start: TapeStart,
  ) {
    for (const { id, firm, qty, originalQty, instrument } of day.own.orders) {
      const name = typeof instrument === 'string' ? instrument : strategyName(instrument);
      this.known.set(id, { id, firm, instrument: name, qty: originalQty, left: qty });
    }
    // A record may have no message for it.
    const { auction: id, firm, orderQty: qty, series, strategy } = start;
    this.known.set(id, { id, firm, instrument: series ?? strategy, qty, left: qty ?? 0, steps: this.ownSteps });
    this.isRecord = start.row !== undefined;
  }

  get(id: string): KnownOrder | undefined {
    return this.known.get(id);
  }

  get auctioned(): KnownOrder {
    const { auction: id, firm, orderQty: qty, series, strategy } = this.start;
    return { id, firm, instrument: series ?? strategy, qty, left: this.get(id)?.left ?? 0, steps: this.ownSteps };
  }

  /** Nothing more can happen to the auction's own orders. */
  get areSettled(): boolean {
    return [this.auctioned, ...this.joined].every(({ left }) => left <= 0);
  }

  before(message: Message): void {
    this.events = [];
    if (message.type !== 'response') return;
    const { id, firm, qty, auction, forOrder } = message;
    this.replaced = this.known.get(id);
    this.known.set(id, { id, firm, instrument: null, qty, auction, forOrder, left: qty });
  }

  event(event: TapeEvent, cause: Message | null): void {
    this.events.push(event);
    switch (event.type) {
      case 'auction_started':
      case 'auction_ended':
        if (event.auction === this.start.auction) this.stage = event.type === 'auction_started' ? 'running' : 'over';
        return;
      case 'rejected':
        if (cause?.type === 'response' && this.replaced) this.known.set(cause.id, this.replaced);
        else if (cause?.type === 'response') this.known.delete(cause.id);
        return;
      case 'accepted':
        this.accept(event, cause);
        return;
      case 'trade':
      case 'complex_trade':
        if (event.basis !== CORRECTED) for (const side of SIDES) this.trade(event, event[side], cause);
        return;
      case 'booked':
      case 'routed':
      case 'cancelled':
      case 'lapsed':
      case 'linkage_fill': {
        const order = this.known.get(event.id);
        if (order && event.type !== 'booked' && event.type !== 'routed') order.left -= event.qty;
        order?.steps?.push(this.stepOf(event, event.id, event.qty, cause));
        return;
      }
      default:
    }
  }

  after(message: Message): void {
    const order = 'id' in message ? this.known.get(message.id) : undefined;
    if (!order || this.events.some(({ type }) => type === 'rejected')) return;
    // A record has no event for the cancel of a response.
    if (message.type === 'cancel' && order.auction !== undefined)
      order.left -= Math.min(message.qty ?? Infinity, order.left);
    const mayHaveJoined = message.type === 'complex' && order.id !== this.start.auction && this.stage === 'running';
    if (mayHaveJoined && order.steps && (this.isRecord || order.steps.length === 0)) this.joined.push(order);
  }

  private accept({ id, firm, qty, series, side }: TapeOrderEvent, cause: Message | null): void {
    const { start } = this;
    const instrument = cause?.type === 'complex' ? strategyName(cause.legs) : series;
    const mayJoin = this.stage === 'running' && instrument === start.strategy && side === start.side;
    const steps = id === start.auction ? this.ownSteps : mayJoin ? [] : undefined;
    this.known.set(id, { id, firm, instrument, qty, left: qty, steps });
  }

  private trade(trade: Trade, party: string, cause: Message | null): void {
    const named = this.known.get(party);
    for (const order of [named, this.known.get(named?.forOrder ?? '')]) {
      if (!order) continue;
      if (order.auction !== undefined) order.left -= this.isInOwnUnits(trade, order) ? trade.qty : 0;
      else if (trade.type === 'complex_trade' || trade.series === order.instrument) {
        order.left -= trade.qty;
        order.steps?.push(this.stepOf(trade, party, trade.qty, cause));
      } else if (this.isRecord) this.tradeLeg(trade, order, cause);
    }
  }

  private isInOwnUnits(trade: Trade, response: KnownOrder): boolean {
    return trade.type === 'complex_trade' || trade.series === this.known.get(response.auction ?? '')?.instrument;
  }

  /** Units are counted on the first leg, as the report counts them. */
  private tradeLeg(trade: TapeTrade, order: KnownOrder, cause: Message | null): void {
    const [first] = legsIn(order.instrument);
    if (!first) return;
    if (trade.series === first.series) order.left -= trade.qty / first.ratio;
    // Thirds do not add up exactly.
    order.left = Math.round(order.left * first.ratio) / first.ratio;
    const last = order.steps?.at(-1);
    const lastLeg = last?.legs.at(-1);
    const isSame = lastLeg && lastLeg.auction === trade.auction && trade.ts - lastLeg.ts <= ENDED_WITHIN;
    const step = last && isSame ? last : this.stepOf(trade, order.id, 0, cause);
    if (step !== last) order.steps?.push(step);
    step.legs.push(trade);
    step.qty = Math.ceil(sumOf(step.legs, ({ series, qty }) => (series === first.series ? qty : 0)) / first.ratio);
  }

  private stepOf(event: Step['event'], party: string, qty: number, cause: Message | null): Step {
    const { ts } = this.start;
    const row = 'row' in event ? event.row : undefined;
    const isEarly = event.ts < ts || (event.ts === ts && this.stage === 'early');
    return { event, party, qty, isEarly, cause: row ?? (cause && refOf(cause)), legs: [] };
  }
}
