import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { InputError, UnavailableError } from '#base';
import { MICROS_PER_MS, MICROS_PER_SECOND, type Micros } from '#market';
import { ENGINE_VERSION } from '#rules';
import { ALL_SHARDS, type Eldest, type LiveSeat, type Roll } from '#store';
import type { ClockWatch } from './clock-watch.js';
import { DayKeeper, type KeeperOptions } from './day-keeper.js';
import { Forwarder } from './forwarder.js';
import { replanned, serverFor } from './placement.js';
import { outcomeUnknown, type Queue, type Request } from './queue.js';
import { Trader, type TraderOptions } from './trader.js';
import { CLOCK_TOLERANCE, spanOf } from './trading-clock.js';

/** How often it looks for servers that have died, which also renews its lease. */
const LOOK_MS = 250;
/** How often it tries for a shard that is on its way here. */
const TRY_MS = 10;
/** A request waits this long for its shards or for midnight's sealing, and no longer. */
const PATIENCE_MS = 10_000;
/** Shards that one request has touched stay together for this long. */
const TIED_FOR = 5 * MICROS_PER_SECOND;
/** A server that is leaving waits this long for the answers to what it has forwarded. */
const LAST_ANSWERS_MS = 5000;

export interface ShiftOptions extends Omit<TraderOptions, 'clock'>, KeeperOptions {
  readonly watch: ClockWatch;
  readonly queue: Queue;
  readonly stopping: AbortSignal;
  readonly onForward?: () => void;
}

/** Why a server may not trade beside those that do. */
export class UnfitError extends Error {}

/**
 * One server's trading, from when it joins the others until it leaves or loses its connection. A request is executed
 * whole by one server, which first gathers every shard that it touches. The eldest opens, follows and ends the days.
 */
export class Shift {
  isTrading = false;
  private readonly trader: Trader;
  private readonly forwarder: Forwarder;
  private keeper: DayKeeper | null = null;
  private id = 0;
  private roll: Roll = { servers: [], plan: [] };
  private readonly tiedUntil: Micros[] = ALL_SHARDS.map(() => 0);
  private isStale = true;
  private failure: { readonly error: unknown } | null = null;
  private isWoken = false;
  private endRest: () => void = () => undefined;

  constructor(
    private readonly seat: LiveSeat,
    private readonly options: ShiftOptions,
  ) {
    this.trader = new Trader(seat.lease, { ...options, clock: options.watch.clock });
    this.forwarder = new Forwarder(seat.post, {
      onRequest: (request): void => {
        options.queue.add(request);
        this.wake();
      },
      onFailure: (error): void => {
        this.failure = { error };
        this.wake();
      },
    });
  }

  get shards(): number {
    return this.trader.held.size;
  }

  /** A request for another server goes at once, and does not wait for this one's commit. */
  add(request: Request): void {
    if (this.isTrading && this.passOn(request)) return;
    this.options.queue.add(request);
    this.wake();
  }

  wake(): void {
    this.isWoken = true;
    this.endRest();
  }

  /** Until the server stops, or its clock cannot be traded by. */
  async run(): Promise<void> {
    const { roster, post } = this.seat;
    const lookAgain = (): void => {
      this.isStale = true;
      this.wake();
    };
    await post.open({ onBell: lookAgain, onLetter: this.forwarder.receive.bind(this.forwarder) });
    const self = { key: post.key, engineVersion: ENGINE_VERSION };
    this.id = await roster.join(self, () => this.now(), this.admit.bind(this));
    const timer = setInterval(lookAgain, LOOK_MS);
    try {
      await this.trade();
      this.isTrading = false;
      await this.trader.release([...this.trader.held]);
    } finally {
      clearInterval(timer);
      await this.leave();
    }
  }

  private now(): Micros {
    return this.options.watch.clock.now();
  }

  private get isAlone(): boolean {
    return this.roll.servers.length === 1;
  }

