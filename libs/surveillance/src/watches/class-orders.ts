import { direction, type MessageRef, type Origin, parseSeries, refOf, type Side, type TapeEvent } from '#market';
import { couldEndAnAuction } from './order-watch.js';
import type { SeenAuction } from './seen-auction.js';
import { RecentActs, type Act } from './slots.js';
import type { Step, Watch, WatchedDay } from './watched-day.js';

export interface ClassOrder extends Act {
  readonly id: string;
  readonly firm: string;
  readonly origin: Origin;
  readonly series: string;
  readonly side: Side;
  readonly qty: number;
  readonly ref: MessageRef;
  readonly couldEndOne: boolean;
  /** As it came in or in its own auction, in cents times contracts. */
  traded: number;
}

/** The base of a watch over the last while's orders in every series of the class. */
export class ClassOrders implements Watch {
  private readonly recent = new RecentActs<ClassOrder>();

  constructor(protected readonly day: WatchedDay) {}

  event(event: TapeEvent, step: Step | null): void {
    const { root } = this.day;
    if (event.type === 'accepted' && step?.message.type === 'order') {
      const { ts, id, firm, side, qty } = event;
      const { number, message } = step;
      const { series, origin } = message;
      const [group, ref, couldEndOne] = [this.day.groupOf(firm), refOf(message), couldEndAnAuction(event, step)];
      this.recent.add(root, { ts, number, group, id, firm, origin, series, side, qty, ref, couldEndOne, traded: 0 });
    } else if (event.type === 'trade' && event.owner !== null) {
      const owner = event[event.owner];
      const order = this.recent.in(root).findLast(({ id }) => id === owner);
      if (order) order.traded += event.price * event.qty;
    }
  }

  /** Those that pass `isWanted` and make the same bet on the underlying as the auctioned order. */
  protected leaningWith(auction: SeenAuction, isWanted: (order: ClassOrder) => boolean): ClassOrder[] {
    return this.recent
      .in(this.day.root)
      .filter((order) => isWanted(order) && order.id !== auction.started.auction && leansWith(order, auction));
  }
}

/** A strategy is no single bet, so there it is the same side of one of its legs. */
function leansWith(order: ClassOrder, { started, instrument }: SeenAuction): boolean {
  if (started.series !== null) return lean(order.series, order.side) === lean(started.series, started.side);
  const at = instrument.indexOf(` ${order.series}`);
  const isBought = instrument[instrument.lastIndexOf(' ', at - 1) + 1] === '+';
  return at >= 0 && isBought === (order.side === started.side);
}

function lean(series: string, side: Side): number {
  return direction(side) * (parseSeries(series).right === 'C' ? 1 : -1);
}
