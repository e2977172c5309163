import {
  isMechanism,
  type MechanismName,
  type MessageRef,
  type Micros,
  MICROS_PER_MS,
  type Side,
  type TapeEnd,
  type TapeStart,
} from '#market';
import { type AuctionFacts, LONGEST_SLOT_MS, type Ownership, QUIET, stateOf } from './measures.js';

/** The start of an auction that Gavel runs, whose order is known. Only these are watched. */
export interface WatchedStart extends TapeStart {
  readonly mechanism: MechanismName;
  readonly firm: string;
  readonly side: Side;
  readonly qty: number;
}

export function isWatched(start: TapeStart): start is WatchedStart {
  return isMechanism(start.mechanism) && start.firm !== null && start.side !== null && start.qty !== null;
}

/** An auction, from its start until all that lies around it has been seen and it is settled. */
export class SeenAuction {
  readonly instrument: string;
  ended: TapeEnd | null = null;
  /** The number of the last message that met it running, not counting one that ended it. */
  lastNumber = Infinity;
  /** The groups that sent orders in its series before it or after it. What they did during it is what is tested. */
  private around: ReadonlySet<string> = new Set();
  private waiting: (() => void)[] | null = [];

  constructor(
    readonly started: WatchedStart,
    readonly group: string,
    readonly number: number,
    readonly ref: MessageRef,
    private readonly shortestMs: number,
  ) {
    this.instrument = started.series ?? started.strategy ?? '';
  }

  /** As long as it ran, or was sure to. The drawn timer is not used, since a record need not give it. */
  get life(): Micros {
    const ran = this.ended ? this.ended.ts - this.started.ts : Infinity;
    return Math.min(Math.max(ran, this.shortestMs * MICROS_PER_MS), LONGEST_SLOT_MS * MICROS_PER_MS);
  }

  get state(): number {
    return stateOf(this.around.size);
  }

  ownershipOf(group: string): Ownership {
    return group === this.group ? 'own' : 'others';
  }

  /** A group's own orders are left out, so that it cannot choose how its acts are classed. */
  isQuietFor(group: string): boolean {
    return stateOf(this.around.size - Number(this.around.has(group))) === QUIET;
  }

  factsFor(group: string): AuctionFacts {
    const { started, state } = this;
    return { initiator: started.firm, initiatorGroup: this.group, state, alone: this.isQuietFor(group) };
  }

  whenSettled(work: () => void): void {
    if (this.waiting) this.waiting.push(work);
    else work();
  }

  settle(around: ReadonlySet<string>): void {
    const waiting = this.waiting ?? [];
    [this.around, this.waiting] = [around, null];
    for (const work of waiting) work();
  }
}
