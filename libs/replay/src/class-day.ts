import { DayObserver } from '#conduct';
import { Exchange, NO_CLASS_CARRY, NO_SHARED_CARRY, type ClassCarry, type SharedCarry } from '#engine';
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
import type { AuditRecord, ClassNews, EventSink, LiveDay, RevisionInput, RevisionOutcome } from '#record';
import { DaySummary } from './day-summary.js';

/** What a class-day starts from. */
export interface DayOpening {
  readonly class: string;
  readonly seed: string;
  readonly shared: SharedCarry;
  readonly own: ClassCarry;
}

/** What a class began a live day from. */
export function startIn(starts: LiveDay['starts'], root: string): Pick<RevisionInput, 'sharedCarry' | 'carriedIn'> {
  return { sharedCarry: root === ALL_CLASSES ? null : (starts[ALL_CLASSES] ?? null), carriedIn: starts[root] ?? null };
}

/** Reads what is carried to a class-day. */
export class Openings {
  /** Carries are mostly the same from one day to the next. */
  private readonly last: Partial<Record<'shared' | 'own', { digest: string; state: object }>> = {};

  constructor(private readonly record: AuditRecord) {}

  async of(input: Pick<RevisionInput, 'class' | 'seed' | 'sharedCarry' | 'carriedIn'>): Promise<DayOpening> {
    // The firms and base settings are run as a class of their own, `*`, whose carry every class starts from.
    const isShared = input.class === ALL_CLASSES;
    const shared = (await this.carry('shared', isShared ? input.carriedIn : input.sharedCarry)) ?? NO_SHARED_CARRY;
    const own = (await this.carry('own', isShared ? null : input.carriedIn)) ?? NO_CLASS_CARRY;
    return { class: input.class, seed: input.seed, shared: shared as SharedCarry, own: own as ClassCarry };
  }

  private async carry(kind: 'shared' | 'own', digest: string | null): Promise<object | null> {
    if (digest === null) return null;
    let last = this.last[kind];
    if (last?.digest !== digest) this.last[kind] = last = { digest, state: await this.record.revisions.carry(digest) };
    return last.state;
  }
}

/** One class on one day: the engine, with its events summed up and watched as they come. */
export class ClassDayRun {
  readonly exchange: Exchange;
  private readonly summary = new DaySummary();
  private readonly observer: DayObserver;
  private cause: Message | null = null;
  /** Kept only on a day that has recorded trades. */
  private compared: { readonly prints: RecordedTradeMessage[]; readonly trades: TradeEvent[] } | null = null;

  constructor(
    private readonly opening: DayOpening,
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
