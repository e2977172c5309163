import { randomInt } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import { entryOf } from '#base';
import { Exchange, type ClassCarry, type ExchangeSnapshot, type SharedCarry } from '#engine';
import { settingsFaults } from '#intake';
import {
  ALL_CLASSES,
  type EngineEvent,
  type ExchangeTime,
  isSetUp,
  type Message,
  type Micros,
  MICROS_PER_SECOND,
  type Source,
} from '#market';
import type { LiveCommit, LiveDayState, LiveEvent } from '#store';
import { aliasOf, unscoped } from './aliases.js';
import { BadMessagesError, MOST_PROBLEMS } from './requests.js';

/** A response that comes this late is still recorded against the auction that it was meant for. */
const ALIAS_KEPT_FOR = 600 * MICROS_PER_SECOND;

/** The most that the exchange's clock may run ahead of this one. */
const CLOCKS_DIFFER_BY = 5 * MICROS_PER_SECOND;

interface KnownAuction {
  readonly auction: string;
  readonly shownTo: readonly string[] | undefined;
  endedAt: Micros;
}

interface Progress {
  position: number;
  lines: number;
  clock: Micros;
  /** By alias, oldest first. */
  readonly auctions: Map<string, KnownAuction>;
  /** By class, once its market has been heard from today. */
  sources?: Map<string, Source>;
}

export interface Carried {
  readonly shared: SharedCarry;
  readonly carried: readonly (readonly [root: string, carry: ClassCarry])[];
}

/** One live day in memory: the engine for every class, and what has happened since the last commit. */
export class TradingDay {
  /** The first instant of the next day. */
  readonly end: Micros;
  private readonly start: Micros;
  private readonly exchange: Exchange;
  private readonly progress: Progress;
  private messages: Message[] = [];
  private events: LiveEvent[] = [];
  private cause: Message | null = null;

  /** From what was carried to it, or from a checkpoint. */
  constructor(
    readonly day: LiveDayState,
    time: ExchangeTime,
    from: Carried | Buffer,
  ) {
    const emit = (event: EngineEvent): void => {
      this.events.push({ event, line: this.cause?.line ?? null, shownTo: this.follow(event) });
    };
    const options = { time, emit, version: day.engineVersion };
    const { start, end } = time.tradingDay(time.parse(`${day.day}T12:00:00`));
    const saved = Buffer.isBuffer(from) ? (deserialize(from) as [ExchangeSnapshot, Progress]) : null;
    [this.start, this.end] = [start, end];
    this.exchange = saved ? Exchange.restore(options, saved[0]) : new Exchange({ ...options, ...(from as Carried) });
    this.progress = saved?.[1] ?? { position: 0, lines: 0, clock: start, auctions: new Map() };
  }

  get position(): number {
    return this.progress.position;
  }

  get lines(): number {
    return this.progress.lines;
  }

  get dueAt(): Micros {
    return Math.min(this.exchange.dueAt, this.end);
  }

  /** Whether so many messages can still be stamped with today's date. */
  hasRoom(count: number, now: Micros): boolean {
    return Math.max(now, this.progress.clock) + count < this.end;
  }

  /** Stamps and executes a request's messages: all of them or, if it throws `BadMessagesError`, none. */
  take(messages: readonly Message[], firm: string | null, now: Micros): void {
    const { progress } = this;
    this.checkSettings(messages);
    this.checkSources(messages, firm, now);
    for (const message of messages) {
      // No two have the same time, so a replay merges them in this order whatever the wall clock did.
      const stamp = { ts: Math.max(now, progress.clock + 1), source: this.day.importId, line: progress.lines + 1 };
      this.execute({ ...this.completed(message, firm), ...stamp });
    }
  }

  /** Fires the timers that are due. */
  advanceTo(now: Micros): void {
    this.progress.clock = Math.max(this.progress.clock, Math.min(now, this.end - 1));
    this.exchange.advanceTo(this.progress.clock);
  }

  /** Does again what a commit did, and gives it as it now comes out. */
  redo({ messages, clock }: LiveCommit): LiveCommit {
    for (const message of messages) this.execute(message);
    if (clock >= this.end) return this.close();
    this.advanceTo(clock);
    return this.cut();
  }

  get hasNews(): boolean {
    return this.messages.length + this.events.length > 0;
  }

  /** All that has happened since the last one. */
  cut(): LiveCommit {
    const { messages, events, progress } = this;
    [this.messages, this.events] = [[], []];
    return { importId: this.day.importId, position: ++progress.position, clock: progress.clock, messages, events };
  }

  close(): LiveCommit {
    this.exchange.closeDay();
    this.progress.clock = this.end;
    return this.cut();
  }

