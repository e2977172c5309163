import { LoneAuction, NO_CLASS_CARRY, requiredStop, SharedState, type Moment, type Resting } from '#engine';
import {
  betterFor,
  changeLayer,
  MICROS_PER_MS,
  type AimMessage,
  type Cents,
  type ClassSettings,
  type EngineEvent,
  type Message,
  type Micros,
  type RejectReason,
  type SettingsLayer,
  type TradeEvent,
} from '#market';
import { ENGINE_VERSION, timerRange, type Assumption } from '#rules';
import { ENDED_WITHIN } from '#tape';
import type { RecordedAuction, Start, Step } from './recorded-auction.js';

/** An ending by the rules. `cause` is the message that brought it; the timer has none. */
export interface RuledEnd {
  readonly ts: Micros;
  readonly reason: string;
  readonly firm: string | null;
  readonly cause: Message | null;
  /** Those that the ending itself turned on. */
  readonly assumptions: readonly Assumption[];
}

/** What the rules make of one recorded auction, a step at a time. */
export class Ruling {
  readonly settings: ClassSettings;
  /** Why the rules would not have started it; `otherwise` if they would have done something else with the order. */
  startProblem: RejectReason | 'otherwise' | null = null;
  hasStarted = false;
  /** The first and last instants at which its timer may run out. They differ for a random timer that is not recorded. */
  timer: readonly [Micros, Micros] = [0, 0];
  end: RuledEnd | null = null;
  readonly trades: TradeEvent[] = [];
  /** Responses that the exchange accepted, and the rules would not have. */
  readonly refused = new Map<string, RejectReason>();
  /** The responses that stood when it ended, or when the record says that it did. */
  responses: readonly Resting[] = [];
  readonly assumptions = new Set<Assumption>();
  joined: readonly string[] = [];

  private readonly engine: LoneAuction;
  private readonly declared: ReadonlySet<string>;
  private cause: Message | null = null;
  private assumedNow: Assumption[] = [];

  constructor(
    private readonly auction: RecordedAuction,
    private readonly start: Start,
    change?: SettingsLayer,
  ) {
    const { row, mechanism, day, shared, ownSettings } = auction;
    // Which classes have an auction is for the Exchange to say, and unless it says otherwise, its record does.
    const shown = mechanism in shared.settings ? {} : { [mechanism]: true };
    const own = Object.assign(shown, ownSettings);
    const carried = { ...NO_CLASS_CARRY, settings: change ? changeLayer(own, change) : own };
    const opening = {
      class: row.class,
      day,
      seed: '',
      version: Number(ENGINE_VERSION),
      now: 0,
      shared: new SharedState(shared),
      carried,
    };
    this.engine = new LoneAuction(row.id, opening, this.note.bind(this), (assumption) => {
      this.assumptions.add(assumption);
      this.assumedNow.push(assumption);
    });
    this.settings = this.engine.state.settings;
    // A class has market makers, so if none is listed, the list is missing.
    const isListed = shared.firms.some(({ appointments }) => appointments.includes(row.class));
    this.declared = new Set(isListed ? shared.firms.map(({ firm }) => firm) : []);
    this.begin();
  }

  /** All of a finished auction, under other settings. */
  static of(auction: RecordedAuction, start: Start, change: SettingsLayer): Ruling {
    const ruling = new Ruling(auction, start, change);
    for (const step of auction.steps) ruling.take(step);
    ruling.finish();
    return ruling;
  }

  take({ message, moment }: Step): void {
    if (!this.hasStarted || this.end) return;
    const { engine } = this;
    const [, latest] = this.timer;
    if (message.ts > latest + ENDED_WITHIN) {
      this.expire(latest, moment);
      return;
    }
    const due = engine.due;
    this.responses = engine.responses();
    this.give(message, moment);
    // HAL's first response starts a new timer.
    if (engine.due !== null && engine.due !== due) this.timer = [engine.due, engine.due];
    if (engine.due !== null) this.joined = engine.joined();
  }

  /** The record has no more of it. If the exchange ended it too soon, the responses that were turned away as late are in time. */
  finish(): void {
    const { end: moment, lateResponses, row } = this.auction;
    if (!this.hasStarted || this.end || !moment) return;
    const standing = this.engine.responses();
    const isEarly = (): boolean => row.reason !== 'timer' || row.endedAt < this.timer[0] - ENDED_WITHIN;
    for (const message of isEarly() ? lateResponses : [])
      if (message.ts < this.timer[0]) this.take({ message, moment });
    this.expire(Math.min(Math.max(row.endedAt, this.timer[0]), this.timer[1]), moment);
    this.responses = standing;
  }

  private begin(): void {
    const { engine, auction, settings } = this;
    const { message, moment, other } = this.start;
    if (message.type === 'complex' && other === 'ended by it') engine.startAgain(message, moment);
    else this.give(message, moment);
    if (!this.hasStarted) this.startProblem ??= 'otherwise';
    if (other === 'running') this.startProblem = 'auction_in_progress';
    if (!this.hasStarted && message.type === 'aim') {
      const stop = this.lawfulStop(message);
      if (stop !== null) engine.startAnyway(message, stop);
    }
    const fixed = ((engine.due ?? 0) - message.ts) / MICROS_PER_MS;
    const isRandom = message.type !== 'order' && message.durationMs === null;
    const [least, most] = isRandom ? timerRange(message.type === 'aim' ? 'aim' : 'coa', settings) : [fixed, fixed];
    this.timer = [auction.row.ts + least * MICROS_PER_MS, auction.row.ts + most * MICROS_PER_MS];
  }

  /** The order's own stop, or the one that the recorded NBBO required, if that is better. */
  private lawfulStop(message: AimMessage): Cents | null {
    const { row } = this.auction;
    const offer = message.side === 'buy' ? row.nationalAsk : row.nationalBid;
    const required = offer ? requiredStop(message, offer, this.settings) : null;
    const stated = message.stopPrice ?? row.stopPrice ?? required;
    return stated === null ? null : betterFor(message.side, stated, required);
  }

  private give(message: Message, moment: Moment): void {
    const mayMakeMarkets =
      message.type === 'quote' || (message.type === 'response' && !this.declared.has(message.firm));
    [this.cause, this.assumedNow] = [message, []];
    this.engine.take(message, moment, mayMakeMarkets);
  }

  private expire(ts: Micros, moment: Moment): void {
    if (this.end) return;
    [this.cause, this.assumedNow] = [null, []];
    this.responses = this.engine.responses();
    this.engine.expire(ts, moment);
  }

  private note(event: EngineEvent): void {
    const { row, mechanism } = this.auction;
    const { id } = row;
    if (event.type === 'trade') {
      if ([event.auction, event.buy, event.sell].includes(id)) this.trades.push(event);
    } else if (event.type === 'auction_started' && event.auction === id && !this.end) {
      this.hasStarted = event.mechanism === mechanism;
      // The order could have traded with the book first.
      if (this.trades.length > 0) this.startProblem = 'otherwise';
    } else if (event.type === 'auction_ended' && event.auction === id) {
      const { ts, reason, firm } = event;
      this.end ??= { ts, reason, firm, cause: this.cause, assumptions: [...this.assumedNow] };
    } else if (event.type === 'rejected' && event.message === 'response') this.refused.set(event.id, event.reason);
    else if (event.type === 'rejected' && this.cause === this.start.message) this.startProblem = event.reason;
  }
}
