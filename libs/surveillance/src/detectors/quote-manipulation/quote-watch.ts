import type { Market } from '#engine';
import { onSide, type QuoteMessage, type Side, SIDES, type TapeEvent } from '#market';
import type { SeenAuction } from '../../watches/seen-auction.js';
import { RecentActs, SlotCounter, slotOf, type Act } from '../../watches/slots.js';
import { isKeener } from '../../watches/standing-quotes.js';
import type { Step, Watch, WatchedDay } from '../../watches/watched-day.js';

/** A lock; a quote that betters the Exchange's best price on a side; or one that leaves it. */
type QuoteAct = Act & ({ readonly kind: 'lock' } | { readonly kind: 'push' | 'fade'; readonly side: Side });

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

  stepped(step: Step): void {
    const { message, number, before, after } = step;
    if (!before || !after || message.type !== 'quote') return;
    const { ts, series, firm } = message;
    const group = this.day.groupOf(firm);
    if (step === this.lockingStep || hasLocked(message, after)) {
      this.recent.add(series, { ts, number, group, kind: 'lock' });
      return;
    }
    const last = this.day.standing.of(series, firm);
    for (const side of SIDES) {
      const price = side === 'buy' ? message.bid : message.ask;
      const best = side === 'buy' ? before.bid : before.ask;
      if (best === null || price === best) continue;
      const isFade = onSide(last, side).price === best && isKeener(side, best, price);
      if (isFade || isKeener(side, price, best))
        this.recent.add(series, { ts, number, group, kind: isFade ? 'fade' : 'push', side });
    }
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
}

function hasLocked({ bid, ask }: QuoteMessage, market: Market): boolean {
  if (market.bid === null || market.bid !== market.ask) return false;
  return (bid ?? -Infinity) >= market.bid || (ask ?? Infinity) <= market.bid;
}
