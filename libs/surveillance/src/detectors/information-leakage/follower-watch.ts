import { type MechanismName, MICROS_PER_MS, type Side } from '#market';
import { type ClassOrder, ClassOrders } from '../../watches/class-orders.js';
import type { AuctionFacts } from '../../watches/measures.js';
import type { SeenAuction } from '../../watches/seen-auction.js';
import { SlotCounter, slotOf } from '../../watches/slots.js';

export const FOLLOWED = 'followers';
export const followerKind = (mechanism: MechanismName): string => `follower/${mechanism}`;

export interface FollowerFacts extends AuctionFacts {
  readonly id: string;
  readonly side: Side;
  readonly qty: number;
  readonly elapsedMs: number;
  /** What the order had traded a moment later, in cents times contracts. */
  readonly traded: number;
  /** The groups that were shown the auctioned order, its own first. */
  readonly shown: readonly string[];
}

/** Counts the orders that lean the way of an exposed order, from groups that were not shown it. */
export class FollowerWatch extends ClassOrders {
  private readonly counter = new SlotCounter(this.day);
  private readonly sighted = new WeakSet<ClassOrder>();

  started(auction: SeenAuction): void {
    const { day } = this;
    // 6.74A(b)(1)(B): any member may have AIM's RFRs.
    if (auction.started.mechanism === 'aim') return;
    const atTop = day.book.firmsAtTop(auction.started).map((firm) => day.groupOf(firm));
    const shown = [...new Set([auction.group, ...atTop, ...day.makerGroups])];
    auction.whenSettled(() => {
      this.count(auction, shown);
    });
  }

  private count(auction: SeenAuction, shown: readonly string[]): void {
    const { mechanism, ts: start } = auction.started;
    // An order that could end this auction belongs to another pattern, before the start as well as after.
    const isOutsiders = (order: ClassOrder): boolean =>
      slotOf(order, auction) !== null &&
      !shown.includes(order.group) &&
      !(order.couldEndOne && order.series === auction.instrument);
    const followers = new Set<string>();
    for (const order of this.leaningWith(auction, isOutsiders)) {
      const { ts, id, firm, group, series, side, qty, traded } = order;
      const slot = slotOf(order, auction) ?? 0;
      this.counter.count(auction, group, FOLLOWED, slot);
      if (slot > 0 || this.sighted.has(order) || order.number > auction.lastNumber) continue;
      this.sighted.add(order);
      followers.add(group);
      this.day.note<FollowerFacts>({
        kind: followerKind(mechanism),
        group,
        firm,
        ts,
        instrument: series,
        auction: auction.started.auction,
        messages: [auction.ref, order.ref],
        facts: { id, side, qty, elapsedMs: (ts - start) / MICROS_PER_MS, traded, shown, ...auction.factsFor(group) },
      });
    }
    for (const group of followers) this.day.countAlike(auction, group, FOLLOWED);
  }
}
