import { strategyName } from '#engine';
import { improvement, type OrderEvent, type Side, type TapeEvent } from '#market';
import { MEASURE, SMALL_ORDER } from './measures.js';
import { ownershipOf, type WatchedDay, type SeenAuction, type Step, type Watch } from './watched-day.js';
import { RecentActs, SlotCounter, slotOf, WaitingAuctions, type Act } from './slots.js';

interface OrderAct extends Act {
  readonly side: Side;
  readonly qty: number;
}

/** Counts the orders that could end an auction, just after each starts and just before. */
export class OrderWatch implements Watch {
  private readonly recent = new RecentActs<OrderAct>();
  private readonly waiting = new WaitingAuctions((auction) => {
    this.settle(auction);
  });
  private readonly counter: SlotCounter;

  constructor(private readonly day: WatchedDay) {
    this.counter = new SlotCounter(day);
  }

  event(event: TapeEvent, step: Step | null): void {
    if (event.type !== 'accepted' || !step) return;
    const { day } = this;
    const { ts, firm, side, qty } = event;
    const group = day.groupOf(firm);
    day.count(group, MEASURE.orders);
    if (!day.isDeclared(firm)) day.count(group, MEASURE.orders, 1);
    if ('origin' in step.message && step.message.origin !== 'customer') day.count(group, MEASURE.orders, 2);
    const instrument = whereItCouldEndOne(event, step);
    if (instrument !== null) this.recent.add(instrument, { ts, number: step.number, group, side, qty });
  }

  started(auction: SeenAuction): void {
    this.waiting.add(auction);
  }

  reached(ts: number): void {
    this.waiting.reached(ts);
  }

  private settle(auction: SeenAuction): void {
    const { mechanism, side } = auction.started;
    for (const act of this.recent.in(auction.instrument)) {
      const slot = slotOf(act, auction);
      // 6.14(d)(i): an opposite order fills an exposed order, and takes nothing from it.
      if (slot === null || (mechanism === 'hal' && act.side !== side)) continue;
      const whose = ownershipOf(act.group, auction);
      this.counter.count(auction, act.group, MEASURE.slots('orders', mechanism, whose), slot);
      if (act.qty <= SMALL_ORDER)
        this.counter.count(auction, act.group, MEASURE.slots('small-orders', mechanism, whose), slot);
    }
  }
}

/** An order that merely joins the bid, or waits behind it, would only blur the count. */
export function whereItCouldEndOne({ side, price }: OrderEvent, { message, before }: Step): string | null {
  if (message.type === 'complex') return strategyName(message.legs);
  if (message.type !== 'order' || message.manual) return null;
  const best = (side === 'buy' ? before?.bid : before?.ask) ?? null;
  return price === null || best === null || improvement(side, best, price) > 0 ? message.series : null;
}
