import { entryOf } from '#base';
import { MICROS_PER_SECOND, type Micros, type RecordedMessage } from '#market';

/** An exchange's files have their own clocks, and a live feed tells of an auction only once it is over. */
const WAIT = 60 * MICROS_PER_SECOND;

export interface Waiting {
  row: RecordedMessage;
  readonly until: Micros;
}

/** Recorded rows that name something which has not come yet. */
export class WaitingRows {
  /** The oldest comes first. */
  private readonly all = new Set<Waiting>();
  private readonly byNeed = new Map<string, Waiting[]>();

  get next(): Waiting | undefined {
    return this.all.size === 0 ? undefined : this.all.values().next().value;
  }

  add(row: RecordedMessage): Waiting {
    const waiting = { row, until: row.ts + WAIT };
    this.all.add(waiting);
    return waiting;
  }

  waitFor(need: string, waiting: Waiting): void {
    entryOf(this.byNeed, need, () => []).push(waiting);
  }

  of(need: string): Waiting[] {
    return this.byNeed.get(need)?.filter((waiting) => this.all.has(waiting)) ?? [];
  }

  /** Each is then either done, or made to wait for something else. */
  wake(need: string): Waiting[] {
    const woken = this.of(need);
    this.byNeed.delete(need);
    return woken;
  }

  done(waiting: Waiting): void {
    this.all.delete(waiting);
  }
}
