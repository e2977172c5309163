import { formatCount, formatSeconds, listed } from '#base';
import {
  AS_RECORDED,
  CORRECTED,
  formatPrice,
  opposite,
  placeOf,
  priceOrNull,
  refOf,
  type BustEvent,
  type ExchangeTime,
  type MessageRef,
  type Micros,
  type Side,
  type TapeEvent,
  type TapeTrade,
} from '#market';
import { reasonLabel, ROUTE_LABELS } from '#tables';
import { whyRejected } from './lists.js';
import { describeRequest, type Request } from './messages.js';
import type { ClassDay } from './reader.js';
import { nameOf, partyKind } from './trades.js';

/** An event in an order's life. */
export interface Happening {
  readonly event: TapeEvent;
  readonly cause: MessageRef | null;
  readonly tradeName: string | null;
  /** In a trade, the order's side. */
  readonly side: Side | undefined;
}

export interface OrderStep {
  readonly ts: string;
  readonly what: string;
  readonly qty: number | null;
  readonly price: string | null;
  /** What was still open afterwards; `null` if that is not known. A complex order counts in units. */
  readonly left: number | null;
  /** The firm on the other side of a fill. */
  readonly counterparty: string | null;
  /** The paragraph that gave a fill. */
  readonly rule: string | null;
  readonly auction: string | null;
  readonly trade: string | null;
  readonly message: MessageRef | null;
}

export interface Quantities {
  /** Here or elsewhere, in trades that stand. */
  readonly filled: number;
  readonly cancelled: number;
  readonly lapsed: number;
  /** `null` if its message is not there. */
  readonly left: number | null;
}

const REFUSED: Partial<Record<string, string>> = {
  cancel: 'A cancel was rejected',
  routed_fill: 'A routed fill was rejected',
};
const OTHER_SIDES = { contra: 'contra order', quote: 'quote' } as const;

/** Tells an order's events in words, and keeps its account. */
export class Steps {
  readonly all: OrderStep[] = [];
  /** In a record, a new order may take the id of one that is still open. */
  isSuperseded = false;
  private readonly unsent: Request[];
  private readonly sums = { filled: 0, cancelled: 0, lapsed: 0, takenBack: 0 };
  private left: number | null = null;
  private isAccepted = false;
  private rejection: string | null = null;

  constructor(
    private readonly id: string,
    /** One, or a response and those that replaced it. */
    private readonly requests: readonly Request[],
    private readonly time: ExchangeTime,
  ) {
    this.unsent = [...requests];
  }

  get quantities(): Quantities {
    const { filled, cancelled, lapsed } = this.sums;
    return { filled: rounded(filled), cancelled, lapsed, left: this.left === null ? null : rounded(this.left) };
  }

  follow(day: ClassDay, happenings: readonly Happening[]): void {
    const sendUpTo = (ts: Micros, cause: MessageRef | null): void => {
      // A timer that is due at a message's instant comes first, and so does whatever an earlier message caused.
      const due = this.unsent.findLastIndex((one) => one.ts < ts || refOf(one) === cause);
      for (const request of this.unsent.splice(0, this.isAccepted ? due + 1 : Math.max(1, due + 1))) {
        const isRejected = happenings.some((one) => one.event.type === 'rejected' && one.cause === refOf(request));
        this.send(request, day, isRejected);
      }
    };
    // A recorded trade that waited for a message stands late on its tape.
    for (const happening of happenings.toSorted((a, b) => timeOf(a.event) - timeOf(b.event))) {
      sendUpTo(happening.event.ts, happening.cause);
      const isOwnEntry = this.requests.some((one) => refOf(one) === happening.cause);
      if (happening.event.type === 'accepted' && !isOwnEntry) this.isSuperseded = true;
      const step = this.isSuperseded ? null : this.tell(happening, day);
      if (step) this.all.push(step);
    }
    sendUpTo(Infinity, null);
  }

  /** `last` is the last day of its life that the record holds. */
  outcome(last: ClassDay, isCarried: boolean): string {
    if (!this.isAccepted && this.rejection !== null) return `It was rejected. ${this.rejection}.`;
    const { filled, cancelled, lapsed, left } = this.quantities;
    const parts = [
      [filled, 'filled'],
      [rounded(this.sums.takenBack), 'taken back by the exchange'],
      [cancelled, 'cancelled'],
      [lapsed, 'lapsed'],
    ] as const;
    const told = listed(parts.filter(([qty]) => qty > 0).map(([qty, word]) => `${formatCount(qty)} ${word}`));
    const rest =
      left === null ? 'Its own message is not in the record.' : left > 0 ? this.restOf(left, last, isCarried) : '';
    return [told === '' ? 'Nothing filled.' : `${told}.`, rest].join(' ').trim();
  }

  private restOf(left: number, last: ClassDay, isCarried: boolean): string {
    const rest = formatCount(left);
    if (this.isSuperseded) return `${rest} had not traded when another order took its id.`;
    if (last.open) return `${rest} had not traded so far; trading on ${last.day} is still open.`;
    if (isCarried) return `${rest} stood open at the end of ${last.day}, the last day of its class in the record.`;
    return `The record does not say what became of the other ${rest}.`;
  }

  private send(request: Request, day: ClassDay, isRejected: boolean): void {
    const isAgain = this.isAccepted;
    if (!isRejected) [this.left, this.isAccepted] = [request.qty, true];
    this.left ??= 0;
    this.all.push(
      this.step(request.ts, `${isAgain ? 'Sent again' : 'Sent'}: ${describeRequest(request)}`, {
        qty: request.qty,
        price: priceOrNull(request.price),
        auction: request.type === 'response' ? nameOf(day, request.auction) : null,
        message: refOf(request),
      }),
    );
  }

