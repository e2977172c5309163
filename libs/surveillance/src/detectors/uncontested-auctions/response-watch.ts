import { entryOf } from '#base';
import type { Side } from '#market';
import type { AuctionFacts } from '../../watches/measures.js';
import type { SeenAuction } from '../../watches/seen-auction.js';
import type { Step, Watch, WatchedDay } from '../../watches/watched-day.js';

/* Only an AIM auction that ran its time is counted. One that ended early gave no fair chance to respond. */

export const RAN_ITS_TIME = 'ran-its-time';
export const RESPONDED = 'responded';
/** The most groups that respond to an auction which draws few. Such an auction is a sighting of the next kind. */
export const FEW = 3;
export const FEW_RESPONSES = 'few-responses';
export const drew = (groups: number): string => `drew-${groups}`;

export interface UnansweredFacts extends AuctionFacts {
  readonly side: Side;
  readonly qty: number;
  readonly responders: readonly string[];
}

/** Notes who responds to whose auctions. The initiator's own group does not count, or it could make any auction look contested. */
export class ResponseWatch implements Watch {
  /** By auction, which a live feed may tell of only after its responses. */
  private readonly responders = new Map<string, Set<string>>();

  constructor(private readonly day: WatchedDay) {}

  stepped({ message, rejected }: Step): void {
    if (message.type !== 'response' || rejected) return;
    entryOf(this.responders, message.auction, () => new Set()).add(this.day.groupOf(message.firm));
  }

  settled(auction: SeenAuction): void {
    const { day } = this;
    const { group, started, instrument, ref } = auction;
    const { ts, firm, side, qty, auction: id } = started;
    const responders = [...(this.responders.get(id) ?? [])].filter((one) => one !== group);
    this.responders.delete(id);
    if (started.mechanism !== 'aim' || auction.ended?.reason !== 'timer') return;
    day.countAlike(auction, group, RAN_ITS_TIME);
    for (const responder of responders) day.countAlike(auction, responder, RESPONDED);
    if (responders.length > FEW) return;
    day.countAlike(auction, group, drew(responders.length));
    const facts = { side, qty, responders, ...auction.factsFor(group) };
    day.note<UnansweredFacts>({
      kind: FEW_RESPONSES,
      group,
      firm,
      ts,
      instrument,
      auction: id,
      messages: [ref],
      facts,
    });
  }
}
