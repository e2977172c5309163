import type { Market } from '#engine';
import type { Cents, QuoteMessage, Side, TapeEvent } from '#market';
import type { SeenAuction } from '../../watches/seen-auction.js';
import { RecentActs, SlotCounter, slotOf, type Act } from '../../watches/slots.js';
import { isKeener } from '../../watches/standing-quotes.js';
import type { Quoted, Step, Watch, WatchedDay } from '../../watches/watched-day.js';

/** A quote betters the Exchange's best price on a side, or leaves it. */
type Move = 'push' | 'fade';

type QuoteAct = Act & ({ readonly kind: 'lock' } | { readonly kind: Move; readonly side: Side });

/** Counts the quotes that could end an auction, during it and just before. */
export class QuoteWatch implements Watch {
  private readonly recent = new RecentActs<QuoteAct>();
  private readonly counter: SlotCounter;
  /** An auction that a lock ends may trade the lock away before it can be seen. */
  private lockingStep: Step | null = null;

  constructor(private readonly day: WatchedDay) {
    this.counter = new SlotCounter(day);
  }

  event(event: TapeEvent, step: Step | null): void {
    if (event.type === 'auction_ended' && event.reason === 'quote_lock') this.lockingStep = step;
  }

  quoted({ step, quote, before, after, last }: Quoted): void {
    if (step === this.lockingStep || hasLocked(quote, after)) {
      this.recent.add(quote.series, {
        ts: quote.ts,
        number: step.number,
        group: this.day.groupOf(quote.firm),
        kind: 'lock',
      });
      return;
    }
    this.moved(quote, step.number, 'buy', moveOf('buy', last.buy.price, quote.bid, before.bid));
    this.moved(quote, step.number, 'sell', moveOf('sell', last.sell.price, quote.ask, before.ask));
  }

  settled(auction: SeenAuction): void {
    const { mechanism, side } = auction.started;
    for (const act of this.recent.in(auction.instrument)) {
      const slot = slotOf(act, auction);
      // 6.14(d)(iii) for HAL; 6.74A(b)(2)(D), (E) and 6.13A(d)(iv), (v) for the others.
      const couldEnd =
        mechanism === 'hal'
          ? act.kind === 'fade' && act.side !== side
          : act.kind === 'lock' || (act.kind === 'push' && act.side === side);
      if (slot === null || !couldEnd) continue;
      this.counter.count(auction, act.group, act.kind === 'lock' ? 'locks' : 'moves', slot);
    }
  }

  private moved(quote: QuoteMessage, number: number, side: Side, kind: Move | null): void {
    if (kind) this.recent.add(quote.series, { ts: quote.ts, number, group: this.day.groupOf(quote.firm), kind, side });
  }
}

function moveOf(side: Side, from: Cents | null, to: Cents | null, best: Cents | null): Move | null {
  if (best === null || to === best) return null;
  if (isKeener(side, to, best)) return 'push';
  return from === best ? 'fade' : null;
}

function hasLocked({ bid, ask }: QuoteMessage, market: Market): boolean {
  if (market.bid === null || market.bid !== market.ask) return false;
  return (bid ?? -Infinity) >= market.bid || (ask ?? Infinity) <= market.bid;
}
