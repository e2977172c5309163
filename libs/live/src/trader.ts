import { ConflictError, entryOf, InputError, invariant, messageOf, RunError, sumOf, UnavailableError } from '#base';
import { TimerError } from '#engine';
import { monthOf, type ExchangeTime } from '#market';
import { ENGINE_VERSION } from '#rules';
import {
  ALL_SHARDS,
  checkZone,
  describeArchived,
  type ArchivedMonth,
  type KeptRequest,
  type LiveCommit,
  type LiveDayState,
  type LiveLease,
  type Store,
} from '#store';
import { acknowledger } from './acks.js';
import { Consents } from './agreements.js';
import { UNDOING_COSTS_MS, type Allowances } from './allowances.js';
import type { Request } from './queue.js';
import { recover } from './recovery.js';
import type { TradingClock } from './trading-clock.js';
import { TradingDay } from './trading-day.js';

/** A checkpoint costs about as much as its size, so larger ones come less often. */
const CHECKPOINT = { leastMessages: 1000, bytesPerMessage: 20 };
/** After this long it commits what it has done, so that timers do not wait for a long queue. */
const LONGEST_STEP_MS = 10;

export interface TraderOptions {
  readonly store: Store;
  readonly time: ExchangeTime;
  readonly clock: TradingClock;
  readonly allowances: Allowances;
  readonly onCommit: (commit: LiveCommit) => void;
  readonly onError: (error: unknown) => void;
}

/** Where a request's messages are: in an earlier commit, or from some line of the one that is being made. */
type Place = Pick<KeptRequest, 'digest' | 'firstLine'> & Partial<Pick<KeptRequest, 'importId' | 'position'>>;
type Acknowledger = ReturnType<typeof acknowledger>;

/** Executes requests in the shards that its lease holds. Once it has thrown it is of no more use: its engine is ahead of the journal. */
export class Trader {
  /** `null` while no day is open, or it holds no shard. */
  trading: TradingDay | null = null;
  readonly held = new Set<number>();
  private untilCheckpoint = CHECKPOINT.leastMessages;

  constructor(
    private readonly lease: LiveLease,
    private readonly options: TraderOptions,
  ) {}

  holds(shards: readonly number[]): boolean {
    return this.held.size === ALL_SHARDS.length || shards.every((shard) => this.held.has(shard));
  }

  /** Those of these shards that are free. A day opens and ends only with every shard, so it cannot do so meanwhile. */
  async take(wanted: readonly number[]): Promise<void> {
    const { store, time } = this.options;
    const shards = await this.lease.take(wanted);
    if (shards.length === 0) return;
    for (const shard of shards) this.held.add(shard);
    if (this.trading) return this.load(this.trading, shards);
    const day = (await store.live.days()).find(({ state }) => state === 'trading');
    if (!day) return;
    checkZone(await store.journal.changes(), time);
    await this.rebuild(day);
  }

  /** With a checkpoint, so that their next holder has no journal to run. */
  async release(shards: readonly number[]): Promise<void> {
    const { trading, lease, held } = this;
    if (trading) await lease.saveCheckpoints(trading.day.importId, ENGINE_VERSION, trading.checkpoints(shards));
    trading?.drop(shards);
    for (const shard of shards) held.delete(shard);
    if (held.size === 0) this.trading = null;
    await lease.release(shards);
  }

  async open(): Promise<LiveDayState> {
    const { store, time, clock } = this.options;
    invariant(this.holds(ALL_SHARDS), 'a day is opened with every shard');
    checkZone(await store.journal.changes(), time);
    const { day } = time.tradingDay(clock.now());
    const opened = await this.lease.openDay({ day, timeZone: time.zone, engineVersion: ENGINE_VERSION });
    await this.rebuild(opened);
    this.untilCheckpoint = CHECKPOINT.leastMessages;
    return opened;
  }

