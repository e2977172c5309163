import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { InputError, sumOf, UnavailableError } from '#base';
import { MICROS_PER_MS, type ExchangeTime } from '#market';
import { digestOf, type LiveCommit, type LiveDayState, type LiveLease, type Store } from '#store';
import type { Ack, Sender } from './acks.js';
import { wallClock } from './recovery.js';
import { readMessages } from './requests.js';
import { Trader, type Request } from './trader.js';

const RETRY_MS = 250;
const LONGEST_RETRY_MS = 10_000;
/** How often an idle owner makes sure that it still is one. */
const IDLE_MS = 1000;
/** A request waits this long for a restart or for midnight's sealing, and no longer. */
const PATIENCE_MS = 10_000;
const MOST_WAITING = 100_000;

export type DeskState = 'starting' | 'standby' | 'trading';

export interface DeskOptions {
  readonly store: Store;
  readonly time: ExchangeTime;
  /** Keeps a day's figures up to date while it trades, and resolves once it is sealed. */
  readonly follow: (day: LiveDayState, signal: AbortSignal) => Promise<void>;
  readonly onCommit: (commit: LiveCommit) => void;
  readonly onError: (error: unknown) => void;
}

export interface Submission {
  readonly sender: Sender;
  readonly messages: readonly unknown[];
  readonly idempotencyKey: string | null;
}

/** Takes live messages. One process's desk trades every class, and any other stands by to take over. */
export class TradingService {
  state: DeskState = 'starting';
  private waiting: (Request & { readonly since: number })[] = [];
  /** The following of a day, until that day is sealed. */
  private unsealed: Promise<void> | null = null;
  private wake: () => void = () => undefined;
  private readonly stopping = new AbortController();
  private running: Promise<void> = Promise.resolve();

  constructor(private readonly options: DeskOptions) {}

  start(): void {
    this.running = this.run();
  }

  /** Answers what it has in hand. Running auctions end when a desk next trades, as they would have. */
  async stop(): Promise<void> {
    this.stopping.abort();
    this.wake();
    await this.running;
    this.refuse('The server is stopping.');
  }

  /** Resolves once the messages and their events are committed. */
  submit({ sender, messages: given, idempotencyKey: key }: Submission): Promise<Ack[]> {
    return new Promise((resolve, reject) => {
      const messages = readMessages(given, sender.firm, this.options.time);
      if (this.stopping.signal.aborted) throw new UnavailableError('The server is stopping. Nothing was taken.');
      if (sumOf(this.waiting, (one) => one.messages.length) > MOST_WAITING) {
        throw new UnavailableError('Too many messages are waiting. Nothing was taken.');
      }
      const once = key === null ? null : { key, digest: digestOf(messages) };
      this.waiting.push({ sender, messages, once, resolve, reject, since: performance.now() });
      this.wake();
    });
  }

  private async run(): Promise<void> {
    const { store, onError } = this.options;
    const { signal } = this.stopping;
    for (let pause = RETRY_MS; !signal.aborted; await sleep(pause, null, { signal }).catch(() => undefined)) {
      const since = performance.now();
      try {
        if (await store.live.owning((lease) => this.trade(lease))) continue;
        [this.state, pause] = ['standby', RETRY_MS];
        this.refuse('Another server is trading live.');
      } catch (error) {
        onError(error);
        this.state = 'starting';
        pause = performance.now() - since > LONGEST_RETRY_MS ? RETRY_MS : Math.min(pause * 2, LONGEST_RETRY_MS);
        this.refuse('Live trading is recovering.');
      }
    }
  }

  private async trade(lease: LiveLease): Promise<void> {
    const { store, time, onCommit } = this.options;
    const trader = new Trader(store, lease, time, onCommit);
    const followers = new AbortController();
    const follow = (day: LiveDayState): void => {
      this.unsealed = this.followUntilSealed(day, followers.signal).then(() => {
        this.unsealed = null;
        this.wake();
      });
    };
    try {
      const last = (await store.live.days()).find(({ state }) => state !== 'sealed');
      if (last?.state === 'trading') await trader.resume(last);
      if (last) follow(last);
      this.state = 'trading';
      while (!this.stopping.signal.aborted) {
        if (trader.trading) await this.step(trader);
        else if (this.unsealed) this.refuse('The last trading day is being sealed.', PATIENCE_MS);
        else if (this.waiting.length > 0)
          await trader.open().then(follow, (error: unknown) => {
            this.cannotOpen(error);
          });
        if (!(await this.rest(trader, this.unsealed === null))) await lease.check();
      }
    } finally {
      followers.abort();
      await this.unsealed;
    }
  }

  private async step(trader: Trader): Promise<void> {
    const requests = this.waiting.splice(0);
    try {
      const left = (await trader.step(requests)) as typeof requests;
      this.waiting = [...left, ...this.waiting];
    } catch (error) {
      const unknown = new UnavailableError(
        'The commit failed, and may or may not have been stored. Send it again with the same Idempotency-Key.',
      );
      for (const request of requests) request.reject(unknown);
      throw error;
    }
  }

  private cannotOpen(error: unknown): void {
    if (!(error instanceof InputError || error instanceof UnavailableError)) throw error;
    this.refuse(error.message);
  }

  /** Until there is something to do. False if nothing came for a while. */
  private async rest({ trading }: Trader, canOpen: boolean): Promise<boolean> {
    const dueInMs = ((trading?.dueAt ?? Infinity) - wallClock()) / MICROS_PER_MS;
    if (this.stopping.signal.aborted) return true;
    if (this.waiting.length === 0 || (!trading && !canOpen)) {
      const woken = await new Promise<boolean>((resolve) => {
        const timer = setTimeout(resolve, Math.max(Math.ceil(Math.min(dueInMs, IDLE_MS)), 0), dueInMs <= IDLE_MS);
        this.wake = (): void => {
          clearTimeout(timer);
          resolve(true);
        };
      });
      if (!woken) return false;
    }
    // Requests that have already arrived get into the same commit.
    await nextTurn();
    return true;
  }

  private async followUntilSealed(day: LiveDayState, signal: AbortSignal): Promise<void> {
    const { follow, onError } = this.options;
    for (let pause = RETRY_MS; !signal.aborted; pause = Math.min(pause * 2, LONGEST_RETRY_MS)) {
      try {
        await follow(day, signal);
        return;
      } catch (error) {
        if (!(signal.aborted as boolean)) onError(error);
        await sleep(pause, null, { signal }).catch(() => undefined);
      }
    }
  }

  private refuse(why: string, waitedMs: number = 0): void {
    const now = performance.now();
    const refused = new Set(this.waiting.filter(({ since }) => now - since >= waitedMs));
    this.waiting = this.waiting.filter((request) => !refused.has(request));
    for (const request of refused) request.reject(new UnavailableError(`${why} Nothing was taken.`));
  }
}
