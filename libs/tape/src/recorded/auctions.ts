import { entryOf, sumOf } from '#base';
import { type Market, strategyName } from '#engine';
import {
  isMechanism,
  MICROS_PER_MS,
  reaches,
  refOf,
  type Cents,
  type Message,
  type MessageType,
  type Micros,
  type Origin,
  type RecordedAuctionMessage,
  type ResponseMessage,
  type TapeStart,
  UNRECORDED,
} from '#market';
import { shortestTimer } from '#rules';
import type { Tape } from '../tape.js';
import { limitOf, type KnownOrder, type Orders } from './orders.js';

export interface KnownAuction {
  readonly row: RecordedAuctionMessage;
  readonly start: TapeStart;
  /** Of a solicited contra order; `null` where the initiator is principal, and `undefined` if that is not known. */
  readonly contraFirm: string | null | undefined;
  readonly contraOrigin: Origin | undefined;
}

/** An exchange stamps an auction's end a little after the message that ended it. */
export const ENDED_WITHIN = 5 * MICROS_PER_MS;

const BY_ORDER: readonly MessageType[] = ['order', 'complex'];
const ENDED_BY = new Map<string, readonly MessageType[]>(
  Object.entries({
    same_side_order: BY_ORDER,
    opposite_marketable_order: BY_ORDER,
    opposite_limit_order: BY_ORDER,
    filled: BY_ORDER,
    response_matches_quote: ['response', 'quote', 'order'],
    quote_lock: ['quote'],
    quote_through_stop: ['quote'],
    quote_fade: ['quote'],
    halt: ['halt'],
  }),
);

/** Puts each recorded auction on the tape as a start and, in its turn, an end. */
export class Auctions {
  private readonly known = new Map<string, KnownAuction>();
  /** The first to end comes first. */
  private readonly running: KnownAuction[] = [];
  private readonly markets = new WeakMap<RecordedAuctionMessage, Market | undefined>();
  private readonly responses = new Map<string, ResponseMessage[]>();

  constructor(
    private readonly tape: Tape,
    private readonly orders: Orders,
  ) {}

  get(id: string): KnownAuction | undefined {
    return this.known.get(id);
  }

  get next(): KnownAuction | undefined {
    return this.running[0];
  }

  /** Those that end at `ts` or just after, with no end on the tape yet. */
  endingBy(ts: Micros): KnownAuction[] {
    return this.running.filter(({ row }) => row.endedAt <= ts + ENDED_WITHIN);
  }

  respond(response: ResponseMessage): void {
    entryOf(this.responses, response.auction, () => []).push(response);
  }

  /** Call it as the row comes: the market will have moved if the row must wait for its order. */
  noteMarket(row: RecordedAuctionMessage): void {
    const order = this.orders.get(row.id);
    const series = row.series ?? (typeof order?.instrument === 'string' ? order.instrument : '');
    const isAtTheStart = row.startedAt === undefined && !(row.reason === UNRECORDED && order);
    this.markets.set(row, isAtTheStart ? this.tape.book.market(series) : order?.marketMet);
  }

  /** A second row for the same order starts nothing. */
  start(row: RecordedAuctionMessage, late: Pick<TapeStart, 'placedAt'>): void {
    if (this.known.has(row.id)) return;
    const order = this.orders.get(row.id);
    const aim = order?.message?.type === 'aim' ? order.message : undefined;
    const start = Object.assign(this.startOf(row, order), late);
    const contraFirm = row.contraFirm ?? (aim ? aim.contraFirm : row.firm === undefined ? undefined : null);
    // As in an `aim` message, a solicited order is a broker-dealer's unless it says otherwise.
    const contraOrigin = row.contraOrigin ?? aim?.contraOrigin ?? (row.contraFirm ? 'broker_dealer' : undefined);
    const auction = { row, start, contraFirm, contraOrigin };
    this.known.set(row.id, auction);
    this.running.splice(this.running.findLastIndex((one) => one.row.endedAt <= row.endedAt) + 1, 0, auction);
    if (order?.place === 'off') order.place = 'auction';
    this.tape.emit(start);
  }

  endedBy(message: Message): KnownAuction[] {
    return this.running.filter((auction) => isEndedBy(auction, message));
  }

  /** 6.14(e)(ii): once HAL has a commitment, an order on the same side frees what is not committed. No row says so. */
  releasedBy(message: Message): KnownOrder[] {
    if (message.type !== 'order' || message.manual || message.refused !== undefined) return [];
    return this.running.flatMap(({ row, start }) => {
      const order = this.orders.get(row.id);
      const isMet = row.mechanism === 'hal' && start.series === message.series && start.side === message.side;
      const committed = isMet
        ? sumOf(this.responses.get(row.id) ?? [], (one) => (one.forOrder === null ? one.qty : Infinity))
        : 0;
      if (order?.place !== 'auction' || committed === 0 || committed >= order.qty) return [];
      return Object.assign(order, { committed, place: 'off' });
    });
  }