  /** Executes requests and due timers, commits them together, and then answers. Gives back those that must wait. */
  async step(requests: readonly Request[]): Promise<readonly Request[]> {
    const { trading } = this;
    const { store, clock, allowances } = this.options;
    invariant(trading, 'a day is open');
    const [kept, consents] = [await this.keptFor(requests), await Consents.for(store, requests)];
    const archived = requests.some((one) => bustMonths(one).length > 0) ? await store.archives.list() : [];
    const [now, since] = [clock.now(), performance.now()];
    const fresh: Omit<KeptRequest, 'importId' | 'position'>[] = [];
    const places = new Map<Request, Place>();
    let taken = 0;
    for (const request of requests) {
      const { sender, messages, once } = request;
      if (!trading.hasRoom(messages.length, now) || (taken > 0 && performance.now() - since > LONGEST_STEP_MS)) break;
      taken += 1;
      const earlier = once && kept.get(keyOf(sender.name, once.key));
      const place = earlier ?? { digest: once?.digest ?? '', firstLine: trading.lines + 1 };
      try {
        if (earlier && earlier.digest !== once.digest)
          throw new ConflictError('That Idempotency-Key was used for other messages.');
        if (!earlier) consents.require(request);
        if (!earlier) refuseBustsIn(archived, request);
        if (!earlier) allowances.spend(sender.firm, trading.take.bind(trading, messages, sender.firm, now));
      } catch (error) {
        if (error instanceof InputError || error instanceof UnavailableError) {
          request.reject(error);
          continue;
        }
        const again = await this.undo(trading, error, request);
        return [...places.keys(), ...again, ...requests.slice(taken)];
      }
      places.set(request, place);
      if (!once || earlier) continue;
      fresh.push({ sender: sender.name, key: once.key, ...place });
      kept.set(keyOf(sender.name, once.key), place);
    }
    try {
      trading.advanceTo(now);
    } catch (error) {
      await this.undo(trading, error, null);
      return [...places.keys(), ...requests.slice(taken)];
    }
    const draft = trading.hasNews ? trading.cut() : null;
    const commit = draft && (await this.commit(trading, draft, fresh));
    if (draft && !commit) {
      await this.undoClash(trading, [...places.keys()]);
      return [...places.keys(), ...requests.slice(taken)];
    }
    await this.answer(places, commit, trading.day);
    if (commit && (this.untilCheckpoint -= commit.messages.length) <= 0) this.checkpoint(trading);
    return requests.slice(taken);
  }

  /** Ends every auction at its own time, for a day whose clock cannot be run on. */
  async runOutTimers(): Promise<void> {
    const { trading } = this;
    while (trading && trading.dueAt < trading.end) trading.advanceTo(trading.dueAt);
    if (trading?.hasNews) await this.commit(trading, trading.cut());
  }

  async close(): Promise<void> {
    invariant(this.trading, 'a day is open');
    this.options.onCommit(await this.lease.endDay(this.trading.close()));
    this.trading = null;
  }

  private async commit(trading: TradingDay, ...made: Parameters<LiveLease['append']>): Promise<LiveCommit | null> {
    const commit = await this.lease.append(...made);
    if (!commit) return null;
    trading.committed(commit);
    this.options.onCommit(commit);
    return commit;
  }

  /** Every shard that it holds, as it was last committed. */
  private async rebuild(day: LiveDayState): Promise<TradingDay> {
    const trading = new TradingDay(day, this.options.time);
    await this.load(trading, [...this.held]);
    return (this.trading = trading);
  }

  private load(trading: TradingDay, shards: readonly number[]): Promise<void> {
    return recover(this.options.store, trading, shards, async ({ messages }) => {
      // Or a server that keeps being killed would never make a checkpoint.
      this.untilCheckpoint -= messages.length;
      await this.lease.renew();
    });
  }

