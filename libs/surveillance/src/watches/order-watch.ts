import { strategyName } from '#engine';
import { improvement, MICROS_PER_MS, type OrderEvent, type Side, type TapeEvent } from '#market';
import { AROUND_MS, MEASURE, SMALL_ORDER, STARTED } from './measures.js';
import type { SeenAuction } from './seen-auction.js';
import { isBefore, RecentActs, SlotCounter, slotOf, type Act } from './slots.js';
import type { Step, Watch, WatchedDay } from './watched-day.js';

interface OrderAct extends Act {
  readonly id: string;
  readonly side: Side;
  readonly qty: number;
  readonly couldEndOne: boolean;
}

const AROUND = AROUND_MS * MICROS_PER_MS;

/** Counts each group's orders, and those that could end an auction, during it and just before. */
export class OrderWatch implements Watch {
  private readonly recent = new RecentActs<OrderAct>();
  private readonly counter: SlotCounter;

  constructor(private readonly day: WatchedDay) {
    this.counter = new SlotCounter(day);
  }

  event(event: TapeEvent, step: Step | null): void {
    if (event.type !== 'accepted' || !step) return;
    const { day } = this;
    const { message, number } = step;
    const { ts, id, firm, side, qty, series } = event;
    const group = day.groupOf(firm);
    day.count(group, MEASURE.orders);
    if (!day.appointmentsOf(firm)) day.count(group, MEASURE.orders, 1);
    if ('origin' in message && message.origin !== 'customer') day.count(group, MEASURE.orders, 2);
    if ('account' in message && message.account === null) day.count(group, MEASURE.orders, 3);
    const instrument = message.type === 'complex' ? strategyName(message.legs) : (series ?? '');
    this.recent.add(instrument, { ts, number, group, id, side, qty, couldEndOne: couldEndAnAuction(event, step) });
  }

  stepped({ message, rejected }: Step): void {
    if (!('origin' in message)) return;
    const { day } = this;
    const group = day.groupOf(message.firm);
    if (group !== message.firm)
      day.count(group, MEASURE.firm(message.type === 'response' ? 'response' : 'order', message.firm));
    if (message.type !== 'aim' || rejected) return;
    day.count(group, MEASURE.aimOrders);
    if (message.account === null) day.count(group, MEASURE.aimOrders, 1);
    if (message.account === null || message.contraAccount === null) day.count(group, MEASURE.aimOrders, 2);
  }

  groupsAround(auction: SeenAuction): Set<string> {
    const { ts: start, auction: id } = auction.started;
    const end = start + auction.life;
    const isAround = (act: OrderAct): boolean =>
      isBefore(act, auction) ? act.ts >= start - AROUND && act.id !== id : act.ts > end && act.ts < end + AROUND;
    const groups = new Set<string>();
    for (const act of this.recent.in(auction.instrument)) if (isAround(act)) groups.add(act.group);
    return groups;
  }

  settled(auction: SeenAuction): void {
    const { mechanism, side, auction: id } = auction.started;
    this.day.countAlike(auction, auction.group, STARTED);
    for (const act of this.recent.in(auction.instrument)) {
      const slot = act.couldEndOne && act.id !== id ? slotOf(act, auction) : null;
      // 6.14(d)(i): an opposite order fills an exposed order, and takes nothing from it.
      if (slot === null || (mechanism === 'hal' && act.side !== side)) continue;
      this.counter.count(auction, act.group, 'orders', slot);
      if (act.qty <= SMALL_ORDER) this.counter.count(auction, act.group, 'small-orders', slot);
    }
  }
}

/** An order that merely joins the bid, or waits behind it, would only blur the count. */
export function couldEndAnAuction({ side, price }: OrderEvent, { message, before }: Step): boolean {
  if (message.type !== 'order' || message.manual) return message.type === 'complex';
  const best = (side === 'buy' ? before?.bid : before?.ask) ?? null;
  return price === null || best === null || improvement(side, best, price) > 0;
}
