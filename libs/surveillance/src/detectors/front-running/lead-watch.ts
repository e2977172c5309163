import { groupBy, sumOf } from '#base';
import { MICROS_PER_MS, type Side } from '#market';
import { isSmallOrder } from '#rules';
import { ClassOrders } from '../../watches/class-orders.js';
import type { AuctionFacts } from '../../watches/measures.js';
import type { SeenAuction } from '../../watches/seen-auction.js';
import { isBefore } from '../../watches/slots.js';

export const LEAD = 'lead';
/** The same in as long a time after the start of the group's own auction. */
export const TRAIL = 'trail';
export const LEAD_MS = 20_000;

/** Of the last such order before the auction, unless it says otherwise. */
export interface LeadFacts extends AuctionFacts {
  readonly id: string;
  readonly side: Side;
  readonly qty: number;
  readonly beforeMs: number;
  /** How many there were, and what they all traded at once, in cents times contracts. */
  readonly orders: number;
  readonly traded: number;
  readonly agencyOrder: { readonly series: string; readonly side: Side; readonly qty: number };
}

/** Counts orders that are not a customer's, and that lean the way of an order which is about to be auctioned. */
export class LeadWatch extends ClassOrders {
  settled(auction: SeenAuction): void {
    const { ts: start, series, mechanism, side, qty } = auction.started;
    if (series === null) return;
    const near = this.leaningWith(
      auction,
      ({ origin, ts }) => origin !== 'customer' && Math.abs(start - ts) <= LEAD_MS * MICROS_PER_MS,
    );
    if (near.some((order) => order.group === auction.group && !isBefore(order, auction)))
      this.day.countAlike(auction, auction.group, TRAIL);
    const leads = near.filter((order) => isBefore(order, auction));
    for (const [group, orders] of groupBy(leads, (order) => order.group)) {
      this.day.countAlike(auction, group, LEAD);
      const last = orders.at(-1);
      if (!last || group !== auction.group || mechanism !== 'aim' || isSmallOrder(qty)) continue;
      this.day.note<LeadFacts>({
        kind: LEAD,
        group,
        firm: last.firm,
        ts: last.ts,
        instrument: last.series,
        auction: auction.started.auction,
        messages: [...orders.map(({ ref }) => ref), auction.ref],
        facts: {
          ...{ id: last.id, side: last.side, qty: last.qty, beforeMs: (start - last.ts) / MICROS_PER_MS },
          ...{ orders: orders.length, traded: sumOf(orders, ({ traded }) => traded) },
          agencyOrder: { series, side, qty },
          ...auction.factsFor(group),
        },
      });
    }
  }
}