  /** Call it just after `cut`. */
  checkpoint(): Buffer {
    return serialize([this.exchange.snapshot(), this.progress]);
  }

  private execute(message: Message): void {
    this.exchange.advanceTo(message.ts);
    this.cause = message;
    if (isSetUp(message) || this.fixSource(message.class) === 'simulation') this.exchange.accept(message);
    this.cause = null;
    this.messages.push(message);
    this.progress.clock = message.ts;
    this.progress.lines = message.line;
  }

  private sourceOf(root: string): Source {
    return this.progress.sources?.get(root) ?? this.exchange.settings(root).source;
  }

  /** Nothing is executed in a class that is counted from the exchange's record. Its messages are only kept. */
  private fixSource(root: string): Source {
    return entryOf((this.progress.sources ??= new Map<string, Source>()), root, () => this.sourceOf(root));
  }

  private checkSources(messages: readonly Message[], firm: string | null, now: Micros): void {
    const problems = messages.flatMap((message, index) => {
      if (firm !== null && this.sourceOf(message.class) === 'record')
        return { index, field: null, message: `class ${message.class} does not trade here: its source is record` };
      if (message.type === 'recorded_bust' && message.tradeDay > this.day.day)
        return { index, field: 'tradeDay', message: 'is after today' };
      const isAhead = message.type === 'recorded_auction' && message.endedAt > now + CLOCKS_DIFFER_BY;
      const isOld = message.type === 'recorded_auction' && (message.startedAt ?? now) < this.start;
      if (isAhead) return { index, field: 'endedAt', message: 'has not come yet; send an auction once it is over' };
      return isOld ? { index, field: 'startedAt', message: 'is before today; import it from a file' } : [];
    });
    if (problems.length > 0) throw new BadMessagesError(problems.slice(0, MOST_PROBLEMS));
  }

  /** A random timer is drawn here and kept in the message, so a replay needs no secret and members can guess none. */
  private completed(message: Message, firm: string | null): Message {
    if (this.sourceOf(message.class) === 'record') return message;
    if (message.type === 'response') {
      const named = firm === null ? message.auction : (unscoped(firm, message.auction) ?? '');
      return { ...message, auction: this.progress.auctions.get(named)?.auction ?? message.auction };
    }
    if ((message.type !== 'aim' && message.type !== 'complex') || message.durationMs !== null) return message;
    const { aimMinMs, aimMaxMs, coaMinMs, coaMs } = this.exchange.settings(message.class);
    if (message.type === 'aim') return { ...message, durationMs: randomInt(aimMinMs, aimMaxMs + 1) };
    return message.coa && coaMinMs !== null ? { ...message, durationMs: randomInt(coaMinMs, coaMs + 1) } : message;
  }

  /** Gives the firms that may see an auction, where that is not everyone. */
  private follow(event: EngineEvent): readonly string[] | undefined {
    if (event.type !== 'auction_started' && event.type !== 'auction_ended') return undefined;
    const { exchange, progress } = this;
    const { class: root, auction, ts } = event;
    const alias = aliasOf(this.day, root, auction);
    if (event.type === 'auction_ended') {
      const known = progress.auctions.get(alias);
      if (known) known.endedAt = ts;
      return known?.shownTo;
    }
    for (const [old, { endedAt }] of progress.auctions) {
      if (endedAt > ts - ALIAS_KEPT_FOR) break;
      progress.auctions.delete(old);
    }
    // 6.74A(b)(1)(B) and 6.53C(d)(ii) send RFRs to any member that listens; 6.13A(b) and 6.14(b) do not.
    const isOpen = event.mechanism === 'aim' || event.mechanism === 'coa';
    const shownTo = isOpen
      ? undefined
      : [...new Set([event.firm, ...exchange.appointed(root), ...exchange.firmsAtTop(root, auction)])].sort();
    progress.auctions.set(alias, { auction, shownTo, endedAt: Infinity });
    return shownTo;
  }

  private checkSettings(messages: readonly Message[]): void {
    const changes = messages.filter((message) => message.type === 'class');
    if (changes.length === 0) return;
    const envelope = { type: 'class', ts: 0, seq: 0, source: 0, synthetic: false } as const;
    const standing = [...this.exchange.settingLayers()].map(([root, settings]) => ({
      ...envelope,
      line: root === ALL_CLASSES ? -2 : -1,
      class: root,
      settings,
    }));
    const [fault] = [...settingsFaults([...standing, ...changes])].filter(({ message }) => message.line >= 0);
    if (fault) throw new BadMessagesError([{ index: fault.message.line, field: fault.field, message: fault.problem }]);
  }
}