  end(auction: KnownAuction, ender: Message | null): void {
    const { row, start } = auction;
    const { endedBy: firm = null, reason, endedAt } = row;
    const responses = this.responses.get(row.id) ?? [];
    this.running.splice(this.running.indexOf(auction), 1);
    this.responses.delete(row.id);
    this.tape.emit({
      type: 'auction_ended',
      ts: endedAt,
      class: row.class,
      series: start.series,
      auction: row.id,
      reason,
      elapsedMs: (endedAt - start.ts) / MICROS_PER_MS,
      firm,
      affiliated:
        firm === null || start.firm === null ? null : this.tape.setUp.areAffiliated(firm, start.firm, endedAt),
      lockedAt: row.lockedAt ?? null,
      stopOnly: row.mechanism === 'aim' && reason === 'same_side_order' ? this.isStopOnly(ender, responses) : null,
      responders: start.orderUnseen ? null : new Set(couldTrade(responses, start).map((one) => one.firm)).size,
      row: refOf(row),
    });
  }

  private startOf(row: RecordedAuctionMessage, order: KnownOrder | undefined): TapeStart {
    // A row that was made from fills is stamped with the first of them, but the auction began when its order came.
    const began = row.reason === UNRECORDED ? Math.min(row.ts, order?.message?.ts ?? row.ts) : row.ts;
    const { id, mechanism, startedAt = began } = row;
    const { message = null, instrument = row.series } = order ?? {};
    const series = row.series ?? (typeof instrument === 'string' ? instrument : null);
    const isRebuilt = series !== null && row.nationalBid === undefined && row.nationalAsk === undefined;
    const { nationalBid = null, nationalAsk = null } = isRebuilt ? (this.markets.get(row) ?? {}) : row;
    const orderQty = row.qty ?? order?.originalQty ?? null;
    const timer = row.reason === 'timer' ? (row.endedAt - startedAt) / MICROS_PER_MS : null;
    const stated = message && 'durationMs' in message ? message.durationMs : null;
    return {
      type: 'auction_started',
      ts: startedAt,
      class: row.class,
      series,
      strategy: instrument === null || typeof instrument === 'string' ? null : strategyName(instrument),
      auction: id,
      mechanism,
      firm: row.firm ?? order?.firm ?? null,
      side: (series === null ? order?.side : row.side) ?? row.side ?? order?.side ?? null,
      qty: order && order.qty > 0 ? order.qty : orderQty,
      orderQty,
      stop: stopOf(row, order),
      nationalBid: nationalBid === 0 ? null : nationalBid,
      nationalAsk: nationalAsk === 0 ? null : nationalAsk,
      autoMatch: isAutoMatch(row, message),
      durationMs: stated ?? (isMechanism(mechanism) ? shortestTimer(mechanism, this.tape.setUp.settings) : timer) ?? 0,
      timerDrawn: false,
      row: refOf(row),
      ...(isRebuilt && { nbboRebuilt: true }),
      ...(!order && { orderUnseen: true }),
    };
  }

  /** Whether the order that ended it reached nothing but the hidden stop; `null` if the data cannot say. */
  private isStopOnly(ender: Message | null, responses: readonly ResponseMessage[]): boolean | null {
    if (ender?.type !== 'order') return null;
    const { bid, ask } = this.tape.book.market(ender.series);
    const far = ender.side === 'buy' ? ask : bid;
    const prices = [far, ...responses.map(({ price }) => price)];
    if (ender.price === null || prices.some((price) => reaches(ender.side, limitOf(ender), price))) return false;
    return far === null ? null : true;
  }
}

export function isEndedBy({ row, start }: KnownAuction, message: Message): boolean {
  const early = row.endedAt - message.ts;
  if (early < 0 || early > ENDED_WITHIN || !ENDED_BY.get(row.reason)?.includes(message.type)) return false;
  if (message.type === 'halt') return (start.series ?? start.strategy ?? '').includes(message.series ?? '');
  if (
    !('firm' in message) ||
    message.firm !== (row.endedBy ?? (early === 0 ? message.firm : null)) ||
    'refused' in message
  )
    return false;
  if (message.type === 'response') return message.auction === row.id;
  if (message.type === 'complex') return message.id !== row.id && strategyName(message.legs) === start.strategy;
  return 'series' in message && message.series === start.series && !('id' in message && message.id === row.id);
}

/** A strategy's price is given for its legs as they were sent, and kept for their normal form. */
function stopOf({ stopPrice }: RecordedAuctionMessage, order: KnownOrder | undefined): Cents | null {
  const message = order?.message;
  if (stopPrice === undefined) return message?.type === 'aim' ? message.stopPrice : null;
  return message?.type === 'complex' && message.side !== order?.side ? 0 - stopPrice : stopPrice;
}

/** With no message of the order's, a stop price that does not say otherwise is a single price. */
function isAutoMatch(
  { autoMatch, mechanism, stopPrice }: RecordedAuctionMessage,
  message: Message | null,
): boolean | null {
  if (autoMatch !== undefined) return autoMatch;
  if (message?.type === 'aim') return message.stopPrice === null;
  return mechanism === 'aim' && stopPrice === undefined ? null : false;
}

function couldTrade(responses: readonly ResponseMessage[], { side, stop, series }: TapeStart): ResponseMessage[] {
  return responses.filter(
    ({ price }) => series === null || side === null || stop === null || reaches(side, stop, price),
  );
}
