import {
  ALL_CLASSES,
  type DayConduct,
  type Message,
  type Micros,
  type QuoteMessage,
  refOf,
  type TapeEvent,
} from '#market';
import { shortestTimer } from '#rules';
import type { Tape, View } from '#tape';
import { DETECTORS } from '../detectors/index.js';
import { EndingWatch } from './ending-watch.js';
import { OrderWatch } from './order-watch.js';
import { isWatched, SeenAuction, type WatchedStart } from './seen-auction.js';
import { SETTLED_AFTER } from './slots.js';
import { replaceQuote } from './standing-quotes.js';
import { type Quoted, type Step, type Watch, WatchedDay } from './watched-day.js';

/** Watches one class-day's tape, and gathers all that the detectors will need of it. */
export class DayObserver implements View {
  private readonly day: WatchedDay;
  private readonly orders: OrderWatch;
  private readonly watches: readonly Watch[];
  /** The hooks that run on every message and event, looked up once. */
  private readonly onStep: readonly ((step: Step) => void)[];
  private readonly onQuote: readonly ((quoted: Quoted) => void)[];
  private readonly onEvent: readonly ((event: TapeEvent, step: Step | null) => void)[];
  /** Oldest first. */
  private readonly unsettled: SeenAuction[] = [];
  private step: Step | null = null;
  private steps = 0;

  constructor(tape: Tape) {
    const day = (this.day = new WatchedDay(tape));
    this.orders = new OrderWatch(day);
    this.watches = [this.orders, new EndingWatch(day), ...DETECTORS.flatMap((one) => one.watches?.(day) ?? [])];
    this.onStep = this.watches.flatMap((watch) => watch.stepped?.bind(watch) ?? []);
    this.onQuote = this.watches.flatMap((watch) => watch.quoted?.bind(watch) ?? []);
    this.onEvent = this.watches.flatMap((watch) => watch.event?.bind(watch) ?? []);
  }

  before(message: Message): void {
    const { day } = this;
    const { ts, type } = message;
    this.settleUntil(ts);
    if (type === 'firm') day.declare(message);
    if (ts < day.openedAt && message.class !== ALL_CLASSES && type !== 'class') day.openedAt = ts;
    const meetsMarket = type === 'quote' || type === 'order';
    const before = meetsMarket ? day.book.market(message.series) : null;
    this.step = { message, number: ++this.steps, before, rejected: false };
  }

  event(event: TapeEvent): void {
    const { step } = this;
    const { type } = event;
    if (type === 'rejected' && step) step.rejected = true;
    for (const tell of this.onEvent) tell(event, step);
    if (type === 'auction_started' && isWatched(event)) this.start(event, step);
    if (type !== 'auction_ended') return;
    const auction = this.day.running.get(event.auction);
    if (auction) [auction.ended, auction.lastNumber] = [event, step ? step.number - 1 : this.steps];
    this.day.running.delete(event.auction);
  }

  after(): void {
    const { step } = this;
    if (!step) return;
    const { message } = step;
    const { type } = message;
    if (type === 'quote') this.quoted(step, message);
    else if (type !== 'away') for (const tell of this.onStep) tell(step);
    this.step = null;
  }

  /** All that has been seen by `ts`, which is `Infinity` at the end of the day. */
  soFar(ts: Micros): DayConduct {
    this.settleUntil(ts);
    return this.day.conduct(this.watches.flatMap((watch) => [...(watch.atTheClose?.() ?? [])]));
  }

  private quoted(step: Step, quote: QuoteMessage): void {
    const { book, standing } = this.day;
    const { before, rejected } = step;
    if (rejected || !before) return;
    const last = standing.of(quote.series, quote.firm);
    const quoted = { step, quote, before, after: book.market(quote.series), last };
    for (const tell of this.onQuote) tell(quoted);
    replaceQuote(last, quote);
  }

  private start(started: WatchedStart, step: Step | null): void {
    const { day } = this;
    const [number, ref] = [step?.number ?? this.steps, step ? refOf(step.message) : (started.row ?? '')];
    const shortest = shortestTimer(started.mechanism, day.settings);
    const auction = new SeenAuction(started, day.groupOf(started.firm), number, ref, shortest);
    day.running.set(started.auction, auction);
    this.unsettled.push(auction);
    for (const watch of this.watches) watch.started?.(auction);
  }

  private settleUntil(ts: Micros): void {
    const { unsettled } = this;
    while (unsettled.length > 0 && (unsettled[0] as SeenAuction).started.ts + SETTLED_AFTER <= ts) {
      const next = unsettled.shift() as SeenAuction;
      next.settle(this.orders.groupsAround(next));
      for (const watch of this.watches) watch.settled?.(next);
    }
  }
}
