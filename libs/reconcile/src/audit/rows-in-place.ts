import { isQuoteParty, quoteParty } from '#engine';
import {
  isRecorded,
  isRefused,
  MICROS_PER_SECOND,
  SIDES,
  type AimMessage,
  type Message,
  type MessageOf,
  type Micros,
  type RecordedAuctionMessage,
  type RecordedTradeMessage,
} from '#market';
import { ENDED_WITHIN } from '#tape';
import { Delay } from './delay.js';

/** A live feed tells of an auction once it is over. The tape's own rows wait as long. */
export const LOOK_AHEAD = 60 * MICROS_PER_SECOND;
/** A row that is stamped further than this from a message was not caused by it. */
export const STAMPED_WITHIN = MICROS_PER_SECOND;

export function startOf(row: RecordedAuctionMessage): Micros {
  return row.startedAt ?? row.ts;
}

/** An auction's row as it was recorded, and with the times of the messages that started and ended it. */
export interface PlacedRow {
  readonly recorded: RecordedAuctionMessage;
  readonly row: RecordedAuctionMessage;
}

/**
 * An exchange stamps its rows a little after the messages that caused them, and a live feed sends them
 * later still. This holds everything back, and passes each row on with the time of its cause.
 */
export class RowsInPlace {
  private readonly ahead = new Delay(LOOK_AHEAD, this.place.bind(this));
  private readonly behind: Delay;
  /** By auction, its first row, until that is placed. */
  private readonly waiting = new Map<string, RecordedAuctionMessage>();
  private readonly placed = new Map<string, PlacedRow>();
  /** By id, when each order came, whether or not it is still held back. */
  private readonly orders = new Map<string, { readonly ts: Micros; readonly isComplex: boolean }>();
  /** By series, its latest auction, and the one before. */
  private readonly auctions = new Map<string | null, readonly RecordedAuctionMessage[]>();

  constructor(pass: (message: Message) => void) {
    this.behind = new Delay(2 * STAMPED_WITHIN, pass);
  }

  accept(message: Message): void {
    this.ahead.add(message);
    if (isOrder(message)) this.orders.set(message.id, { ts: message.ts, isComplex: message.type === 'complex' });
    else if (message.type === 'recorded_auction' && !this.waiting.has(message.id) && !this.placed.has(message.id))
      this.waiting.set(message.id, message);
  }

  rowOf(id: string): PlacedRow | undefined {
    return this.placed.get(id);
  }

  close(): void {
    this.ahead.passUpTo(Infinity);
    this.behind.passUpTo(Infinity);
  }

  private place(message: Message): void {
    const { behind } = this;
    if (message.type === 'recorded_trade') {
      const ts = this.timeOf(message);
      behind.add(ts === message.ts ? message : { ...message, ts });
    } else if (message.type === 'recorded_auction') {
      const orderAt = this.orders.get(message.id)?.ts ?? -Infinity;
      const isOrderComing = orderAt >= message.ts && orderAt - startOf(message) <= STAMPED_WITHIN;
      if (this.waiting.get(message.id) !== message || isOrderComing) return;
      const order = message.startedAt === undefined && orderAt === -Infinity ? orderIn(message) : null;
      if (order) behind.add(order);
      this.placeRow(message, message.ts);
    } else {
      behind.add(message);
      const row = isOrder(message) ? this.waiting.get(message.id) : undefined;
      if (row && Math.abs(startOf(row) - message.ts) <= STAMPED_WITHIN) this.placeRow(row, message.ts);
    }
  }

  private placeRow(recorded: RecordedAuctionMessage, ts: Micros): void {
    const late = recorded.startedAt !== undefined && ts === recorded.ts ? 0 : startOf(recorded) - ts;
    const { endedAt, endedBy, id, series } = recorded;
    const near =
      endedBy === undefined
        ? []
        : this.ahead.between(endedAt - Math.max(late, 0) - ENDED_WITHIN, endedAt - Math.min(late, 0));
    const ender = near.findLast(
      (one) =>
        'firm' in one &&
        one.firm === endedBy &&
        !isRefused(one) &&
        !isRecorded(one) &&
        ('series' in one ? one.series : null) === series,
    );
    const times = { ts, startedAt: undefined, endedAt: ender?.ts ?? endedAt - late };
    const isInPlace = ts === recorded.ts && recorded.startedAt === undefined && times.endedAt === endedAt;
    const row = isInPlace ? recorded : { ...recorded, ...times };
    this.waiting.delete(id);
    this.placed.set(id, { recorded, row });
    this.auctions.set(series, [row, ...(this.auctions.get(series) ?? []).slice(0, 1)]);
    this.behind.add(row);
  }

