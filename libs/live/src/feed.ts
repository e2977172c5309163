import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Store, LiveCommit, LiveDayState } from '#store';

/** A commit's place in the journal. */
export type Place = Pick<LiveCommit, 'importId' | 'position'>;

const COMMITS_KEPT = 256;
/** A server that is not trading hears of commits only by looking. */
const LOOK_MS = 50;
const LOOK_ANYWAY_MS = 1000;

/** Hands committed events to any number of readers, each at its own pace. It holds nothing for a slow one. */
export class Feed {
  private readonly recent: LiveCommit[] = [];
  private readonly news = new EventEmitter().setMaxListeners(0);
  private days: LiveDayState[] = [];

  constructor(
    private readonly store: Store,
    private readonly isTradingHere: () => boolean,
  ) {}

  /** Only once it is committed. */
  add(commit: LiveCommit): void {
    if (this.recent.push(commit) > COMMITS_KEPT) this.recent.shift();
    this.news.emit('commit');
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
  async after({ importId, position }: Place): Promise<LiveCommit[]> {
    const last = this.recent.at(-1);
    const isTrading = this.isTradingHere();
    if (isTrading && last?.importId === importId && last.position === position) await this.nextCommit();
    const kept = this.keptAfter({ importId, position });
    if (kept.length > 0) return kept;
    const stored = await this.store.live.commitsAfter(importId, position);
    if (stored.length === 0 && last === this.recent.at(-1)) await (isTrading ? this.nextCommit() : sleep(LOOK_MS));
    return stored;
  }

  private keptAfter({ importId, position }: Place): LiveCommit[] {
    const from = this.recent.findLastIndex((one) => one.importId === importId && one.position === position + 1);
    const run = from < 0 ? [] : this.recent.slice(from);
    // Another server may have traded in between.
    const gap = run.findIndex((one, index) => one.importId !== importId || one.position !== position + 1 + index);
    return gap < 0 ? run : run.slice(0, gap);
  }

  private async nextCommit(): Promise<void> {
    await once(this.news, 'commit', { signal: AbortSignal.timeout(LOOK_ANYWAY_MS) }).catch(() => undefined);
  }
}
