import { setTimeout as sleep } from 'node:timers/promises';
import { UnavailableError } from '#base';
import type { Micros } from '#market';
import { digestOf, type LiveSeat } from '#store';
import type { Ack, Sender } from './acks.js';
import { Allowances } from './allowances.js';
import { ClockWatch } from './clock-watch.js';
import { Queue } from './queue.js';
import { readMessages } from './requests.js';
import { Shift, UnfitError, type ShiftOptions } from './shift.js';
import type { Clocks, ClockTrouble } from './trading-clock.js';
import { shardsOf } from './trading-day.js';

const RETRY_MS = 250;
const LONGEST_RETRY_MS = 10_000;

export type DeskState = 'starting' | 'standby' | 'trading';

export interface DeskOptions extends Omit<ShiftOptions, 'allowances' | 'watch' | 'queue' | 'stopping'> {
  /** Of its clock, and of why it stands by. */
  readonly onNews: (text: string) => void;
  readonly clocks?: Clocks;
}

export interface Submission {
  readonly sender: Sender;
  readonly messages: readonly unknown[];
  readonly idempotencyKey: string | null;
}

/** Takes any live message, and keeps this server among those that trade for as long as it is fit to. */
export class TradingService {
  private shift: Shift | null = null;
  private isStandingBy = false;
  private readonly queue = new Queue();
  private readonly stopping = new AbortController();
  private running: Promise<void> = Promise.resolve();
  private readonly allowances = new Allowances();
  private readonly watch: ClockWatch;

  constructor(private readonly options: DeskOptions) {
    this.watch = new ClockWatch(options.store, options.time, options.onNews, options.clocks);
  }

  get state(): DeskState {
    if (this.shift?.isTrading) return 'trading';
    return this.isStandingBy ? 'standby' : 'starting';
  }

  /** How many it holds. */
  get shards(): number {
    return this.shift?.shards ?? 0;
  }

  get clockTrouble(): ClockTrouble | null {
    return this.watch.trouble;
  }

  now(): Micros {
    return this.watch.clock.now();
  }

  start(): void {
    this.watch.start();
    this.running = this.run();
  }

  /** Answers what it has in hand, and hands its shards on. With no other server, running auctions end when one next trades, as they would have. */
  async stop(): Promise<void> {
    this.stopping.abort();
    this.watch.stop();
    this.shift?.wake();
    await this.running;
    this.queue.refuse('The server is stopping.');
  }

  /** Resolves once the messages and their events are committed. */
  submit({ sender, messages: given, idempotencyKey: key }: Submission): Promise<Ack[]> {
    return new Promise((resolve, reject) => {
      const messages = this.allowances.spend(sender.firm, () => readMessages(given, sender.firm, this.options.time));
      if (this.stopping.signal.aborted) throw new UnavailableError('The server is stopping. Nothing was taken.');
      const once = key === null ? null : { key, digest: digestOf(messages) };
      const request = { sender, messages, shards: shardsOf(messages), once, since: performance.now(), resolve, reject };
      (this.shift ?? this.queue).add(request);
    });
  }

  private async run(): Promise<void> {
    const { store, onError, onNews } = this.options;
    const { signal } = this.stopping;
    let wasUnfit = false;
    for (let pause = RETRY_MS; !signal.aborted; await sleep(pause, null, { signal }).catch(() => undefined)) {
      const since = performance.now();
      try {
        await this.watch.look();
        if (!this.watch.keepsTime || !(await store.live.sharing((seat) => this.trade(seat))))
          this.standBy(this.watch.objection ?? 'Another process has live trading to itself.');
        [pause, wasUnfit] = [RETRY_MS, false];
      } catch (error) {
        if (error instanceof UnfitError) {
          if (!wasUnfit) onNews(`${error.message} This server stands by.`);
          [pause, wasUnfit] = [RETRY_MS, true];
          this.standBy(error.message);
          continue;
        }
        onError(error);
        this.isStandingBy = false;
        pause = performance.now() - since > LONGEST_RETRY_MS ? RETRY_MS : Math.min(pause * 2, LONGEST_RETRY_MS);
        this.queue.refuse('Live trading is recovering.');
      }
    }
  }

  private async trade(seat: LiveSeat): Promise<void> {
    const { allowances, watch, queue } = this;
    this.shift = new Shift(seat, { ...this.options, allowances, watch, queue, stopping: this.stopping.signal });
    await this.shift.run().finally(() => (this.shift = null));
  }

  private standBy(why: string): void {
    this.isStandingBy = true;
    this.queue.refuse(why);
  }
}
