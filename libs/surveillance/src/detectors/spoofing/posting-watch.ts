import { type Cents, MICROS_PER_MS, opposite, type OrderMessage, refOf, type Side, type TapeEvent } from '#market';
import type { AuctionFacts } from '../../watches/measures.js';
import type { SeenAuction } from '../../watches/seen-auction.js';
import { isBefore, RecentActs, type Act } from '../../watches/slots.js';
import { isKeener } from '../../watches/standing-quotes.js';
import type { Step, Watch, WatchedDay } from '../../watches/watched-day.js';

export const POSTING = 'posting';
/** How long before an auction the order may have been posted, and how long after its start cancelled. */
export const POSTED_FOR_MS = 120_000;
const POSTED_FOR = POSTED_FOR_MS * MICROS_PER_MS;

export interface PostingFacts extends AuctionFacts {
  readonly id: string;
  readonly side: Side;
  readonly qty: number;
  /** The national price on its side before it came, and its own. */
  readonly from: Cents;
  readonly to: Cents;
  readonly account: string | null;
  readonly agencyQty: number;
  readonly agencyAccount: string | null;
  readonly beforeMs: number;
  readonly cancelledAfterMs: number;
}

/** An order that bettered the national price on its side. */
interface Posting extends Act {
  readonly order: OrderMessage;
  readonly from: Cents;
  readonly to: Cents;
}

/** Finds orders that set the price for an AIM order the other way, and were then cancelled. */
export class PostingWatch implements Watch {
  private readonly recent = new RecentActs<Posting>(POSTED_FOR);
  /** By order: the auctions whose price it set. */
  private readonly priced = new Map<string, { posting: Posting; auctions: SeenAuction[] }>();
  private readonly accounts = new WeakMap<SeenAuction, string | null>();

  constructor(private readonly day: WatchedDay) {}

  event(event: TapeEvent, step: Step | null): void {
    if (event.type === 'accepted' && step?.message.type === 'order' && step.before) {
      const { message: order, number, before } = step;
      const { ts, side, price: to } = order;
      const from = side === 'buy' ? before.nationalBid : before.nationalAsk;
      if (from === null || to === null || !isKeener(side, to, from)) return;
      this.recent.add(order.series, { ts, number, group: this.day.groupOf(order.firm), order, from, to });
    } else if (event.type === 'cancelled' && step?.message.type === 'cancel') {
      const { posting, auctions = [] } = this.priced.get(event.id) ?? {};
      this.priced.delete(event.id);
      for (const auction of auctions)
        if (posting && event.ts - auction.started.ts <= POSTED_FOR) this.note(posting, auction, step);
    }
  }

  started(auction: SeenAuction): void {
    const { ts: start, mechanism, side, nationalBid, nationalAsk } = auction.started;
    if (mechanism !== 'aim') return;
    const far = side === 'buy' ? nationalAsk : nationalBid;
    // The first at that price is the only one that bettered the market.
    const posting = this.recent
      .in(auction.instrument)
      .findLast((one) => one.order.side !== side && one.to === far && isBefore(one, auction));
    if (!posting || start - posting.ts > POSTED_FOR) return;
    const { id } = posting.order;
    if (!this.day.book.depth(auction.instrument)[opposite(side)].some(({ party }) => party === id)) return;
    this.priced.set(id, { posting, auctions: [...(this.priced.get(id)?.auctions ?? []), auction] });
  }

  stepped({ message }: Step): void {
    const auction = message.type === 'aim' && this.day.running.get(message.id);
    if (auction) this.accounts.set(auction, message.account);
  }

  private note({ ts, group, order, from, to }: Posting, auction: SeenAuction, { message: cancel }: Step): void {
    const { ts: start, qty: agencyQty } = auction.started;
    const { id, firm, side, qty, account } = order;
    auction.whenSettled(() => {
      this.day.countAlike(auction, group, POSTING);
      this.day.note<PostingFacts>({
        kind: POSTING,
        group,
        firm,
        ts,
        instrument: auction.instrument,
        auction: auction.started.auction,
        messages: [refOf(order), auction.ref, refOf(cancel)],
        facts: {
          ...{ id, side, qty, from, to, account, agencyQty, agencyAccount: this.accounts.get(auction) ?? null },
          ...{ beforeMs: (start - ts) / MICROS_PER_MS, cancelledAfterMs: (cancel.ts - start) / MICROS_PER_MS },
          ...auction.factsFor(group),
        },
      });
    });
  }
}
