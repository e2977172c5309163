import { entryOf } from '#base';
import { MICROS_PER_MS, opposite, refOf, type Cents, type Micros, type QuoteMessage, type Side } from '#market';
import { KIND, MEASURE, SLOTS, WIDENING_RETURNS_MS, WIDENING_SLOT_MS, type WideningFacts } from './measures.js';
import { RecentActs, SlotCounter, WaitingAuctions, type Act } from './slots.js';
import { isKeener } from './standing-quotes.js';
import { ownershipOf, type SeenAuction, type Step, type Watch, type WatchedDay } from './watched-day.js';

const SLOT = WIDENING_SLOT_MS * MICROS_PER_MS;
const RETURNS_WITHIN = WIDENING_RETURNS_MS * MICROS_PER_MS;

/** A quote that made one side of the NBBO worse. */
interface Widening extends Act {
  readonly quote: QuoteMessage;
  readonly side: Side;
  readonly from: Cents;
  readonly to: Cents;
  /** The same firm's quote that put the price back. */
  returned: QuoteMessage | null;
}

type Sides = Record<Side, Widening | null>;

const newFirms = (): Map<string, Sides> => new Map();
const newSides = (): Sides => ({ buy: null, sell: null });

function noteReturn(last: Widening, quote: QuoteMessage, price: Cents | null): void {
  if (quote.ts - last.ts <= RETURNS_WITHIN && !isKeener(last.side, last.from, price)) last.returned ??= quote;
}

/**
 * Finds quotes that held the NBBO wide across the start of an AIM auction, which sets its stop, and
 * then came back. Four earlier instants, one slot apart, show how often that happens anyway.
 */
export class WideningWatch implements Watch {
  private readonly recent = new RecentActs<Widening>(RETURNS_WITHIN + SLOTS * SLOT);
  /** By series and firm: those that may yet return. */
  private readonly open = new Map<string, Map<string, Sides>>();
  private readonly waiting = new WaitingAuctions((auction) => {
    this.settle(auction);
  }, RETURNS_WITHIN);
  private readonly counter: SlotCounter;

  constructor(private readonly day: WatchedDay) {
    this.counter = new SlotCounter(day);
  }

  stepped({ message, number, before, after }: Step): void {
    if (!before || !after || message.type !== 'quote') return;
    const sides = entryOf(entryOf(this.open, message.series, newFirms), message.firm, newSides);
    if (sides.buy) noteReturn(sides.buy, message, message.bid);
    if (sides.sell) noteReturn(sides.sell, message, message.ask);
    sides.buy = this.widening(message, number, 'buy', before.nationalBid, after.nationalBid) ?? sides.buy;
    sides.sell = this.widening(message, number, 'sell', before.nationalAsk, after.nationalAsk) ?? sides.sell;
  }

  started(auction: SeenAuction): void {
    if (auction.started.mechanism === 'aim') this.waiting.add(auction);
  }

  reached(ts: number): void {
    this.waiting.reached(ts);
  }

  private widening(
    quote: QuoteMessage,
    number: number,
    side: Side,
    from: Cents | null,
    to: Cents | null,
  ): Widening | null {
    if (from === null || to === null || !isKeener(side, from, to)) return null;
    const widening = {
      ts: quote.ts,
      number,
      group: this.day.groupOf(quote.firm),
      quote,
      side,
      from,
      to,
      returned: null,
    };
    this.recent.add(quote.series, widening);
    return widening;
  }

  private settle(auction: SeenAuction): void {
    const { ts: start, side: orderSide } = auction.started;
    for (const { ts, number, group, quote, side, from, to, returned } of this.recent.in(auction.instrument)) {
      const slot = Math.floor((start - ts) / SLOT);
      if (!returned || side !== opposite(orderSide) || number > auction.number || slot < 0 || slot >= SLOTS) continue;
      if (returned.ts <= start - slot * SLOT) continue;
      const whose = ownershipOf(group, auction);
      this.counter.count(auction, group, MEASURE.slots('widenings', 'aim', whose), slot, SLOT);
      if (slot > 0 || whose !== 'own') continue;
      const since = (moment: Micros): number => (moment - start) / MICROS_PER_MS;
      this.day.note<WideningFacts>({
        kind: KIND.widening,
        group,
        firm: quote.firm,
        ts,
        instrument: auction.instrument,
        auction: auction.started.auction,
        messages: [refOf(quote), auction.ref, refOf(returned)],
        facts: { side, from, to, beforeMs: -since(ts), returnedAfterMs: since(returned.ts) },
      });
    }
  }
}
