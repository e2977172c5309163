import { direction, type MessageRef, MICROS_PER_MS, parseSeries, refOf, type Side, type TapeEvent } from '#market';
import { KIND, MEASURE, type FollowerFacts } from './measures.js';
import { whereItCouldEndOne } from './order-watch.js';
import type { WatchedDay, SeenAuction, Step, Watch } from './watched-day.js';
import { RecentActs, SlotCounter, slotOf, WaitingAuctions, type Act } from './slots.js';

interface Follower extends Act {
  readonly id: string;
  readonly firm: string;
  readonly series: string;
  readonly side: Side;
  readonly qty: number;
  readonly ref: MessageRef;
  readonly couldEndOne: boolean;
  traded: number;
  sighted: boolean;
}

/** Who was shown an exposed order. */
interface Audience {
  readonly makers: ReadonlySet<string>;
  readonly others: readonly string[];
}

/** Counts the orders that lean the way of an exposed order, from groups that were not shown it. */
export class FollowerWatch implements Watch {
  private readonly recent = new RecentActs<Follower>();
  private readonly audiences = new Map<SeenAuction, Audience>();
  private readonly waiting = new WaitingAuctions((auction) => {
    this.settle(auction);
  });
  private readonly counter: SlotCounter;

  constructor(private readonly day: WatchedDay) {
    this.counter = new SlotCounter(day);
  }

  event(event: TapeEvent, step: Step | null): void {
    const { root } = this.day;
    if (event.type === 'accepted' && step?.message.type === 'order') {
      const { ts, id, firm, side, qty } = event;
      const { number, message } = step;
      const [group, ref] = [this.day.groupOf(firm), refOf(message)];
      this.recent.add(root, {
        ts,
        number,
        group,
        id,
        firm,
        series: message.series,
        side,
        qty,
        ref,
        couldEndOne: whereItCouldEndOne(event, step) !== null,
        traded: 0,
        sighted: false,
      });
    } else if (event.type === 'trade' && event.owner !== null) {
      const order = this.recent.in(root).findLast(({ id }) => id === event[event.owner ?? 'buy']);
      if (order) order.traded += event.price * event.qty;
    }
  }

  started(auction: SeenAuction): void {
    const { day } = this;
    // 6.74A(b)(1)(B): any member may have AIM's RFRs.
    if (auction.started.mechanism === 'aim') return;
    const atTop = day.book.firmsAtTop(auction.started).map((firm) => day.groupOf(firm));
    this.audiences.set(auction, { makers: day.makerGroups, others: [auction.group, ...atTop] });
    this.waiting.add(auction);
  }

  reached(ts: number): void {
    this.waiting.reached(ts);
  }

  private settle(auction: SeenAuction): void {
    const { makers = new Set<string>(), others = [] } = this.audiences.get(auction) ?? {};
    const { mechanism, ts: start } = auction.started;
    this.audiences.delete(auction);
    for (const order of this.recent.in(this.day.root)) {
      const slot = slotOf(order, auction);
      const { ts, id, firm, group, series, side, qty, traded } = order;
      if (slot === null || makers.has(group) || others.includes(group) || !leansWith(order, auction)) continue;
      // An order that could end this auction belongs to another pattern, before the start as well as after.
      if (order.couldEndOne && series === auction.instrument) continue;
      this.counter.count(auction, group, MEASURE.slots('followers', mechanism, 'others'), slot);
      if (slot > 0 || order.sighted || order.number > auction.lastNumber) continue;
      order.sighted = true;
      const shown = [...new Set([...others, ...makers])];
      this.day.note<FollowerFacts>({
        kind: KIND.follower(mechanism),
        group,
        firm,
        ts,
        instrument: series,
        auction: auction.started.auction,
        messages: [auction.ref, order.ref],
        facts: { id, side, qty, elapsedMs: (ts - start) / MICROS_PER_MS, traded, shown },
      });
    }
  }
}

/** The same bet on the underlying. A strategy is no single bet, so there it is the same side of one of its legs. */
function leansWith(order: Follower, { started, instrument }: SeenAuction): boolean {
  if (started.series !== null) return lean(order.series, order.side) === lean(started.series, started.side);
  const at = instrument.indexOf(` ${order.series}`);
  const isBought = instrument[instrument.lastIndexOf(' ', at - 1) + 1] === '+';
  return at >= 0 && isBought === (order.side === started.side);
}

function lean(series: string, side: Side): number {
  return direction(side) * (parseSeries(series).right === 'C' ? 1 : -1);
}
