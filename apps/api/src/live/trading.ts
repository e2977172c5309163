import { Inject, Injectable } from '@nestjs/common';
import type { Caller } from '#access';
import { InputError, UnavailableError } from '#base';
import { LiveDayService, Log } from '#jobs';
import { Feed, TradingService, type Ack, type ClockTrouble, type DeskState } from '#live';
import { MICROS_PER_SECOND } from '#market';
import { Store, type LiveCommit } from '#store';
import { Metrics } from '../operations/metrics.js';
import { Settings } from '../settings.js';

/** This server's part in live trading. */
@Injectable()
export class Trading {
  readonly feed: Feed;
  /** Aborted when the server stops, which ends every stream. */
  readonly stopping = new AbortController();
  private readonly desk: TradingService | null;

  constructor(
    @Inject(Store) store: Store,
    @Inject(Settings) { live, time }: Settings,
    @Inject(LiveDayService) days: LiveDayService,
    @Inject(Log) log: Log,
    @Inject(Metrics) private readonly metrics: Metrics,
  ) {
    this.feed = new Feed(store, () => this.shards);
    this.desk = !live
      ? null
      : new TradingService({
          store,
          time,
          onError: log.failure,
          onNews: (text): void => {
            log.lines.warn(text);
          },
          follow: (day, signal): Promise<void> => days.follow(day, signal, log.failure),
          onForward: (): void => {
            metrics.liveForwarded.inc();
          },
          onCommit: (commit): void => {
            this.feed.add(commit);
            this.measure(commit);
          },
        });
  }

  get state(): DeskState | 'off' {
    return this.desk?.state ?? 'off';
  }

  get shards(): number {
    return this.desk?.shards ?? 0;
  }

  get clockTrouble(): ClockTrouble | null {
    return this.desk?.clockTrouble ?? null;
  }

  start(): void {
    this.desk?.start();
  }

  async stop(): Promise<void> {
    await this.desk?.stop();
    this.stopping.abort();
  }

  /** One message or a list, answered in the same form. */
  async send(body: unknown, { actor, firm }: Caller, key: string | undefined): Promise<Ack | Ack[]> {
    if (key !== undefined && !/^[ -~]{1,255}$/.test(key))
      throw new InputError('An Idempotency-Key has from 1 to 255 ASCII characters.');
    if (!this.desk) throw new UnavailableError('This server does not trade. Nothing was taken.');
    const sender = { firm, name: firm === null ? `feed ${actor.user}` : `firm ${firm}` };
    const messages: unknown[] = Array.isArray(body) ? body : [body];
    const acks = await this.desk.submit({ sender, messages, idempotencyKey: key ?? null });
    return Array.isArray(body) ? acks : (acks[0] ?? acks);
  }

  private measure({ messages, events }: LiveCommit): void {
    this.metrics.liveCommits.inc();
    this.metrics.liveMessages.inc(messages.length);
    for (const { event, line } of events) {
      if (event.type === 'auction_ended' && line === null)
        this.metrics.timerLateness.observe(Math.max((this.desk?.now() ?? 0) - event.ts, 0) / MICROS_PER_SECOND);
    }
  }
}
