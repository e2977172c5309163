import { messageOf } from '#base';
import {
  ALL_CLASSES,
  isRefused,
  type AwayMessage,
  type ClassSettings,
  type SettingsLayer,
  type ExchangeTime,
  type Message,
  type Micros,
  type QuoteMessage,
  type RejectedEvent,
  type RequestMessage,
  type TradingDay,
} from '#market';
import { effectiveSettings, ENGINE_VERSION, isKnownVersion } from '#rules';
import { quoteParty } from './book/quotes.js';
import { NO_CLASS_CARRY, NO_SHARED_CARRY, SharedState, type ClassCarry, type SharedCarry } from './carry.js';
import { ClassEngine } from './class-engine.js';
import type { Emit } from './class-market.js';
import { isRootOf } from './complex/strategy.js';
import { Listings } from './listings.js';
import type { ClassState } from './state.js';
import { depthIn, firmsAtTop, marketIn, type Depth, type Market } from './views.js';

/** Replay's seed is fixed, so that the same files give the same report anywhere. */
export const REPLAY_SEED = 'gavel-replay';

export interface ExchangeOptions {
  readonly time: ExchangeTime;
  readonly emit: Emit;
  readonly seed?: string;
  /** An earlier version of the engine, to run as. One that is not known runs as this. */
  readonly version?: string;
  readonly shared?: SharedCarry;
  readonly carried?: Iterable<readonly [root: string, carry: ClassCarry]>;
}

export interface ExchangeSnapshot {
  readonly shared: SharedCarry;
  readonly carried: readonly (readonly [root: string, carry: ClassCarry])[];
  readonly today: TradingDay | null;
  readonly classes: readonly ClassState[];
  readonly timed: readonly string[];
  readonly nextDue: Micros;
}

/** The engine failed as one class's timer ran out, and so through no message's doing. */
export class TimerError extends Error {
  constructor(
    readonly root: string,
    readonly due: Micros,
    cause: unknown,
  ) {
    super(messageOf(cause), { cause });
  }
}

/**
 * Any number of classes over any number of days. Classes share nothing but firms and base settings,
 * so one class run alone gives the events that it gives here.
 */
export class Exchange {
  private readonly shared: SharedState;
  private readonly carried: Map<string, ClassCarry>;
  private readonly engines = new Map<string, ClassEngine>();
  private listings = new Listings();
  /** Engines that may have a timer set; none is due before `nextDue`. */
  private readonly timed = new Set<ClassEngine>();
  private nextDue: Micros = Infinity;
  private today: TradingDay | null = null;

  constructor(private readonly options: ExchangeOptions) {
    this.shared = new SharedState(options.shared ?? NO_SHARED_CARRY);
    this.carried = new Map(options.carried ?? []);
  }

  /** Goes on from where `snapshot` left off. */
  static restore(
    options: Pick<ExchangeOptions, 'time' | 'emit' | 'seed' | 'version'>,
    saved: ExchangeSnapshot,
  ): Exchange {
    const exchange = new Exchange({ ...options, shared: saved.shared, carried: saved.carried });
    exchange.today = saved.today;
    for (const state of saved.classes) exchange.engines.set(state.class, ClassEngine.restore(state, options.emit));
    for (const root of saved.timed) {
      const engine = exchange.engines.get(root);
      if (engine) exchange.timed.add(engine);
    }
    exchange.nextDue = saved.nextDue;
    return exchange;
  }

  /** Plain data, but not a copy: serialise it before the next message. */
  snapshot(): ExchangeSnapshot {
    const { today, nextDue } = this;
    const classes = [...this.engines.values()].map(({ state }) => state);
    const timed = [...this.timed].map(({ state }) => state.class);
    return { shared: this.shared.carry(), carried: [...this.carried], today, classes, timed, nextDue };
  }

  /** No timer is due before this. */
  get dueAt(): Micros {
    return this.nextDue;
  }

  /** What has been set for `*`, and for each class that has settings of its own. */
  settingLayers(): Map<string, SettingsLayer> {
    const roots = [...this.carried.keys(), ...this.engines.keys()];
    return new Map([
      [ALL_CLASSES, this.shared.settings],
      ...roots.map((root) => [root, this.ownSettings(root)] as const),
    ]);
  }

  settings(root: string): ClassSettings {
    return effectiveSettings(this.shared.settings, this.ownSettings(root));
  }

  /** The firms that are market makers in a class. */
  appointed(root: string): string[] {
    return [...this.shared.firms.values()]
      .filter(({ appointments }) => appointments.includes(root))
      .map(({ firm }) => firm);
  }

  /** By its root, or because the class has had it today. */
  isOfClass(root: string, series: string): boolean {
    return isRootOf(root, series) || (this.engines.get(root)?.state.books.has(series) ?? false);
  }

