import { type AimMessage, type Cents, refOf, type Sighting } from '#market';
import type { AimFacts } from './measures.js';
import type { WatchedDay } from './watched-day.js';

/** An AIM order whose message has run its course, as a sighting of `kind`. */
export function aimSighting(day: WatchedDay, kind: string, order: AimMessage, rejected: boolean): Sighting<AimFacts> {
  const { ts, id, firm, series, side, qty, account, contraFirm, contraAccount } = order;
  const price = (rejected ? order.stopPrice : stopOf(day, order)) ?? 0;
  return {
    kind,
    group: day.groupOf(firm),
    firm,
    ts,
    instrument: series,
    auction: rejected ? null : id,
    messages: [refOf(order)],
    facts: { side, qty, account, contraFirm, contraAccount, price },
  };
}

/** A record need not give the stop of an auto-match, which is within an increment of the national offer. */
function stopOf(day: WatchedDay, { id, series, side, stopPrice }: AimMessage): Cents | null {
  const started = day.running.get(id)?.started;
  const { nationalBid, nationalAsk } = started ?? day.book.market(series);
  return started?.stop ?? stopPrice ?? (side === 'buy' ? nationalAsk : nationalBid);
}
