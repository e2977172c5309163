import { entryOf } from '#base';
import { MICROS_PER_MS, type Micros } from '#market';
import { AROUND_MS, LONGEST_SLOT_MS, MEASURE, SLOTS } from './measures.js';
import type { SeenAuction } from './seen-auction.js';
import type { WatchedDay } from './watched-day.js';

/** Something that a group did at a moment. */
export interface Act {
  readonly ts: Micros;
  readonly number: number;
  readonly group: string;
}

/** From an auction's start. */
export const SETTLED_AFTER = (LONGEST_SLOT_MS + AROUND_MS) * MICROS_PER_MS;

/** The acts of the last while, by instrument. Older ones are let go, so a long day needs no more memory. */
export class RecentActs<A extends Pick<Act, 'ts'>> {
  private readonly lists = new Map<string, A[]>();

  /** `lookBack` is how long before an auction's start its acts may lie. */
  constructor(private readonly lookBack: Micros = AROUND_MS * MICROS_PER_MS) {}

  add(instrument: string, act: A): void {
    const acts = this.lists.get(instrument) ?? entryOf(this.lists, instrument, () => []);
    const oldest = act.ts - this.lookBack - SETTLED_AFTER;
    while (acts.length > 0 && (acts[0] as A).ts < oldest) acts.shift();
    acts.push(act);
  }

  in(instrument: string): readonly A[] {
    return this.lists.get(instrument) ?? [];
  }
}

/** A live feed tells of a recorded auction only after the acts that followed its start. */
export function isBefore(act: Act, auction: SeenAuction): boolean {
  return act.number < auction.number && act.ts <= auction.started.ts;
}

/** 0 during its life, 1 for as long just before it, and so on back; `null` outside them, and for the auctioned order itself. */
export function slotOf(act: Act, auction: SeenAuction): number | null {
  const { started, life, number } = auction;
  if (!isBefore(act, auction)) return act.number !== number && act.ts <= started.ts + life ? 0 : null;
  const slot = 1 + Math.floor((started.ts - act.ts) / life);
  return slot < SLOTS ? slot : null;
}

/**
 * Counts a group once in a slot, however many acts it had there, and not again in that slot of an
 * auction that overlaps. A burst of orders, or of auctions, is one piece of evidence and not ten.
 */
export class SlotCounter {
  private readonly countedUntil = new Map<string, Micros>();

  constructor(private readonly day: WatchedDay) {}

  count(auction: SeenAuction, group: string, act: string, slot: number, length: Micros = auction.life): void {
    const { ts: start, mechanism } = auction.started;
    // At the opening there is no "before" to compare with.
    if (start - (SLOTS - 1) * length < this.day.openedAt) return;
    const inAll = MEASURE.slots(act, mechanism, auction.ownershipOf(group));
    for (const measure of auction.isQuietFor(group) ? [inAll, MEASURE.quiet(inAll)] : [inAll]) {
      const key = `${slot} ${measure} ${group}`;
      if (start < (this.countedUntil.get(key) ?? 0)) continue;
      this.countedUntil.set(key, start + length);
      this.day.count(group, measure, slot);
    }
  }
}
