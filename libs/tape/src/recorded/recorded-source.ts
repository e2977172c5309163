import { groupBy } from '#base';
import { quoteParty, refusalOf, type ClassCarry } from '#engine';
import {
  isRecorded,
  isRefused,
  isSetUp,
  joinSides,
  onlySideOf,
  SIDES,
  tradeKey,
  type Message,
  type Micros,
  type RecordedMessage,
  type RecordedTradeMessage,
} from '#market';
import type { Tape, TapeSource } from '../tape.js';
import { Auctions, isEndedBy, type KnownAuction } from './auctions.js';
import { ClassSetUp } from './class-set-up.js';
import { Orders, type KnownOrder } from './orders.js';
import { kindByName } from './parties.js';
import { Trades } from './trades.js';
import { WaitingRows, type Waiting } from './waiting-rows.js';

/** What a row may be waiting for. */
const NEED = {
  message: (id: string): string => `message ${id}`,
  auction: (id: string): string => `auction ${id}`,
  otherSide: (row: RecordedTradeMessage): string => `side ${tradeKey(row)}`,
  trade: (row: Parameters<typeof tradeKey>[0]): string => `trade ${tradeKey(row)}`,
};

/**
 * What the exchange says that it did. Every request that it did not refuse was accepted, and every
 * auction and trade is a recorded row. No rule is applied, and no class setting changes a count.
 */
export class RecordedSource implements TapeSource {
  private readonly setUp: ClassSetUp;
  private readonly orders: Orders;
  private readonly auctions: Auctions;
  private readonly trades: Trades;
  private readonly waiting = new WaitingRows();
  /** Files have no order among them within one instant, so its messages are played together. */
  private instant: Message[] = [];
  /** Orders whose auction has ended. What their fills leave may come to rest. */
  private released: KnownOrder[] = [];

  constructor(private readonly tape: Tape) {
    this.setUp = new ClassSetUp(tape.start);
    this.orders = new Orders(tape);
    this.auctions = new Auctions(tape, this.orders, this.setUp);
    this.trades = new Trades(tape, this.orders, this.auctions, this.setUp);
  }

  accept(message: Message): void {
    if (this.instant[0]?.ts !== message.ts) this.playInstant();
    this.instant.push(message);
  }

  advanceTo(ts: Micros): void {
    this.playInstant();
    this.playDue(ts, []);
  }

  close(): ClassCarry {
    this.advanceTo(Infinity);
    return { settings: this.setUp.ownSettings, orders: this.orders.carried(this.tape.start.day) };
  }

  private playInstant(): void {
    const { instant, tape } = this;
    if (instant.length === 0) return;
    this.instant = [];
    const rowsOf = rowsByCause(instant);
    for (const message of instant) {
      this.playDue(message.ts, instant);
      tape.begin(message);
      const order = this.enter(message);
      for (const auction of this.auctions.endedBy(message)) this.end(auction, message);
      for (const row of rowsOf?.get(message) ?? []) this.place(row);
      if (order) this.orders.rest(order, message.ts);
      if (message === instant.at(-1)) for (const one of this.released.splice(0)) this.orders.rest(one, message.ts);
      tape.end(message);
    }
  }

  /** Auctions that have ended, unless one of `coming` is about to end them; and rows that have waited long enough. */
  private playDue(ts: Micros, coming: readonly Message[]): void {
    for (;;) {
      const [auction, waiting] = [this.auctions.next, this.waiting.next];
      const isOver = auction && auction.row.endedAt <= Math.min(ts, waiting?.until ?? ts);
      if (isOver && !coming.some((one) => isEndedBy(auction, one))) this.end(auction, null);
      else if (waiting && waiting.until <= ts) this.put(this.firstToGiveUp(waiting), { placedAt: waiting.until });
      else return;
    }
  }

  /** A trade must not reach the tape before its auction, whose row may be stamped later and be waiting too. */
  private firstToGiveUp(waiting: Waiting): Waiting {
    const { row } = waiting;
    const names = row.type === 'recorded_trade' ? [row.auction, row.buy, row.sell] : [];
    const others = names.flatMap((name) => this.waiting.of(NEED.message(name ?? '')));
    return others.find((one) => one.row.type === 'recorded_auction') ?? waiting;
  }

