import { entryOf } from '#base';
import { MICROS_PER_MS, type Micros } from '#market';
import { LONGEST_SLOT_MS, SLOTS } from './measures.js';
import type { SeenAuction, WatchedDay } from './watched-day.js';

/** Something that a group did at a moment. */
export interface Act {
  readonly ts: Micros;
  readonly number: number;
  readonly group: string;
}

const LONGEST_SLOT = LONGEST_SLOT_MS * MICROS_PER_MS;

/** The acts of the last while, by instrument. Older ones are let go, so a long day needs no more memory. */
export class RecentActs<A extends Pick<Act, 'ts'>> {
  private readonly lists = new Map<string, A[]>();

  constructor(private readonly keepFor: Micros = SLOTS * LONGEST_SLOT) {}

  add(instrument: string, act: A): void {
    const acts = entryOf(this.lists, instrument, () => []);
    while ((acts[0]?.ts ?? Infinity) < act.ts - this.keepFor) acts.shift();
    acts.push(act);
  }

  in(instrument: string): readonly A[] {
    return this.lists.get(instrument) ?? [];
  }
}

/** Holds auctions until all that follows their start has been seen. */
export class WaitingAuctions<T extends SeenAuction = SeenAuction> {
  private readonly waiting: T[] = [];

  constructor(
    private readonly settle: (auction: T) => void,
    private readonly waitFor: Micros = LONGEST_SLOT,
  ) {}

  add(auction: T): void {
    this.waiting.push(auction);
  }

  reached(ts: Micros): void {
    for (let next = this.waiting[0]; next && next.started.ts + this.waitFor <= ts; next = this.waiting[0]) {
      this.waiting.shift();
      this.settle(next);
    }
  }
}

/** A slot lasts as long as the auction is sure to. */
function slotLength({ started }: SeenAuction): Micros {
  return Math.min(started.durationMs, LONGEST_SLOT_MS) * MICROS_PER_MS;
}

/** 0 just after the start, 1 just before it, and so on back; `null` outside them, and for the auctioned order itself. */
export function slotOf(act: Act, auction: SeenAuction): number | null {
  const [start, length] = [auction.started.ts, slotLength(auction)];
  if (act.number >= auction.number) return act.number > auction.number && act.ts < start + length ? 0 : null;
  // A live feed tells of a recorded auction only after the acts that followed its start.
  if (act.ts > start) return act.ts < start + length ? 0 : null;
  const slot = 1 + Math.floor((start - act.ts) / length);
  return slot < SLOTS ? slot : null;
}

/**
 * Counts a group once in a slot, however many acts it had there, and not again in that slot of an
 * auction that overlaps. A burst of orders, or of auctions, is one piece of evidence and not ten.
 */
export class SlotCounter {
  private readonly countedUntil = new Map<string, Micros>();

  constructor(private readonly day: WatchedDay) {}

  count(
    auction: SeenAuction,
    group: string,
    measure: string,
    slot: number,
    length: Micros = slotLength(auction),
  ): void {
    const start = auction.started.ts;
    // At the opening there is no "before" to compare with.
    if (start - (SLOTS - 1) * length < this.day.openedAt) return;
    const key = `${slot} ${measure} ${group}`;
    if (start < (this.countedUntil.get(key) ?? 0)) return;
    this.countedUntil.set(key, start + length);
    this.day.count(group, measure, slot);
  }
}
