import { haltEventOf, refusalOf, type ClassCarry } from '#engine';
import {
  isRecorded,
  isRefused,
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
import { rowsByCause, type RowsByCause } from './instant.js';
import { Orders, type KnownOrder } from './orders.js';
import { kindByName, saidOf } from './parties.js';
import { Trades } from './trades.js';
import { WaitingRows, type Waiting } from './waiting-rows.js';

const NO_ROWS: readonly RecordedMessage[] = [];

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
  private readonly orders: Orders;
  private readonly auctions: Auctions;
  private readonly trades: Trades;
  private readonly waiting = new WaitingRows();
  /** Files have no order among them within one instant, so its messages are played together. */
  private instant: Message[] = [];
  /** Orders that may come to rest: they have just come or traded, or an auction has let go of them. */
  private readonly loose = new Set<KnownOrder>();
  /** The time of what was last played. */
  private now: Micros = 0;

  /** A record does not say which orders have joined a running COA. The audit, which runs the rules, can. */
  constructor(
    private readonly tape: Tape,
    private readonly hasJoined: (id: string) => boolean = (): boolean => false,
  ) {
    this.orders = new Orders(tape);
    this.auctions = new Auctions(tape, this.orders);
    this.trades = new Trades(tape, this.orders, this.auctions);
  }

  accept(message: Message): void {
    if (this.instant[0]?.ts !== message.ts) this.playInstant();
    this.instant.push(message);
  }

  advanceTo(ts: Micros): void {
    this.playInstant();
    this.playDue(ts, []);
    this.restLoose();
  }

  close(): ClassCarry {
    this.advanceTo(Infinity);
    return { settings: this.tape.setUp.ownSettings, orders: this.orders.carried(this.tape.start.day) };
  }

  private playInstant(): void {
    const { tape, auctions, instant: messages } = this;
    const ts = messages[0]?.ts;
    if (ts === undefined) return;
    const rowsOf = messages.some(isRecorded) ? this.rowsByCause(messages, ts) : null;
    this.instant = [];
    // The messages keep their order, since a stored tape is played again in that order.
    for (const row of rowsOf?.get(null) ?? NO_ROWS) {
      this.playDue(ts, messages);
      this.now = ts;
      this.place(row);
    }
    for (const message of messages) {
      this.playDue(ts, messages);
      const isRequest = !isRecorded(message);
      if (isRequest) this.restLoose();
      this.now = ts;
      tape.begin(message);
      this.enter(message);
      if (auctions.next) {
        for (const auction of auctions.endedBy(message)) this.end(auction, message);
        for (const order of auctions.releasedBy(message)) this.loose.add(order);
      }
      if (rowsOf) for (const row of rowsOf.get(message) ?? []) this.place(row);
      if (isRequest) this.restLoose();
      tape.end(message);
    }
  }

  private rowsByCause(messages: readonly Message[], ts: Micros): RowsByCause {
    return rowsByCause(
      messages,
      this.auctions.endingBy(ts).filter(({ row }) => row.endedAt >= ts),
    );
  }

  /** In the order that they came. */
  private restLoose(except?: string): void {
    if (this.loose.size === 0) return;
    const inOrder = this.loose.size === 1 ? this.loose : [...this.loose].sort((a, b) => a.enteredAt - b.enteredAt);
    for (const order of inOrder) {
      if (order.id === except || this.hasJoined(order.id)) continue;
      this.loose.delete(order);
      this.orders.rest(order, this.now);
    }
  }

  /** Auctions that have ended, unless one of `coming` is about to end them; and rows that have waited long enough. */
  private playDue(ts: Micros, coming: readonly Message[]): void {
    for (;;) {
      const auction = this.auctions.next;
      const waiting = this.waiting.next;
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

  private enter(message: Message): void {
    const { orders } = this;
    if (isRefused(message)) this.tape.emit(refusalOf(message));
    else if (message.type === 'cancel') orders.cancel(message);
    else if (message.type === 'halt' || message.type === 'resume') this.tape.emit(haltEventOf(message));
    else if (message.type === 'response') {
      orders.responses.set(message.id, message);
      this.auctions.respond(message);
      this.wake(NEED.message(message.id));
    } else if (message.type === 'order' || message.type === 'aim' || message.type === 'complex') {
      this.loose.add(orders.accept(message));
      this.wake(NEED.message(message.id));
    }
  }

  private end(auction: KnownAuction, ender: Message | null): void {
    if (!ender && auction.row.endedAt > this.now) {
      this.restLoose();
      this.now = auction.row.endedAt;
    }
    const joined = [...this.loose].filter(({ id }) => this.hasJoined(id));
    this.auctions.end(auction, ender);
    const own = this.orders.get(auction.row.id);
    if (own) own.committed = 0;
    const released = joined.filter(({ id }) => !this.hasJoined(id)).concat(own ?? []);
    for (const order of released.filter(({ place }) => place === 'auction' || place === 'off')) {
      order.place = auction.row.reason === 'halt' ? 'halted' : 'off';
      this.loose.add(order);
    }
  }

  private place(row: RecordedMessage): void {
    if (row.type === 'recorded_bust' && row.tradeDay !== this.tape.start.day) return;
    if (row.type === 'recorded_trade' && this.joinOtherSide(row)) return;
    if (row.type === 'recorded_auction') {
      this.restLoose(row.id);
      this.auctions.noteMarket(row);
    }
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
      const [name, kind = kindByName(name ?? '') ?? 'order'] = [row[side], saidOf(side, row).kind];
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
      for (const order of SIDES.map((side) => this.orders.get(row[side] ?? '')))
        if (order?.place === 'off') this.loose.add(order);
      this.wake(NEED.trade(row));
    }
  }
}