  /**
   * The engine has failed, so the day goes back to its last commit. If it failed on a request, that one is refused. If on
   * a timer, the class is halted, which ends its auctions. Gives back the request if it was not to blame.
   */
  private async undo({ day }: TradingDay, error: unknown, request: Request | null): Promise<Request[]> {
    const { allowances, onError } = this.options;
    const trading = await this.rebuild(day);
    const failure = (what: string): RunError => new RunError(`${what}: ${messageOf(error)}`, { cause: error });
    if (error instanceof TimerError) {
      await this.commit(trading, trading.halt(error.root, error.due));
      onError(failure(`Class ${error.root} is halted, because the engine failed as its timer ran out`));
      return request ? [request] : [];
    }
    if (!request) throw error;
    allowances.charge(request.sender.firm, UNDOING_COSTS_MS);
    onError(failure(`A request of ${request.sender.name} was undone`));
    request.reject(new RunError('The engine could not run this request. Nothing was taken.'));
    return [];
  }

  /** One key came with other messages to two servers at once, and the other committed first. Its request is refused when it is run again. */
  private async undoClash({ day }: TradingDay, requests: readonly Request[]): Promise<void> {
    await this.rebuild(day);
    const kept = await this.keptFor(requests);
    for (const { sender, once } of requests) {
      const earlier = once && kept.get(keyOf(sender.name, once.key));
      if (earlier && earlier.digest !== once.digest) this.options.allowances.charge(sender.firm, UNDOING_COSTS_MS);
    }
  }

  private async keptFor(requests: readonly Request[]): Promise<Map<string, Place>> {
    const wanted = requests.flatMap(({ sender, once }) => (once ? { sender: sender.name, key: once.key } : []));
    const kept = wanted.length > 0 ? await this.lease.keptRequests(wanted) : [];
    return new Map(kept.map((one) => [keyOf(one.sender, one.key), one]));
  }

  /** A repeat gets the answer that the first got, made again from the journal. */
  private async answer(
    places: ReadonlyMap<Request, Place>,
    latest: LiveCommit | null,
    today: LiveDayState,
  ): Promise<void> {
    const acksOfLatest = latest && acknowledger(latest, today, this.options.time);
    const linesBefore = (latest?.messages[0]?.line ?? 1) - 1;
    const earlier = new Map<string, Promise<Acknowledger>>();
    for (const [request, { importId, position, firstLine }] of places) {
      const { messages, sender } = request;
      if (importId === undefined || position === undefined) {
        invariant(acksOfLatest, 'a request that was taken has a commit');
        request.resolve(acksOfLatest(linesBefore + firstLine, messages.length, sender));
      } else {
        const acksOf = await entryOf(earlier, `${importId} ${position}`, () => this.acknowledgerAt(importId, position));
        request.resolve(acksOf(firstLine, messages.length, sender));
      }
    }
  }

  private async acknowledgerAt(importId: number, position: number): Promise<Acknowledger> {
    const { store, time } = this.options;
    const commit = await store.live.commitAt({ importId, position });
    const day = (await store.live.days()).find((one) => one.importId === importId);
    invariant(commit && day, "a kept request's commit is in the journal");
    return acknowledger(commit, day, time);
  }

  private checkpoint(trading: TradingDay): void {
    const checkpoints = trading.checkpoints([...this.held]);
    const bytes = sumOf(checkpoints, ({ state }) => state.length);
    this.untilCheckpoint = Math.max(CHECKPOINT.leastMessages, bytes / CHECKPOINT.bytesPerMessage);
    // Trading does not wait for it. If it is lost, a restart reads more of the journal.
    this.options.store.live.saveCheckpoints(trading.day.importId, ENGINE_VERSION, checkpoints).catch(() => undefined);
  }
}

function bustMonths({ messages }: Request): string[] {
  return messages.flatMap((message) => (message.type === 'recorded_bust' ? monthOf(message.tradeDay) : []));
}

/** A bust goes to its trade's day when today is sealed, and that day must then be run again. */
function refuseBustsIn(archived: readonly ArchivedMonth[], request: Request): void {
  const away = archived.find(({ month }) => bustMonths(request).includes(month));
  if (away) throw new ConflictError(`Nothing was taken, because of a bust's day. ${describeArchived(away)}`);
}

function keyOf(sender: string, key: string): string {
  return JSON.stringify([sender, key]);
}
