import type { Day, MessageRef, Origin, Side, Source } from '#market';

/* One auction from start to finish, as plain JSON: prices in dollars, times in exchange time. */

export interface ShownMarket {
  readonly bid: string | null;
  readonly ask: string | null;
  readonly nationalBid: string | null;
  readonly nationalAsk: string | null;
  readonly book: Readonly<
    Record<Side, readonly { party: string; firm: string; origin: Origin; price: string; qty: number }[]>
  >;
}

/** One message that bore on the auction, or an end that came with no message. */
export interface Moment {
  readonly ts: string;
  /** Negative before the start. */
  readonly elapsedMs: number;
  readonly kind: 'start' | 'response' | 'order' | 'quote' | 'away' | 'cancel' | 'halt' | 'timer';
  readonly message: MessageRef | null;
  readonly firm: string | null;
  readonly price: string | null;
  readonly qty: number | null;
  readonly what: string;
  readonly rejected: boolean;
  readonly endedIt: boolean;
  /** False for a quote that left the best prices as they were. */
  readonly notable: boolean;
  /** Once it had run its course. */
  readonly market: ShownMarket;
}

export interface Fill {
  readonly ts: string;
  readonly elapsedMs: number;
  readonly qty: number;
  readonly price: string;
  readonly buy: string;
  readonly sell: string;
  /** False for a trade that leftover responses made with another order. */
  readonly ofAuctionedOrder: boolean;
  readonly rule: string;
  /** The fill in a sentence, with its arithmetic and its paragraph. */
  readonly what: string;
}

export interface Story {
  readonly ref: string;
  readonly auction: string;
  readonly class: string;
  readonly day: Day;
  /** Whether it is the exchange's own record or a simulation. What a record leaves out is `null`. */
  readonly source: Source;
  readonly mechanism: string;
  readonly instrument: string;
  readonly firm: string | null;
  readonly side: Side | null;
  readonly qty: number | null;
  readonly stop: string | null;
  readonly startedAt: string;
  readonly durationMs: number;
  readonly elapsedMs: number;
  readonly reason: string;
  readonly endedBy: string | null;
  /** In sentences. */
  readonly told: Readonly<Record<'order' | 'market' | 'stop' | 'timer' | 'ending' | 'result', string>>;
  readonly marketAtStart: ShownMarket;
  readonly moments: readonly Moment[];
  readonly fills: readonly Fill[];
  readonly revisionId: number;
  readonly notes: readonly string[];
}
