import { ConflictError, entryOf, InputError, invariant } from '#base';
import type { ExchangeTime, Message } from '#market';
import { ENGINE_VERSION } from '#rules';
import { checkZone, type KeptRequest, type LiveCommit, type LiveDayState, type LiveLease, type Store } from '#store';
import { acknowledger, type Ack, type Sender } from './acks.js';
import { recover, wallClock } from './recovery.js';
import type { TradingDay } from './trading-day.js';

/** A checkpoint costs about as much as its size, so larger ones come less often. */
const CHECKPOINT = { leastMessages: 1000, bytesPerMessage: 20 };

export interface Request {
  readonly sender: Sender;
  readonly messages: readonly Message[];
  /** The idempotency key, and the hash of what was sent with it. */
  readonly once: { readonly key: string; readonly digest: string } | null;
  resolve(acks: Ack[]): void;
  reject(error: unknown): void;
}

/** Executes requests for as long as it holds the lease. After any failure it is of no more use: its engine is ahead of the journal. */
export class Trader {
  trading: TradingDay | null = null;
  private checkpointAt = CHECKPOINT.leastMessages;

  constructor(
    private readonly store: Store,
    private readonly lease: LiveLease,
    private readonly time: ExchangeTime,
    private readonly onCommit: (commit: LiveCommit) => void,
  ) {}

  async resume(day: LiveDayState): Promise<void> {
    checkZone(await this.store.journal.changes(), this.time);
    this.trading = await recover(this.store, day);
  }

  async open(): Promise<LiveDayState> {
    checkZone(await this.store.journal.changes(), this.time);
    const { day } = this.time.tradingDay(wallClock());
    const opened = await this.lease.openDay({ day, timeZone: this.time.zone, engineVersion: ENGINE_VERSION });
    this.trading = await recover(this.store, opened);
    this.checkpointAt = CHECKPOINT.leastMessages;
    return opened;
  }

  /** Executes requests and due timers, commits them together, and then answers. Gives back those that must wait for tomorrow. */
  async step(requests: readonly Request[]): Promise<readonly Request[]> {
    const { trading } = this;
    invariant(trading, 'a day is open');
    const kept = await this.keptFor(requests);
    const [now, position] = [wallClock(), trading.position + 1];
    const fresh: KeptRequest[] = [];
    const places = new Map<Request, Pick<KeptRequest, 'importId' | 'position' | 'firstLine'>>();
    let taken = 0;
    for (const request of requests) {
      const { sender, messages, once } = request;
      if (!trading.hasRoom(messages.length, now)) break;
      taken += 1;
      const earlier = once && kept.get(keyOf(sender.name, once.key));
      const place = earlier ?? { importId: trading.day.importId, position, firstLine: trading.lines + 1 };
      try {
        if (!earlier) trading.take(messages, sender.firm, now);
        else if (earlier.digest !== once.digest)
          throw new ConflictError('That Idempotency-Key was used for other messages.');
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        request.reject(error);
        continue;
      }
      places.set(request, place);
      if (!once || earlier) continue;
      fresh.push({ sender: sender.name, ...once, ...place });
      kept.set(keyOf(sender.name, once.key), { sender: sender.name, ...once, ...place });
    }
    trading.advanceTo(now);
    const commit = trading.hasNews ? trading.cut() : null;
    if (commit) {
      await this.lease.append(commit, fresh);
      this.onCommit(commit);
    }
    await this.answer(places, commit && { commit, day: trading.day });
    if (now >= trading.end) await this.close(trading);
    else if (trading.lines >= this.checkpointAt) this.checkpoint(trading);
    return requests.slice(taken);
  }

  private async keptFor(requests: readonly Request[]): Promise<Map<string, KeptRequest>> {
    const wanted = requests.flatMap(({ sender, once }) => (once ? { sender: sender.name, key: once.key } : []));
    const kept = wanted.length > 0 ? await this.lease.keptRequests(wanted) : [];
    return new Map(kept.map((one) => [keyOf(one.sender, one.key), one]));
  }

  /** A repeat gets the answer that the first got, made again from the journal. */
  private async answer(
    places: ReadonlyMap<Request, Pick<KeptRequest, 'importId' | 'position' | 'firstLine'>>,
    latest: { commit: LiveCommit; day: LiveDayState } | null,
  ): Promise<void> {
    const byCommit = new Map<string, Promise<ReturnType<typeof acknowledger>>>();
    for (const [request, { importId, position, firstLine }] of places) {
      const acksOf = await entryOf(byCommit, `${importId} ${position}`, async () => {
        const isLatest = latest?.commit.importId === importId && latest.commit.position === position;
        const [commit] = isLatest ? [latest.commit] : await this.store.live.commitsAfter(importId, position - 1, 1);
        const day = isLatest ? latest.day : (await this.store.live.days()).find((one) => one.importId === importId);
        invariant(commit && day, "a kept request's commit is in the journal");
        return acknowledger(commit, day, this.time);
      });
      request.resolve(acksOf(firstLine, request.messages.length, request.sender));
    }
  }

  private async close(trading: TradingDay): Promise<void> {
    const commit = trading.close();
    await this.lease.endDay(commit);
    this.onCommit(commit);
    this.trading = null;
  }

  private checkpoint(trading: TradingDay): void {
    const state = trading.checkpoint();
    this.checkpointAt = trading.lines + Math.max(CHECKPOINT.leastMessages, state.length / CHECKPOINT.bytesPerMessage);
    // Trading does not wait for it. If it is lost, a restart reads more of the journal.
    this.store.live.saveCheckpoint(trading.day.importId, { position: trading.position, state }).catch(() => undefined);
  }
}

function keyOf(sender: string, key: string): string {
  return JSON.stringify([sender, key]);
}