  private admit({ engineVersion, aheadBy }: Eldest): void {
    const { objection } = this.options.watch;
    if (objection !== null) throw new UnfitError(objection);
    if (engineVersion !== ENGINE_VERSION)
      throw new UnfitError(
        `Another server is trading live with engine ${engineVersion}, and this one has ${ENGINE_VERSION}.`,
      );
    if (Math.abs(aheadBy) <= CLOCK_TOLERANCE) return;
    const side = aheadBy > 0 ? 'ahead of' : 'behind';
    throw new UnfitError(`Another server is trading live, and this one's clock is ${spanOf(aheadBy)} ${side} its.`);
  }

  private async trade(): Promise<void> {
    const { watch, queue, stopping } = this.options;
    while (!stopping.aborted && watch.keepsTime) {
      if (this.failure) throw this.failure.error;
      if (this.isStale || this.awaited().length > 0) await this.settle();
      if (await this.isBehind()) return;
      this.isTrading = true;
      if (watch.clock.awaitsWitness) await watch.look();
      const { objection } = watch;
      if (objection !== null && !this.isAlone) return;
      if (objection !== null) queue.refuse(objection);
      await this.work();
      await this.rest();
    }
  }

  /** Whether this is the eldest, and needs every shard to open a day or to end one. */
  private needsAll(): boolean {
    if (!this.keeper) return false;
    const { last } = this.keeper;
    return last?.state !== 'trading' || this.now() >= this.options.time.dayNamed(last.day).end;
  }

  /** The shards that it should hold, and does not yet. */
  private awaited(): readonly number[] {
    const { trader, roll, id } = this;
    if (trader.holds(ALL_SHARDS)) return [];
    const isTied = this.ties();
    const isDue = (shard: number, holder = 0): boolean => holder === id || (holder > id && isTied(shard));
    return ALL_SHARDS.filter((shard) => !trader.held.has(shard) && isDue(shard, roll.plan[shard]));
  }

  private ties(): (shard: number) => boolean {
    const [needsAll, now] = [this.needsAll(), this.now()];
    return (shard) => needsAll || (this.tiedUntil[shard] ?? 0) > now;
  }

  /** Sees who is there, puts the plan right, and takes and gives up shards to match it. */
  private async settle(): Promise<void> {
    const { trader, forwarder, id } = this;
    const { roster } = this.seat;
    for (let isAgreed = false; !isAgreed;) {
      this.isStale = false;
      const { servers, plan } = await roster.look(id, this.now());
      if (servers[0]?.id === id) this.keeper ??= await this.takeCharge();
      const next = replanned(
        plan,
        servers.map((one) => one.id),
        id,
        this.ties(),
      );
      isAgreed = next.join() === plan.join() || (await roster.replan(plan, next));
      if (isAgreed) this.roll = { servers, plan: next };
    }
    const { servers, plan } = this.roll;
    const surplus = [...trader.held].filter((shard) => plan[shard] !== id);
    if (surplus.length > 0) await trader.release(surplus);
    const wanted = ALL_SHARDS.filter((shard) => plan[shard] === id && !trader.held.has(shard));
    if (wanted.length > 0) await trader.take(wanted);
    await forwarder.keepTo(servers.map(({ key }) => key));
  }

  private async takeCharge(): Promise<DayKeeper> {
    const days = await this.options.store.live.days();
    const keeper = new DayKeeper(this.options, this.wake.bind(this));
    keeper.keep(days.findLast(({ withdrawnOn }) => withdrawnOn === null));
    return keeper;
  }

  /** Whether the journal has stamps that are still to come by this clock. If so, it must leave until they have. */
  private async isBehind(): Promise<boolean> {
    const { trading } = this.trader;
    const { watch, time } = this.options;
    const day = trading?.day ?? this.keeper?.last;
    if (!day || (!trading && day.state === 'trading')) return false;
    const stamp = trading ? trading.clock - CLOCK_TOLERANCE : time.dayNamed(day.day).end;
    if (stamp <= this.now()) return false;
    // Another server would run them on time.
    if (this.isAlone) await this.trader.runOutTimers();
    watch.waitFor(day, trading?.clock ?? stamp);
    return true;
  }

