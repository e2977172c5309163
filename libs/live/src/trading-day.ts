import { compareText, invariant, RunError, sumOf } from '#base';
import { ALL_CLASSES, type ExchangeTime, type Message, type Micros, type SettingsLayer } from '#market';
import {
  ALL_SHARDS,
  shardOf,
  type Checkpoint,
  type DraftCommit,
  type LiveCommit,
  type LiveDayState,
  type LiveEvent,
} from '#store';
import { admit, type Today } from './admission.js';
import { Shard, type Carried } from './shard.js';

/** A member's request that has taken this long is given up. */
const LONGEST_REQUEST_MS = 1000;

/** The shards that some messages touch. Firms and base settings touch them all. */
export function shardsOf(messages: readonly Message[]): readonly number[] {
  if (messages.some(({ class: root }) => root === ALL_CLASSES)) return ALL_SHARDS;
  return [...new Set(messages.map(({ class: root }) => shardOf(root)))];
}

/** One server's part of a live day in memory: the shards that it holds, and what has happened since its last commit. */
export class TradingDay implements Today {
  /** The first instant of the next day. */
  readonly end: Micros;
  readonly start: Micros;
  /** Its last stamp. No shard's is later. */
  clock: Micros;
  private readonly shards = new Map<number, Shard>();
  /** No timer is due before this. */
  private nextDue: Micros = Infinity;
  private messages: Message[] = [];
  private events: LiveEvent[] = [];

  constructor(
    readonly day: LiveDayState,
    private readonly time: ExchangeTime,
  ) {
    ({ start: this.start, end: this.end } = time.dayNamed(day.day));
    this.clock = this.start;
  }

  /** Of the messages since the last commit. */
  get lines(): number {
    return this.messages.length;
  }

  get dueAt(): Micros {
    return Math.min(this.nextDue, this.end);
  }

  /** The shard must then `redo` the journal after its position. */
  add(number: number, from: Carried | Checkpoint): Shard {
    const shard = new Shard(number, this.day, this.time, from, (event) => this.events.push(event));
    this.shards.set(number, shard);
    this.note(shard);
    return shard;
  }

  drop(numbers: readonly number[]): void {
    for (const number of numbers) this.shards.delete(number);
  }

  /** Whether so many messages can still be stamped with today's date. */
  hasRoom(count: number, now: Micros): boolean {
    return Math.max(now, this.clock) + count < this.end;
  }

  /**
   * Stamps and executes a request's messages: all of them or, if it throws `BadMessagesError`, none.
   * After any other error it has executed some, and is of no more use.
   */
  take(messages: readonly Message[], firm: string | null, now: Micros): void {
    admit(this, messages, firm, now);
    const deadline = firm === null ? Infinity : performance.now() + LONGEST_REQUEST_MS;
    for (const message of messages) {
      if (performance.now() > deadline) throw new RunError('it took over a second');
      // No two of a shard have the same time, so a replay merges them in this order whatever the wall clock did.
      const ts = Math.max(now, this.clock + 1);
      const own = this.shardFor(message.class);
      const stamped = { ...own.completed(message, firm), ts, source: this.day.importId, line: this.lines + 1 };
      this.fireTimers(ts);
      for (const shard of message.class === ALL_CLASSES ? this.everyShard() : [own]) {
        shard.execute(stamped);
        this.note(shard);
      }
      this.messages.push(stamped);
    }
  }

  /** Halts a class just before a timer of its is due, which ends its auctions. It is a commit of that shard alone. */
  halt(root: string, due: Micros): DraftCommit {
    const shard = this.shardFor(root);
    const stamp = { ts: Math.max(due - 1, shard.clock + 1), seq: 0, source: this.day.importId, line: 1 };
    const halt = { type: 'halt', class: root, series: null, ...stamp } as const;
    shard.execute(halt);
    this.note(shard);
    this.messages.push(halt);
    return { ...this.cut(), shards: [shard.number], clock: shard.clock };
  }

  /** Fires the timers that are due. */
  advanceTo(now: Micros): void {
    this.clock = Math.max(this.clock, Math.min(now, this.end - 1));
    this.fireTimers(this.clock);
    for (const shard of this.shards.values()) shard.advanceTo(this.clock);
  }

  /** Does again what a commit did in those of these shards that lack it. False if it comes out otherwise. */
  redo(commit: LiveCommit, among: readonly Shard[]): boolean {
    const lacking = among.filter(({ position }) => position < commit.position);
    const covered = new Map(
      lacking.filter(({ number }) => commit.shards?.includes(number) ?? true).map((shard) => [shard.number, shard]),
    );
    for (const message of commit.messages) {
      if (message.class === ALL_CLASSES) for (const shard of covered.values()) shard.execute(message);
      else covered.get(shardOf(message.class))?.execute(message);
    }
    for (const shard of covered.values()) {
      if (commit.clock >= this.end) shard.exchange.closeDay();
      shard.advanceTo(commit.clock);
      shard.position = commit.position;
      this.note(shard);
    }
    const numbers = new Set(lacking.map(({ number }) => number));
    return (
      byClass(this.events.splice(0)) === byClass(commit.events.filter(({ event }) => numbers.has(shardOf(event.class))))
    );
  }

  get hasNews(): boolean {
    return this.messages.length + this.events.length > 0;
  }

  /** All that has happened since the last one. Call it just after `advanceTo`. */
  cut(): DraftCommit {
    const { messages, events, clock } = this;
    [this.messages, this.events] = [[], []];
    const shards = this.shards.size === ALL_SHARDS.length ? null : [...this.shards.keys()];
    return { importId: this.day.importId, shards, clock, messages, events };
  }

  committed({ shards, position }: LiveCommit): void {
    for (const shard of this.shards.values()) if (shards?.includes(shard.number) ?? true) shard.position = position;
  }

  close(): DraftCommit {
    this.fireTimers(Number.MAX_SAFE_INTEGER);
    for (const shard of this.everyShard()) shard.exchange.closeDay();
    this.clock = this.end;
    return this.cut();
  }

  checkpoints(numbers: readonly number[]): Checkpoint[] {
    return numbers.flatMap((number) => this.shards.get(number)?.checkpoint() ?? []);
  }

  shardFor(root: string): Shard {
    const shard = this.shards.get(shardOf(root));
    invariant(shard, 'a request is executed where its shards are held');
    return shard;
  }

  settingLayers(): Map<string, SettingsLayer> {
    return new Map([...this.shards.values()].flatMap(({ exchange }) => [...exchange.settingLayers()]));
  }

  newClassesOf(firm: string): number {
    return sumOf(this.shards.values(), (shard) => shard.newClassesOf(firm));
  }

  private everyShard(): Iterable<Shard> {
    invariant(this.shards.size === ALL_SHARDS.length, 'what concerns every class is done with every shard');
    return this.shards.values();
  }

  private note({ clock, exchange }: Shard): void {
    this.clock = Math.max(this.clock, clock);
    this.nextDue = Math.min(this.nextDue, exchange.dueAt);
  }

  /** In time order, whichever shards they are in. */
  private fireTimers(ts: Micros): void {
    while (this.nextDue <= ts) {
      const due = this.nextDue;
      this.nextDue = Infinity;
      for (const shard of this.shards.values()) {
        if (shard.exchange.dueAt <= due) shard.advanceTo(due);
        this.nextDue = Math.min(this.nextDue, shard.exchange.dueAt);
      }
    }
  }
}

/** Only the order within a class is fixed. */
function byClass(events: readonly LiveEvent[]): string {
  return JSON.stringify(events.toSorted((a, b) => compareText(a.event.class, b.event.class)));
}