  /** Takes the next message in merge order. */
  accept(message: Message): void {
    const { type } = message;
    if (type === 'quote') this.acceptQuote(message);
    else if (type === 'away') this.acceptAway(message);
    // A bust is read with its trade's day, and may be stamped days later.
    else if (type !== 'recorded_bust') this.acceptAny(message);
  }

  /** This and the next do as `acceptAny` would, more quickly, once a first message has shown the way. */
  private acceptQuote(message: QuoteMessage): void {
    this.moveTo(message.ts);
    const listing = this.listings.ofQuote(message);
    if (!listing || message.refused !== undefined) {
      this.acceptAny(message);
      return;
    }
    const { engine } = listing;
    const due = engine.nextDue;
    engine.acceptQuote(listing.book, listing, message);
    if (engine.nextDue !== due) this.watchTimers(engine);
  }

  private acceptAway(message: AwayMessage): void {
    this.moveTo(message.ts);
    const listing = this.listings.ofAway(message);
    if (listing) listing.engine.acceptAway(listing.book, message);
    else this.acceptAny(message);
  }

  private acceptAny(message: Message): void {
    const { type, ts, class: root } = message;
    const today = this.moveTo(ts);
    if (type === 'firm') this.listings = new Listings();
    if (root === ALL_CLASSES && (type === 'class' || type === 'firm')) {
      this.shared.accept(message);
      for (const engine of this.engines.values()) engine.accept(message);
      return;
    }
    const engine = this.engines.get(root) ?? this.open(root, today, ts);
    if (isRefused(message)) this.options.emit(refusalOf(message));
    else {
      engine.accept(message);
      if (type === 'quote' || type === 'away') this.listings.add(engine, message);
    }
    this.watchTimers(engine);
  }

  private moveTo(ts: Micros): TradingDay {
    if (this.today && ts >= this.today.end) this.closeDay();
    const today = (this.today ??= this.options.time.tradingDay(ts));
    if (this.nextDue <= ts) this.advanceTo(ts);
    return today;
  }

  private watchTimers(engine: ClassEngine): void {
    if (engine.nextDue === Infinity) return;
    this.timed.add(engine);
    this.nextDue = Math.min(this.nextDue, engine.nextDue);
  }

  /** Fires every class's timers that are due by `ts`, in time order. */
  advanceTo(ts: Micros): void {
    while (this.nextDue <= ts && this.timed.size > 0) {
      const due = this.nextDue;
      this.nextDue = Infinity;
      for (const engine of this.timed) {
        try {
          engine.advanceTo(due);
        } catch (error) {
          throw new TimerError(engine.state.class, due, error);
        }
        if (engine.nextDue === Infinity) this.timed.delete(engine);
        this.nextDue = Math.min(this.nextDue, engine.nextDue);
      }
    }
  }

  /** Ends the trading day. Call it at the end of the input; between days it is called for you. */
  closeDay(): void {
    if (!this.today) return;
    this.advanceTo(Infinity);
    for (const [root, engine] of this.engines) this.carried.set(root, engine.close(this.today.end - 1));
    this.engines.clear();
    this.listings = new Listings();
    this.today = null;
  }

  sharedCarry(): SharedCarry {
    return this.shared.carry();
  }

  /** What a class's last closed day left. */
  classCarry(root: string): ClassCarry {
    return this.carried.get(root) ?? NO_CLASS_CARRY;
  }

  market(root: string, series: string): Market {
    return marketIn(this.engines.get(root)?.state, series);
  }

  /** What rests in a series or a strategy. */
  depth(root: string, instrument: string): Depth {
    return depthIn(this.engines.get(root)?.state, instrument);
  }

  /** The firms that a booked order, rather than an appointment, lets see and answer a running auction. */
  firmsAtTop(root: string, auction: string): string[] {
    return firmsAtTop(this.engines.get(root)?.state, auction);
  }

  private ownSettings(root: string): SettingsLayer {
    return this.engines.get(root)?.state.ownSettings ?? this.classCarry(root).settings;
  }

  private open(root: string, { day }: TradingDay, now: Micros): ClassEngine {
    const { seed = REPLAY_SEED, version: asked = ENGINE_VERSION, emit } = this.options;
    const version = Number(isKnownVersion(asked) ? asked : ENGINE_VERSION);
    const opening = { class: root, day, seed, version, now, shared: this.shared, carried: this.classCarry(root) };
    const engine = ClassEngine.open(opening, emit);
    this.engines.set(root, engine);
    return engine;
  }
}

/** What the exchange itself refused never reached its book, whatever the rules would have said of it. */
export function refusalOf(message: RequestMessage): RejectedEvent {
  return {
    type: 'rejected',
    ts: message.ts,
    class: message.class,
    series: message.type === 'complex' ? null : message.series,
    id: message.type === 'quote' ? quoteParty(message.firm) : message.id,
    firm: message.firm,
    reason: 'refused_by_exchange',
    message: message.type,
  };
}
