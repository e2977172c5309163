import { entryOf } from '#base';
import { type AimMessage, type Cents, opposite, refOf, type Sighting } from '#market';
import { KIND, MEASURE, type AimFacts } from './measures.js';
import type { Step, Watch, WatchedDay } from './watched-day.js';

type AimSighting = Omit<Sighting<AimFacts>, 'kind'>;

/** Notes the AIM orders whose accounts or contra firm could make them part of a pattern. */
export class AimWatch implements Watch {
  private readonly pieces = new Map<string, AimSighting[]>();
  /** By series, size, buying account and selling account. */
  private readonly crosses = new Map<string, { readonly reverse: string; readonly orders: AimSighting[] }>();

  constructor(private readonly day: WatchedDay) {}

  stepped({ message, rejected }: Step): void {
    if (message.type !== 'aim') return;
    const { day } = this;
    const { ts, id, firm, series, side, qty, account, contraFirm, contraAccount } = message;
    const group = day.groupOf(firm);
    const price = (rejected ? message.stopPrice : this.stopOf(message)) ?? 0;
    const order: AimSighting = {
      group,
      firm,
      ts,
      instrument: series,
      auction: rejected ? null : id,
      messages: [refOf(message)],
      facts: { side, qty, account, contraFirm, contraAccount, price },
    };
    this.noteSolicitation(message, order, rejected);
    if (rejected) return;

    day.count(group, MEASURE.aimOrders);
    if (account === null) day.count(group, MEASURE.aimOrders, 1);
    if (account === null || contraAccount === null) day.count(group, MEASURE.aimOrders, 2);
    if (account === null) return;
    if (qty <= day.rules.splitOrder)
      entryOf(this.pieces, JSON.stringify([firm, account, series, side]), () => []).push(order);
    if (contraAccount === account) day.note({ kind: KIND.sameAccount, ...order });
    else if (contraAccount !== null) {
      const reverse = crossKey(series, { ...order.facts, side: opposite(side) });
      entryOf(this.crosses, crossKey(series, order.facts), () => ({ reverse, orders: [] })).orders.push(order);
    }
  }

  *atTheClose(): Generator<Sighting> {
    const all = (kind: string, orders: readonly AimSighting[]): Sighting[] =>
      orders.map((order) => ({ kind, ...order }));
    for (const orders of this.pieces.values()) if (orders.length > 1) yield* all(KIND.piece, orders);
    for (const { reverse, orders } of this.crosses.values())
      if (this.crosses.has(reverse)) yield* all(KIND.reversal, orders);
  }

  /** A record need not give the stop of an auto-match, which is within an increment of the national offer. */
  private stopOf({ id, series, side, stopPrice }: AimMessage): Cents | null {
    const started = this.day.running.get(id)?.started;
    const { nationalBid, nationalAsk } = started ?? this.day.book.market(series);
    return started?.stop ?? stopPrice ?? (side === 'buy' ? nationalAsk : nationalBid);
  }

  /** 6.74A.04. An attempt counts whichever reason the engine gave first. An affiliate's customer is not the affiliate. */
  private noteSolicitation({ contraFirm, contraOrigin }: AimMessage, order: AimSighting, rejected: boolean): void {
    const { day } = this;
    if (contraFirm === null) return;
    if (day.isAppointed(contraFirm)) day.note({ kind: KIND.solicitedMaker, ...order });
    else if (!rejected && contraOrigin !== 'customer' && day.makerGroups.has(day.groupOf(contraFirm))) {
      day.note({ kind: KIND.solicitedAffiliate, ...order });
    }
  }
}

/** Names who bought how many from whom. */
export function crossKey(series: string, { side, qty, account, contraAccount }: AimFacts): string {
  return JSON.stringify([series, qty, ...(side === 'buy' ? [account, contraAccount] : [contraAccount, account])]);
}