  /** False if it is to wait on this server. */
  private passOn(request: Request): boolean {
    const { servers, plan } = this.roll;
    const holder = serverFor(plan, request.shards);
    if (holder === this.id) return false;
    if (request.giveBack) {
      request.giveBack();
      return true;
    }
    const to = servers.find(({ id }) => id === holder);
    const isSent = to !== undefined && this.forwarder.forward(request, to.key);
    if (isSent) this.options.onForward?.();
    return isSent;
  }

  private async work(): Promise<void> {
    const { trader, keeper } = this;
    const { queue } = this.options;
    const [now, ready, waiting] = [this.now(), [] as Request[], [] as Request[]];
    for (const request of queue.take()) {
      const { shards } = request;
      if (this.passOn(request)) continue;
      if (shards.length > 1) for (const shard of shards) this.tiedUntil[shard] = now + TIED_FOR;
      (trader.trading && now < trader.trading.end && trader.holds(shards) ? ready : waiting).push(request);
    }
    queue.putBack(waiting);
    const { trading } = trader;
    const isBetweenDays = trading ? now >= trading.end : this.needsAll();
    const canTurnDay = keeper !== null && isBetweenDays && trader.holds(ALL_SHARDS);
    if (trading) await this.step(ready);
    if (canTurnDay && trading) {
      await trader.close();
      keeper.ended();
    } else if (canTurnDay && keeper.isSealed && waiting.length > 0) await this.open(keeper);
    else if (waiting.length > 0) {
      const why = isBetweenDays ? 'The last trading day is being sealed.' : 'A class is moving between servers.';
      queue.refuse(why, PATIENCE_MS, waiting);
    }
  }

  private async step(requests: readonly Request[]): Promise<void> {
    try {
      const left = await this.trader.step(requests);
      this.options.queue.putBack(left);
      if (left.length > 0) this.wake();
    } catch (error) {
      for (const request of requests) request.reject(outcomeUnknown('The commit failed'));
      throw error;
    }
  }

  private async open(keeper: DayKeeper): Promise<void> {
    try {
      keeper.keep(await this.trader.open());
      this.wake();
    } catch (error) {
      if (!(error instanceof InputError || error instanceof UnavailableError)) throw error;
      this.options.queue.refuse(error.message);
    }
  }

  /** Until there is something to do. */
  private async rest(): Promise<void> {
    if (!this.isWoken) {
      const [{ trading }, now] = [this.trader, this.now()];
      const dueInMs = trading && now < trading.end ? (trading.dueAt - now) / MICROS_PER_MS : Infinity;
      const ms = Math.min(Math.max(Math.ceil(dueInMs), 0), this.awaited().length > 0 ? TRY_MS : LOOK_MS);
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => ([this.endRest, timer] = [resolve, setTimeout(resolve, ms)]));
      clearTimeout(timer);
    }
    // Requests that have already arrived get into the same commit.
    await nextTurn();
    this.isWoken = false;
  }

  private async leave(): Promise<void> {
    const { forwarder } = this;
    this.isTrading = false;
    // Their own servers will send them elsewhere, so no later shift of this one may execute them.
    this.options.queue.take(({ giveBack }) => giveBack !== undefined);
    await forwarder.leave(this.roll.servers.map(({ key }) => key));
    await this.seat.roster.leave().catch(() => undefined);
    this.trader.held.clear();
    await this.keeper?.stop();
    for (let ms = 0; forwarder.isWaiting && ms < LAST_ANSWERS_MS; ms += TRY_MS) await sleep(TRY_MS);
    forwarder.abandon();
  }
}
