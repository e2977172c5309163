import { entryOf } from '#base';
import type { Market } from '#engine';
import { MICROS_PER_MS, opposite, refOf, type Cents, type Micros, type QuoteMessage, type Side } from '#market';
import { type AuctionFacts, SLOTS } from '../../watches/measures.js';
import type { SeenAuction } from '../../watches/seen-auction.js';
import { isBefore, RecentActs, SlotCounter, type Act } from '../../watches/slots.js';
import { isKeener, type Standing } from '../../watches/standing-quotes.js';
import type { Quoted, Watch, WatchedDay } from '../../watches/watched-day.js';

export const WIDENING = 'widening';
/** How long before an auction a quote may have widened, and still be counted as holding the market wide for it. */
export const HELD_FOR_MS = 90_000;
export const WIDENING_SLOT_MS = 5000;

const HELD_FOR = HELD_FOR_MS * MICROS_PER_MS;
const SLOT = WIDENING_SLOT_MS * MICROS_PER_MS;
/** For the test by slots, a quote must come back this soon. */
const RETURNS_WITHIN = 30_000 * MICROS_PER_MS;

export interface WideningFacts extends AuctionFacts {
  readonly side: Side;
  readonly from: Cents;
  readonly to: Cents;
  readonly beforeMs: number;
  /** `null` if it had not come back as long after the start as it may have left before it. */
  returnedAfterMs: number | null;
}

/** What is kept of a quote. */
type Sent = Pick<QuoteMessage, 'ts' | 'source' | 'line' | 'firm'>;

const sentOf = ({ ts, source, line, firm }: QuoteMessage): Sent => ({ ts, source, line, firm });

/** A quote that made one side of the NBBO worse. */
interface Widening extends Act {
  readonly quote: Sent;
  readonly side: Side;
  readonly from: Cents;
  readonly to: Cents;
  /** How wide the NBBO was before. */
  readonly width: Cents;
  /** The same firm's quote that put the price back. */
  returned: Sent | null;
  /** Those who are waiting to hear of it. */
  onReturn?: ((quote: Sent) => void)[];
}

type Sides = Record<Side, Widening | null>;

const newSides = (): Sides => ({ buy: null, sell: null });
const widthOf = ({ nationalBid, nationalAsk }: Pick<Market, 'nationalBid' | 'nationalAsk'>): Cents =>
  (nationalAsk ?? Infinity) - (nationalBid ?? 0);

function noteReturn(last: Widening, quote: QuoteMessage, price: Cents | null): void {
  if (last.returned || isKeener(last.side, last.from, price)) return;
  last.returned = sentOf(quote);
  for (const tell of last.onReturn ?? []) tell(last.returned);
}

/**
 * Finds quotes that held the NBBO wide across the start of an AIM auction, which sets its stop. The starts of other
 * auctions show how often that happens anyway, and so do four earlier instants, one slot apart.
 */
export class WideningWatch implements Watch {
  private readonly recent = new RecentActs<Widening>(HELD_FOR);
  /** By a firm's standing quote: those that may yet return. */
  private readonly open = new Map<Standing, Sides>();
  private readonly counter: SlotCounter;

  constructor(private readonly day: WatchedDay) {
    this.counter = new SlotCounter(day);
  }

  quoted({ step: { number }, quote, before, after, last }: Quoted): void {
    const sides = this.open.get(last) ?? entryOf(this.open, last, newSides);
    if (sides.buy) noteReturn(sides.buy, quote, quote.bid);
    if (sides.sell) noteReturn(sides.sell, quote, quote.ask);
    sides.buy = this.widening(quote, number, 'buy', before, after) ?? sides.buy;
    sides.sell = this.widening(quote, number, 'sell', before, after) ?? sides.sell;
  }

  settled(auction: SeenAuction): void {
    const { ts: start, side, mechanism, nationalBid, nationalAsk } = auction.started;
    if (mechanism !== 'aim') return;
    const far = side === 'buy' ? nationalAsk : nationalBid;
    const holders = new Set<string>();
    for (const widening of this.recent.in(auction.instrument).toReversed()) {
      const { ts, group, from, width, returned } = widening;
      if (widening.side !== opposite(side) || !isBefore(widening, auction) || start - ts > HELD_FOR) continue;
      const slot = Math.floor((start - ts) / SLOT);
      const spans = returned !== null && returned.ts - ts <= RETURNS_WITHIN && returned.ts > start - slot * SLOT;
      if (spans && slot < SLOTS) this.counter.count(auction, group, WIDENING, slot, SLOT);

      // A price that has merely moved leaves the market no wider.
      const isWide = isKeener(widening.side, from, far) && widthOf(auction.started) > width;
      if (!isWide || (returned?.ts ?? Infinity) <= start || holders.has(group)) continue;
      holders.add(group);
      this.day.countAlike(auction, group, WIDENING);
      this.note(widening, auction);
    }
  }

  private widening(quote: QuoteMessage, number: number, side: Side, before: Market, after: Market): Widening | null {
    const from = side === 'buy' ? before.nationalBid : before.nationalAsk;
    const to = side === 'buy' ? after.nationalBid : after.nationalAsk;
    if (from === null || to === null || !isKeener(side, from, to)) return null;
    const group = this.day.groupOf(quote.firm);
    const widening = {
      ts: quote.ts,
      number,
      group,
      quote: sentOf(quote),
      side,
      from,
      to,
      width: widthOf(before),
      returned: null,
    };
    this.recent.add(quote.series, widening);
    return widening;
  }

  private note(widening: Widening, auction: SeenAuction): void {
    const { ts, group, quote, side, from, to, returned } = widening;
    const since = (moment: Micros): number => (moment - auction.started.ts) / MICROS_PER_MS;
    const messages = [refOf(quote), auction.ref];
    const facts: WideningFacts = {
      side,
      from,
      to,
      beforeMs: -since(ts),
      returnedAfterMs: null,
      ...auction.factsFor(group),
    };
    const { instrument, started } = auction;
    this.day.note({
      kind: WIDENING,
      group,
      firm: quote.firm,
      ts,
      instrument,
      auction: started.auction,
      messages,
      facts,
    });
    const addReturn = (back: Sent): void => {
      if (since(back.ts) > HELD_FOR_MS) return;
      facts.returnedAfterMs = since(back.ts);
      messages.push(refOf(back));
    };
    if (returned) addReturn(returned);
    else (widening.onReturn ??= []).push(addReturn);
  }
}