  /** When it took place. One that has the very time of something that could have caused it stays there. */
  private timeOf(trade: RecordedTradeMessage): Micros {
    const { ts, series, aggressor, auction } = trade;
    const parties = SIDES.map((side) => trade[side] ?? '');
    const named = this.placed.get(auction ?? '');
    const isNear = (cause: Micros | undefined): cause is Micros =>
      cause !== undefined && cause <= ts && ts - cause <= STAMPED_WITHIN;
    const arrivals = parties.map((party) => this.orders.get(party)?.ts);
    if (named && ts >= named.recorded.endedAt && isNear(named.row.endedAt)) {
      // HAL's fills with an opposite order come before its end, and may be printed after it.
      const met =
        named.row.mechanism === 'hal' &&
        arrivals.find((at) => isNear(at) && at > named.row.ts && at <= named.row.endedAt);
      return met || named.row.endedAt;
    }
    // The floor has no message, and two quotes trade when their lock has lasted.
    if (parties.includes('floor') || parties.every(isQuoteParty)) return ts;
    if (arrivals.includes(ts)) return ts;
    const own = [auction ?? '', ...parties].flatMap((name) => this.placed.get(name) ?? []);
    const ends = [...own.map(({ row }) => row), ...(this.auctions.get(series) ?? [])].map(({ endedAt }) => endedAt);
    if (ends.includes(ts)) return ts;

    // A resting complex order trades on whatever moves any of its legs.
    const isComplex = parties.some((party) => this.orders.get(party)?.isComplex);
    const couldCause = (one: Message): boolean =>
      !isRecorded(one) &&
      (isComplex ||
        ('series' in one &&
          one.series === series &&
          (one.type === 'order' || (one.type === 'quote' && parties.includes(quoteParty(one.firm))))));
    const last = [...this.behind.between(ts - STAMPED_WITHIN, ts), ...this.ahead.between(ts, ts)].findLast(
      couldCause,
    )?.ts;
    const otherEnds = isComplex ? [...this.auctions.values()].flat().map(({ endedAt }) => endedAt) : [];
    if (last === ts || otherEnds.includes(ts)) return ts;
    const came = aggressor && this.orders.get(trade[aggressor] ?? '');
    const isOwnOver = own.some(({ row }) => row.id === trade[aggressor ?? 'buy'] && row.endedAt <= ts);
    if (came && !came.isComplex && isNear(came.ts) && !isOwnOver) return came.ts;
    const causes = [last, ...ends, ...otherEnds].filter(isNear);
    return causes.length > 0 ? Math.max(...causes) : ts;
  }
}

function isOrder(message: Message): message is MessageOf<'order' | 'aim' | 'complex'> {
  return (message.type === 'order' || message.type === 'aim' || message.type === 'complex') && !isRefused(message);
}

/** An AIM order that has no message of its own, if its auction's row gives its terms. */
function orderIn(row: RecordedAuctionMessage): AimMessage | null {
  const { ts, seq, source, line, series, id, firm, side, qty, autoMatch, stopPrice } = row;
  if (row.mechanism !== 'aim' || series === null || firm === undefined || side === undefined || qty === undefined)
    return null;
  if (!autoMatch && stopPrice === undefined) return null;
  return {
    ...{ type: 'aim', ts, seq, source, line, class: row.class, series, id, firm, side, qty },
    ...{ price: autoMatch ? (stopPrice ?? null) : null, stopPrice: autoMatch ? null : (stopPrice ?? null) },
    ...{ contraFirm: row.contraFirm ?? null, contraOrigin: row.contraOrigin ?? 'broker_dealer' },
    ...{ origin: 'customer', account: null, contraAccount: null, durationMs: null },
  };
}
