import { setTimeout as sleep } from 'node:timers/promises';
import type { LiveDayState } from '#store';

const RETRY_MS = 250;
const LONGEST_RETRY_MS = 10_000;

export interface KeeperOptions {
  /** Keeps a day's figures up to date while it trades, and resolves once it is sealed. */
  readonly follow: (day: LiveDayState, signal: AbortSignal) => Promise<void>;
  readonly onError: (error: unknown) => void;
}

/** The eldest server's charge: the latest live day, which it follows until that is sealed. */
export class DayKeeper {
  /** The latest that stands, as this server last knew it. */
  last: LiveDayState | undefined;
  private following: Promise<void> | null = null;
  private readonly stopping = new AbortController();

  constructor(
    private readonly options: KeeperOptions,
    private readonly onSealed: () => void,
  ) {}

  get isSealed(): boolean {
    return this.following === null;
  }

  keep(day: LiveDayState | undefined): void {
    this.last = day;
    if (!day || day.state === 'sealed') return;
    this.following = this.followUntilSealed(day).then(() => {
      this.following = null;
      this.onSealed();
    });
  }

  ended(): void {
    this.last &&= { ...this.last, state: 'ended' };
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.following;
  }

  private async followUntilSealed(day: LiveDayState): Promise<void> {
    const { follow, onError } = this.options;
    const { signal } = this.stopping;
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
}
