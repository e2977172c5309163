import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { ALL_SHARDS, type LiveCommit, type LiveDayState, type Store } from '#store';

/** A commit's place in the journal. */
export type Place = Pick<LiveCommit, 'importId' | 'position'>;

/** What came of a commit. */
export type Told = Place & Pick<LiveCommit, 'events'>;

const COMMITS_KEPT = 256;
const WOKEN_AT_ONCE = 10;
const BYTES_AT_ONCE = 100_000;
/** After reading the journal, the rest is this many times as long as the reading. */
const REST_TIMES = 4;
/** A server hears of the others' commits only by looking. */
const LOOK_MS = 10;
const LOOK_ANYWAY_MS = 1000;

/** Hands committed events to any number of readers, each at its own pace. It holds nothing for a slow one. */
export class Feed {
  /** Each recent commit, by the place that it follows. */
  private readonly recent = new Map<string, Told>();
  /** The journal's end, as far as is known. Readers that have come to it share one look for more. */
  private tip: Place | null = null;
  private isLooking = false;
  private wokenAt = 0;
  private readonly catchingUp = pLimit(1);
  private readonly waiting: (() => void)[] = [];
  private readonly toWake: (() => void)[] = [];
  private timer: NodeJS.Timeout | undefined;
  private days: LiveDayState[] = [];

  constructor(
    private readonly store: Store,
    /** How many shards this server holds. */
    private readonly shardsHere: () => number,
  ) {}

  /** Only once it is committed. */
  add(commit: LiveCommit): void {
    const previous = { importId: commit.importId, position: commit.position - 1 };
    this.keep(previous, commit);
    if (this.isTip(previous)) void this.wakeReaders(commit);
    else if (this.waiting.length > 0) void this.look();
  }

  async end(): Promise<Place> {
    const importId = (await this.store.live.days()).at(-1)?.importId ?? 0;
    return { importId, position: await this.store.live.lastPosition(importId) };
  }

  async dayOf(importId: number): Promise<LiveDayState | null> {
    if (!this.days.some((day) => day.importId === importId)) this.days = await this.store.live.days();
    return this.days.find((day) => day.importId === importId) ?? null;
  }

  /** The next commits, in order and with no gap; none if a second or so passes without any. */
  async after(place: Place): Promise<readonly Told[]> {
    const kept = this.keptAfter(place);
    if (kept.length > 0) return kept;
    if (!this.isTip(place)) {
      const read = (): Promise<Told[]> => this.store.live.eventsAfter(place, BYTES_AT_ONCE);
      const stored = await (this.shardsHere() > 0 ? this.inTurn(read) : read());
      if (stored.length > 0) return stored;
      const end = await this.end();
      if (!this.tip || isBefore(this.tip, end)) void this.wakeReaders(end);
      if ((end.position > 0 && isBefore(place, end)) || this.recent.has(keyOf(place))) return this.keptAfter(place);
    }
    await this.nextCommit();
    return this.keptAfter(place);
  }

  /** Readers that are far behind take turns and rest, so that all together they cannot hold up the trading. */
  private inTurn(read: () => Promise<Told[]>): Promise<Told[]> {
    return new Promise((resolve, reject) => {
      void this.catchingUp(async () => {
        const since = performance.now();
        const reading = read();
        reading.then(resolve, reject);
        if ((await reading.catch(() => [])).length === 0) return;
        // By then the reader has written them out, which counts too.
        await nextTurn();
        await sleep((performance.now() - since) * REST_TIMES);
      });
    });
  }

  private isTip({ importId, position }: Place): boolean {
    return this.tip?.importId === importId && this.tip.position === position;
  }

  private keep(previous: Place, commit: Told): void {
    const { recent } = this;
    // Readers share what is worked out of a commit, so the first copy stays.
    if (!recent.has(keyOf(previous))) recent.set(keyOf(previous), commit);
    if (recent.size > COMMITS_KEPT) recent.delete(recent.keys().next().value ?? '');
  }

  private keptAfter(place: Place): Told[] {
    const run: Told[] = [];
    for (let next = this.recent.get(keyOf(place)); next; next = this.recent.get(keyOf(next))) run.push(next);
    return run;
  }

  private nextCommit(): Promise<void> {
    const next = new Promise<void>((resolve) => this.waiting.push(resolve));
    this.lookSoon();
    return next;
  }

  private lookSoon(): void {
    if (this.waiting.length === 0) return;
    const ms = this.shardsHere() === ALL_SHARDS.length ? LOOK_ANYWAY_MS : LOOK_MS;
    this.timer ??= setTimeout(() => void this.look(), ms);
  }

  /** If it fails, readers are woken in the end all the same, and find that they are no longer allowed. */
  private async look(): Promise<void> {
    const { tip } = this;
    if (this.isLooking || !tip) return;
    this.isLooking = true;
    const commits = await this.store.live.eventsAfter(tip, BYTES_AT_ONCE).catch(() => []);
    commits.forEach((commit, at) => {
      this.keep(commits[at - 1] ?? tip, commit);
    });
    this.isLooking = false;
    this.stopTimer();
    const last = this.keptAfter(tip).at(-1);
    if (last || performance.now() - this.wokenAt >= LOOK_ANYWAY_MS - LOOK_MS) void this.wakeReaders(last ?? tip);
    else this.lookSoon();
  }

  private stopTimer(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  /** A few at a time, so that timers and messages are seen to in between; and in no fixed order, so that no firm always hears first. */
  private async wakeReaders(reached: Place): Promise<void> {
    if (!this.tip || isBefore(this.tip, reached)) this.tip = reached;
    this.wokenAt = performance.now();
    this.stopTimer();
    const isWaking = this.toWake.length > 0;
    const readers = this.waiting.splice(0);
    const first = Math.floor(Math.random() * readers.length);
    this.toWake.push(...readers.slice(first), ...readers.slice(0, first));
    while (!isWaking && this.toWake.length > 0) {
      await nextTurn();
      for (const wake of this.toWake.splice(0, WOKEN_AT_ONCE)) wake();
    }
  }
}

function keyOf({ importId, position }: Place): string {
  return `${importId} ${position}`;
}

function isBefore(a: Place, b: Place): boolean {
  return a.importId === b.importId ? a.position < b.position : a.importId < b.importId;
}
