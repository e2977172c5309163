import { ALL_CLASSES, type DayConduct, type Message, type Micros, refOf, type TapeEvent } from '#market';
import { shortestTimer } from '#rules';
import type { Tape, View } from '#tape';
import { DETECTORS } from '../detectors/index.js';
import { EndingWatch } from './ending-watch.js';
import { OrderWatch } from './order-watch.js';
import { isWatched, SeenAuction, type WatchedStart } from './seen-auction.js';
import { SETTLED_AFTER } from './slots.js';
import { type Step, type Watch, WatchedDay } from './watched-day.js';

/** Watches one class-day's tape, and gathers all that the detectors will need of it. */
export class DayObserver implements View {
  private readonly day: WatchedDay;
  private readonly orders: OrderWatch;
  private readonly watches: readonly Watch[];
  /** The hook that runs on every message, looked up once. */
  private readonly onStep: readonly ((step: Step) => void)[];
  /** Oldest first. */
  private readonly unsettled: SeenAuction[] = [];
  private step: Step | null = null;
  private steps = 0;

  constructor(tape: Tape) {
    const day = (this.day = new WatchedDay(tape));
    this.orders = new OrderWatch(day);
    this.watches = [this.orders, new EndingWatch(day), ...DETECTORS.flatMap((one) => one.watches?.(day) ?? [])];
    this.onStep = this.watches.flatMap((watch) => watch.stepped?.bind(watch) ?? []);
  }

  before(message: Message): void {
    const { day } = this;
    const { ts, type } = message;
    this.settleUntil(ts);
    if (type === 'firm') day.declare(message);
    if (ts < day.openedAt && message.class !== ALL_CLASSES && type !== 'class') day.openedAt = ts;
    const meetsMarket = type === 'quote' || type === 'order';
    const before = meetsMarket ? day.book.market(message.series) : null;
    this.step = { message, number: ++this.steps, before, after: null, rejected: false };
  }

  event(event: TapeEvent): void {
    const { step } = this;
    if (event.type === 'rejected' && step) step.rejected = true;
    for (const watch of this.watches) watch.event?.(event, step);
    if (event.type === 'auction_started' && isWatched(event)) this.start(event, step);
    if (event.type !== 'auction_ended') return;
    const auction = this.day.running.get(event.auction);
    if (auction) [auction.ended, auction.lastNumber] = [event, step ? step.number - 1 : this.steps];
    this.day.running.delete(event.auction);
  }

  after(): void {
    const { step } = this;
    if (!step) return;
    const { message, rejected } = step;
    const quote = message.type === 'quote' && !rejected ? message : null;
    if (quote) step.after = this.day.book.market(quote.series);
    for (const stepped of this.onStep) stepped(step);
    if (quote) this.day.standing.replace(quote);
    this.step = null;
  }

  /** All that has been seen by `ts`, which is `Infinity` at the end of the day. */
  soFar(ts: Micros): DayConduct {
    this.settleUntil(ts);
    return this.day.conduct(this.watches.flatMap((watch) => [...(watch.atTheClose?.() ?? [])]));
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
    for (let next = this.unsettled[0]; next && next.started.ts + SETTLED_AFTER <= ts; next = this.unsettled[0]) {
      this.unsettled.shift();
      next.settle(this.orders.groupsAround(next));
      for (const watch of this.watches) watch.settled?.(next);
    }
  }
}
