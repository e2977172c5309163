import { randomInt } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import { entryOf } from '#base';
import { Exchange, type ClassCarry, type ExchangeSnapshot, type SharedCarry } from '#engine';
import {
  type EngineEvent,
  type ExchangeTime,
  isSetUp,
  type Message,
  type Micros,
  MICROS_PER_SECOND,
  type Source,
} from '#market';
import type { Checkpoint, LiveDayState, LiveEvent } from '#store';
import { aliasOf, unscoped } from './aliases.js';

/** A response that comes this late is still recorded against the auction that it was meant for. */
const ALIAS_KEPT_FOR = 600 * MICROS_PER_SECOND;

interface KnownAuction {
  readonly auction: string;
  readonly shownTo: readonly string[] | undefined;
  endedAt: Micros;
}

interface Progress {
  clock: Micros;
  /** By alias, oldest first. */
  readonly auctions: Map<string, KnownAuction>;
  /** By class, once its market has been heard from today. */
  readonly sources: Map<string, Source>;
  /** By firm, how many classes with no market maker it was the first in. */
  readonly newClasses: Map<string, number>;
}

export interface Carried {
  readonly shared: SharedCarry;
  readonly carried: readonly (readonly [root: string, carry: ClassCarry])[];
}

/** Some classes on one live day, which move between servers together. Every shard also hears of firms and base settings. */
export class Shard {
  readonly exchange: Exchange;
  /** It holds every commit up to this one. */
  position: number;
  private readonly progress: Progress;
  private cause: Message | null = null;

  /** From what was carried to it, or from a checkpoint. */
  constructor(
    readonly number: number,
    private readonly day: LiveDayState,
    time: ExchangeTime,
    from: Carried | Checkpoint,
    onEvent: (event: LiveEvent) => void,
  ) {
    const emit = (event: EngineEvent): void => {
      onEvent({ event, line: this.cause?.line ?? null, shownTo: this.follow(event) });
    };
    const options = { time, emit, version: day.engineVersion };
    if ('state' in from) {
      const [snapshot, progress] = deserialize(from.state) as [ExchangeSnapshot, Progress];
      [this.exchange, this.progress, this.position] = [Exchange.restore(options, snapshot), progress, from.position];
    } else {
      const clock = time.dayNamed(day.day).start;
      [this.exchange, this.position] = [new Exchange({ ...options, ...from }), 0];
      this.progress = { clock, auctions: new Map(), sources: new Map(), newClasses: new Map() };
    }
  }

  /** Its last stamp, or the time to which its timers have run. */
  get clock(): Micros {
    return this.progress.clock;
  }

  execute(message: Message): void {
    this.advanceTo(message.ts);
    this.cause = message;
    if (!isSetUp(message) && 'firm' in message && message.firm && this.isNew(message.class))
      this.progress.newClasses.set(message.firm, this.newClassesOf(message.firm) + 1);
    if (isSetUp(message) || this.fixSource(message.class) === 'simulation') this.exchange.accept(message);
    this.cause = null;
  }

  /** Fires the timers that are due. */
  advanceTo(ts: Micros): void {
    this.exchange.advanceTo(ts);
    this.progress.clock = Math.max(this.progress.clock, ts);
  }

  /** Call it only while all that has happened in it is committed. */
  checkpoint(): Checkpoint {
    return { shard: this.number, position: this.position, state: serialize([this.exchange.snapshot(), this.progress]) };
  }

  sourceOf(root: string): Source {
    return this.progress.sources.get(root) ?? this.exchange.settings(root).source;
  }

  /** Nobody makes a market in it, and it has had no message today. */
  isNew(root: string): boolean {
    return !this.progress.sources.has(root) && this.exchange.appointed(root).length === 0;
  }

  newClassesOf(firm: string): number {
    return this.progress.newClasses.get(firm) ?? 0;
  }

  /** A random timer is drawn here and kept in the message, so a replay needs no secret and members can guess none. */
  completed(message: Message, firm: string | null): Message {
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

  /** Nothing is executed in a class that is counted from the exchange's record. Its messages are only kept. */
  private fixSource(root: string): Source {
    return entryOf(this.progress.sources, root, () => this.sourceOf(root));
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
}