  private enter(message: Message): KnownOrder | undefined {
    const { orders } = this;
    if (isSetUp(message)) this.setUp.accept(message);
    else if (isRefused(message)) this.tape.emit(refusalOf(message));
    else if (message.type === 'cancel') orders.cancel(message);
    else if (message.type === 'response') {
      orders.responses.set(message.id, message);
      this.auctions.respond(message);
      this.wake(NEED.message(message.id));
    } else if (message.type === 'order' || message.type === 'aim' || message.type === 'complex') {
      const order = orders.accept(message);
      this.wake(NEED.message(message.id));
      return order;
    }
    return undefined;
  }

  private end(auction: KnownAuction, ender: Message | null): void {
    this.auctions.end(auction, ender);
    const order = this.orders.get(auction.row.id);
    if (order?.place !== 'auction') return;
    order.place = 'off';
    this.released.push(order);
  }

  private place(row: RecordedMessage): void {
    if (row.type === 'recorded_bust' && row.tradeDay !== this.tape.start.day) return;
    if (row.type === 'recorded_trade' && this.joinOtherSide(row)) return;
    if (row.type === 'recorded_auction') this.auctions.noteMarket(row);
    this.attempt(this.waiting.add(row));
  }

  /** The two sides of a trade may come in two files. */
  private joinOtherSide(row: RecordedTradeMessage): boolean {
    if (onlySideOf(row) === null) return false;
    let isJoined = false;
    for (const half of this.waiting.wake(NEED.otherSide(row))) {
      const whole: RecordedTradeMessage | null = isJoined ? null : joinSides(half.row as RecordedTradeMessage, row);
      [half.row, isJoined] = [whole ?? half.row, isJoined || whole !== null];
      this.attempt(half);
    }
    return isJoined;
  }

  private wake(need: string): void {
    if (this.waiting.next) for (const waiting of this.waiting.wake(need)) this.attempt(waiting);
  }

  private attempt(waiting: Waiting): void {
    const need = this.needOf(waiting.row);
    if (need === undefined) this.put(waiting, {});
    else this.waiting.waitFor(need, waiting);
  }

  private needOf(row: RecordedMessage): string | undefined {
    const { orders } = this;
    if (row.type === 'recorded_bust') return this.trades.has(row) ? undefined : NEED.trade(row);
    if (row.type === 'recorded_auction') return orders.has(row.id) ? undefined : NEED.message(row.id);
    if (onlySideOf(row) !== null && row.tradeId !== undefined) return NEED.otherSide(row);
    const auction = this.trades.auctionOf(row);
    if (auction !== undefined && !this.auctions.get(auction)) return NEED.auction(auction);
    const unseen = SIDES.find((side) => {
      const [name, kind = kindByName(name ?? '') ?? 'order'] = [row[side], row[`${side}Kind`]];
      return name !== null && (kind === 'order' || kind === 'response') && !orders.has(name);
    });
    return unseen && NEED.message(row[unseen] ?? '');
  }

  private put(waiting: Waiting, late: { placedAt?: Micros }): void {
    const { row } = waiting;
    this.waiting.done(waiting);
    if (row.type === 'recorded_bust') this.trades.bust(row);
    else if (row.type === 'recorded_auction') {
      this.auctions.start(row, late);
      this.wake(NEED.auction(row.id));
    } else {
      this.trades.print(row, late);
      this.wake(NEED.trade(row));
    }
  }
}

/** Each recorded row goes with the instant's last request that it names, as an engine's events would; else with itself. */
function rowsByCause(instant: readonly Message[]): Map<Message, RecordedMessage[]> | null {
  if (!instant.some(isRecorded)) return null;
  const places = new Map<string, number>();
  instant.forEach((message, place) => {
    if (isRecorded(message) || isRefused(message) || message.type === 'cancel') return;
    if (message.type === 'quote') places.set(`${quoteParty(message.firm)} ${message.series}`, place);
    else if ('id' in message) places.set(message.id, place);
  });
  const namesIn = (row: RecordedMessage): string[] => {
    if (row.type !== 'recorded_trade') return row.type === 'recorded_auction' ? [row.id] : [];
    return SIDES.flatMap((side) => row[side] ?? []).flatMap((name) => [name, `${name} ${row.series}`]);
  };
  return groupBy<RecordedMessage, Message>(
    instant.filter(isRecorded),
    (row) => instant[Math.max(-1, ...namesIn(row).map((name) => places.get(name) ?? -1))] ?? row,
  );
}
