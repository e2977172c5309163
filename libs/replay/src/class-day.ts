import { Exchange } from '#engine';
import {
  ALL_CLASSES,
  type EngineEvent,
  type ExchangeTime,
  type Message,
  type Micros,
  type RecordedTradeMessage,
  type TradeEvent,
} from '#market';
import { compareTrades } from '#reconcile';
import type { ClassNews, EventSink, RevisionOutcome } from '#store';
import { DayObserver } from '#surveillance';
import { DaySummary, type DayStart } from '#tape';

/** One class on one day: the engine, with its events summed up and watched as they come. */
export class ClassDayRun {
  readonly exchange: Exchange;
  private readonly summary = new DaySummary();
  private readonly observer: DayObserver;
  private cause: Message | null = null;
  /** Kept only on a day that has recorded trades. */
  private compared: { readonly prints: RecordedTradeMessage[]; readonly trades: TradeEvent[] } | null = null;

  constructor(
    private readonly opening: DayStart,
    time: ExchangeTime,
    sink: Pick<EventSink, 'add'>,
  ) {
    const { class: root, seed, shared, own } = opening;
    const emit = (event: EngineEvent): void => {
      this.summary.add(event);
      this.observer.event(event);
      if (event.type === 'trade') this.compared?.trades.push(event);
      sink.add(event, this.cause);
    };
    this.exchange = new Exchange({ time, seed, shared, carried: [[root, own]], emit });
    this.observer = new DayObserver(root, this.exchange, shared);
  }

  /** Call it before the first message. */
  reconcile(): void {
    this.compared ??= { prints: [], trades: [] };
  }

  accept(message: Message): void {
    if (message.type === 'recorded_trade') this.compared?.prints.push(message);
    this.exchange.advanceTo(message.ts);
    this.observer.before(message);
    this.cause = message;
    this.exchange.accept(message);
    this.cause = null;
    this.observer.after();
    if (message.class === this.opening.class) this.summary.countMessage(message);
  }

  /** For a day that is still going on. No message may then come from before `ts`. */
  soFar(ts: Micros): Pick<ClassNews, 'auctions' | 'totals' | 'conduct'> {
    return { auctions: this.summary.takeEnded(), totals: this.summary.totals, conduct: this.observer.soFar(ts) };
  }

  close(): Omit<RevisionOutcome, 'messagesDigest'> {
    const { exchange, summary } = this;
    const { class: root } = this.opening;
    exchange.closeDay();
    const carry = root === ALL_CLASSES ? exchange.sharedCarry() : exchange.classCarry(root);
    const { agreed, differences } = compareTrades(this.compared?.prints ?? [], this.compared?.trades ?? []);
    const totals = { ...summary.totals, agreedTrades: agreed, differences: differences.length };
    return { carry, auctions: summary.auctions, totals, differences, conduct: this.observer.soFar(Infinity) };
  }
}
