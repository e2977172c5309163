import { ALL_CLASSES, type DayConduct, type Message, type Micros, refOf, type TapeEvent } from '#market';
import type { Tape, View } from '#tape';
import { AimWatch } from './aim-watch.js';
import { EndingWatch } from './ending-watch.js';
import { ExposureWatch } from './exposure-watch.js';
import { FollowerWatch } from './follower-watch.js';
import { OrderWatch } from './order-watch.js';
import { QuoteWatch } from './quote-watch.js';
import { isWatched, type Step, type Watch, WatchedDay, type WatchedStart } from './watched-day.js';
import { StandingQuotes } from './standing-quotes.js';
import { WideningWatch } from './widening-watch.js';

/** Changes whenever the same tape would give other counts or sightings. */
export const SIGHTINGS_VERSION = 1;

/** Watches one class-day's tape, and gathers all that the detectors will need of it. */
export class DayObserver implements View {
  private readonly day: WatchedDay;
  private readonly standing = new StandingQuotes();
  private readonly watches: readonly Watch[];
  /** The two hooks that run on every message, looked up once. */
  private readonly onTime: readonly ((ts: Micros) => void)[];
  private readonly onStep: readonly ((step: Step) => void)[];
  private step: Step | null = null;
  private steps = 0;

  constructor(tape: Tape) {
    const day = (this.day = new WatchedDay(tape));
    this.watches = [
      new OrderWatch(day),
      new QuoteWatch(day, this.standing),
      new WideningWatch(day),
      new EndingWatch(day),
      new FollowerWatch(day),
      new AimWatch(day),
      new ExposureWatch(day, this.standing),
    ];
    this.onTime = this.watches.flatMap((watch) => watch.reached?.bind(watch) ?? []);
    this.onStep = this.watches.flatMap((watch) => watch.stepped?.bind(watch) ?? []);
  }

  before(message: Message): void {
    const { day } = this;
    const { ts, type } = message;
    for (const reached of this.onTime) reached(ts);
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
    if (auction) auction.lastNumber = step ? step.number - 1 : this.steps;
    this.day.running.delete(event.auction);
  }

  after(): void {
    const { step } = this;
    if (!step) return;
    const { message, rejected } = step;
    const quote = message.type === 'quote' && !rejected ? message : null;
    if (quote) step.after = this.day.book.market(quote.series);
    for (const stepped of this.onStep) stepped(step);
    if (quote) this.standing.replace(quote);
    this.step = null;
  }

  /** All that has been seen by `ts`, which is `Infinity` at the end of the day. */
  soFar(ts: Micros): DayConduct {
    for (const reached of this.onTime) reached(ts);
    return this.day.conduct(this.watches.flatMap((watch) => [...(watch.atTheClose?.() ?? [])]));
  }

  private start(started: WatchedStart, step: Step | null): void {
    const [number, ref] = [step?.number ?? this.steps, step ? refOf(step.message) : (started.row ?? '')];
    const instrument = started.series ?? started.strategy ?? '';
    const group = this.day.groupOf(started.firm);
    const auction = { started, instrument, group, number, ref, lastNumber: Infinity };
    this.day.running.set(started.auction, auction);
    for (const watch of this.watches) watch.started?.(auction);
  }
}
