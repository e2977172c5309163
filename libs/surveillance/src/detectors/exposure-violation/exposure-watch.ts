import {
  type Cents,
  CORRECTED,
  type Envelope,
  type Micros,
  MICROS_PER_MS,
  onSide,
  opposite,
  refOf,
  type Side,
  SIDES,
  type TapeEvent,
  type TapeTrade,
} from '#market';
import { mostInAnyRulebook, numbersOf } from '#rules';
import type { Step, Watch, WatchedDay } from '../../watches/watched-day.js';

export const UNEXPOSED = 'unexposed';
/** Trades of the group's customers' orders, outside AIM, within the time of exposure. */
export const CUSTOMER_TRADES = 'customer-trades';

export interface UnexposedFacts {
  readonly order: string;
  readonly principal: string;
  readonly qty: number;
  readonly price: Cents;
  readonly exposedMs: number;
  /** How long the firm had been bidding or offering when the order came; negative if it began later. */
  readonly standingMs: number;
}

/** An order exposed for just under the time may meet a bid that had stood for just under it. */
const KEEP_FOR = 2 * mostInAnyRulebook('exposureMs') * MICROS_PER_MS;

interface Arrival {
  readonly since: Micros;
  readonly isCustomer: boolean;
  readonly message: Pick<Envelope, 'source' | 'line'> | null;
}

/** 6.45A.01: finds a firm trading as principal with its customer's order before either has stood for the rulebook's time. */
export class ExposureWatch implements Watch {
  /** The orders and responses of the last few seconds, oldest first. Anything older has stood long enough. */
  private readonly arrivals = new Map<string, Arrival>();
  private readonly inAim = new Set<string>();

  constructor(private readonly day: WatchedDay) {}

  event(event: TapeEvent, step: Step | null): void {
    const message = step?.message;
    if (event.type === 'accepted' && message && 'origin' in message) {
      this.arrive(event.id, { since: event.ts, isCustomer: message.origin === 'customer', message });
    } else if (event.type === 'auction_started' && event.mechanism === 'aim') {
      this.inAim.add(event.auction);
    } else if (event.type === 'trade' && event.basis !== CORRECTED && !this.inAim.has(event.auction ?? '')) {
      for (const side of SIDES) this.test(event, side, step);
    }
  }

  stepped({ message, rejected }: Step): void {
    if (message.type !== 'response' || rejected) return;
    const represented = message.forOrder === null ? null : (this.arrivals.get(message.forOrder) ?? LONG_STANDING);
    this.arrive(message.id, represented ?? { since: message.ts, isCustomer: message.origin === 'customer', message });
  }

  private arrive(id: string, arrival: Arrival): void {
    this.arrivals.delete(id);
    this.arrivals.set(id, arrival);
    for (const [oldest, { since }] of this.arrivals) {
      if (since >= arrival.since - KEEP_FOR) break;
      this.arrivals.delete(oldest);
    }
  }

  /** With the customer on `side`. */
  private test(trade: TapeTrade, side: Side, step: Step | null): void {
    const order = this.arrivals.get(onSide(trade, side));
    if (!order?.isCustomer) return;
    const { ts, qty, price, series, buyFirm: firm, sellFirm, auction } = trade;
    const exposure = numbersOf(this.day.settings).exposureMs * MICROS_PER_MS;
    const customersFirm = side === 'buy' ? firm : sellFirm;
    if (ts - order.since >= exposure || customersFirm === null) return;
    const group = this.day.groupOf(customersFirm);
    this.day.count(group, CUSTOMER_TRADES);
    if (firm === null || firm !== sellFirm || series === null) return;

    const principal = this.principalOn(trade, opposite(side), firm, step);
    if (principal.isCustomer || order.since - principal.since >= exposure) return;
    this.day.note<UnexposedFacts>({
      kind: UNEXPOSED,
      group,
      firm,
      ts,
      instrument: series,
      auction,
      messages: [order.message, principal.message].flatMap((message) => (message ? [refOf(message)] : [])),
      facts: {
        order: trade[side],
        principal: trade[opposite(side)],
        qty,
        price,
        exposedMs: (ts - order.since) / MICROS_PER_MS,
        standingMs: (order.since - principal.since) / MICROS_PER_MS,
      },
    });
  }

  private principalOn(trade: TapeTrade, side: Side, firm: string, step: Step | null): Arrival {
    const party = trade[side];
    const message = step?.message;
    // A response or a quote that trades as it comes in has not been noted yet.
    if (message?.type === 'response' && message.id === party && message.forOrder === null) {
      return { since: message.ts, isCustomer: message.origin === 'customer', message };
    }
    if (party !== `quote:${firm}`) return this.arrivals.get(party) ?? LONG_STANDING;
    const { price, since, source, line } = this.day.standing.of(trade.series ?? '', firm)[side];
    const isNew = message?.type === 'quote' && message.firm === firm && price !== trade.price;
    if (isNew) return { isCustomer: false, since: message.ts, message };
    return { isCustomer: false, since, message: line === null ? null : { source, line } };
  }
}

const LONG_STANDING: Arrival = { since: -Infinity, isCustomer: false, message: null };