  private tell(happening: Happening, day: ClassDay): OrderStep | null {
    const { event, cause: message } = happening;
    const { ts } = event;
    switch (event.type) {
      case 'accepted':
        return this.step(ts, 'Accepted', {});
      case 'rejected': {
        const request = this.requests.find((one) => refOf(one) === message);
        const why = whyRejected(event.reason, request);
        if (request) this.rejection = why;
        return this.step(ts, `${REFUSED[event.message] ?? 'Rejected'}. ${why}`, { message });
      }
      case 'booked':
        return this.step(
          ts,
          event.inferred ? 'Taken to rest on the book; the record does not say' : 'Put on the book',
          {
            qty: event.qty,
          },
        );
      case 'routed':
        return this.step(ts, `Routed to ${ROUTE_LABELS[event.to]}`, { qty: event.qty });
      case 'cancelled':
      case 'response_cancelled':
        this.take('cancelled', event.qty);
        return this.step(ts, this.left ? 'Cancelled in part' : 'Cancelled', { qty: event.qty, message });
      case 'lapsed':
        this.take('lapsed', event.qty);
        return this.step(ts, `Lapsed ${this.whenLapsed(day)}`, { qty: event.qty });
      case 'linkage_fill':
        this.take('filled', event.qty);
        return this.step(ts, 'Filled on another exchange', {
          qty: event.qty,
          price: priceOrNull(event.price),
          message,
        });
      case 'auction_started': {
        const what = `Its ${event.mechanism.replaceAll('_', ' ').toUpperCase()} auction began`;
        return this.step(ts, what, { qty: event.qty, auction: nameOf(day, event.auction) });
      }
      case 'auction_ended': {
        const whose = event.auction === this.id ? 'Its auction ended' : 'It ended an auction';
        const by = event.firm === null || event.auction !== this.id ? '' : `, by ${event.firm}`;
        const what = `${whose} after ${formatSeconds(event.elapsedMs)}: ${reasonLabel(event.reason)}${by}`;
        return this.step(ts, what, { auction: nameOf(day, event.auction), message });
      }
      case 'trade':
      case 'bust':
        return this.trade(event, happening, day);
      default:
        return null;
    }
  }

  private whenLapsed({ day }: ClassDay): string {
    const [request] = this.requests;
    if (request?.type === 'response') return 'when the auction ended';
    return request && 'tif' in request && request.tif === 'gtc' ? 'when its series expired' : `at the end of ${day}`;
  }

  private trade(trade: TapeTrade | BustEvent, { side = 'buy', tradeName, cause }: Happening, day: ClassDay): OrderStep {
    const { qty, price, rule, basis, series } = trade;
    const units = this.unitsIn(trade);
    const other = opposite(side);
    const leg = this.requests[0]?.type === 'complex' ? ` of ${series ?? ''}` : '';
    const terms = `${formatCount(qty)}${leg} at ${formatPrice(price)}`;
    const links = {
      qty,
      price: formatPrice(price),
      counterparty: trade[`${other}Firm`],
      auction: trade.auction === null ? null : nameOf(day, trade.auction),
      trade: nameOf(day, tradeName ?? ''),
    };
    // What the exchange takes back does not open again.
    if (trade.type === 'bust' || basis === CORRECTED) {
      const change = trade.type === 'bust' ? -units : units;
      this.sums.filled += change;
      this.sums.takenBack -= change;
    } else this.take('filled', units);
    if (trade.type === 'bust') {
      const what = `The exchange ${trade.corrects ? 'corrected' : 'broke'} the trade of ${terms}`;
      return this.step(trade.ts, what, { ...links, message: cause });
    }
    const kind = partyKind(trade[other]);
    const firm = links.counterparty ?? 'an unnamed firm';
    const party =
      kind === 'floor'
        ? 'the floor'
        : kind === 'unnamed'
          ? firm
          : `${firm} (${kind === 'order' ? trade[other] : OTHER_SIDES[kind]})`;
    const how = trade[side] === this.id ? '' : `, through response ${trade[side]}`;
    const what = `${side === 'buy' ? 'Bought' : 'Sold'} ${terms} ${side === 'buy' ? 'from' : 'to'} ${party}${how}`;
    return this.step(timeOf(trade), basis === CORRECTED ? `As corrected: ${what}` : what, {
      ...links,
      rule: rule === AS_RECORDED ? null : rule,
      message: trade.row ?? cause,
    });
  }

  /** A complex order's units are counted on one leg. */
  private unitsIn({ qty, series }: Pick<TapeTrade, 'qty' | 'series'>): number {
    const [request] = this.requests;
    const leg = request?.type === 'complex' ? request.legs[0] : undefined;
    if (!leg || series === null) return qty;
    return series === leg.series ? qty / leg.ratio : 0;
  }

  private take(how: 'filled' | 'cancelled' | 'lapsed', qty: number): void {
    this.sums[how] += qty;
    if (this.left !== null) this.left = Math.max(0, this.left - qty);
  }

  private step(ts: Micros, what: string, more: Partial<OrderStep>): OrderStep {
    const none = {
      qty: null,
      price: null,
      left: null,
      counterparty: null,
      rule: null,
      auction: null,
      trade: null,
      message: null,
    };
    return { ts: this.time.format(ts), what, ...none, ...more, left: this.quantities.left };
  }
}

/** A correction has its trade's time, and happened later. */
function timeOf(event: TapeEvent): Micros {
  return event.type === 'trade' && event.basis === CORRECTED ? placeOf(event) : event.ts;
}

/** A leg's ratio can leave thirds along the way. */
function rounded(units: number): number {
  return Math.round(units * 100) / 100;
}
