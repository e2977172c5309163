import { type Amount, type Percent, ratio, type Ratio } from './arithmetic.js';
import type { Endings, Improved, Timing } from './item-shapes.js';
import { endings, improvements, type MonthFacts } from './items.js';
import { cumulativeTiming } from './timing.js';

export interface AuctionImprovements {
  readonly auctions: Amount;
  readonly rows: readonly { readonly improvement: string; readonly auctions: number; readonly percent: Percent }[];
}

/** Where the order's words allow a second reading, that reading, under the item's number. */
export interface OtherReadings {
  /** A trade counts if either side is a small order. */
  readonly 3: Ratio;
  readonly 5: Ratio;
  /** Counted in auctions, not trades. */
  readonly 4: Ratio;
  readonly 11: AuctionImprovements;
  readonly 12: AuctionImprovements;
  readonly 25: Ratio;
  /** Without limit orders that reached only the hidden stop. */
  readonly 14: Endings;
  readonly 15: Timing;
  /** Against the stop price. */
  readonly 23: Improved;
}

export function computeOtherReadings(facts: MonthFacts): OtherReadings {
  const { totals, aim } = facts;
  const visiblyMarketable = aim.where({ reason: 'same_side_order', stopOnly: false });
  const locked = aim.where({ reason: 'quote_lock' });
  return {
    3: ratio(totals.eitherSmallTrades, totals.trades),
    4: ratio(aim.where({ small: true }).count, aim.count),
    5: ratio(totals.eitherSmallContracts, totals.contracts),
    11: inAuctions(facts, true),
    12: inAuctions(facts, false),
    14: endings(visiblyMarketable),
    15: { rows: cumulativeTiming(visiblyMarketable) },
    23: {
      ...ratio(locked.sum('improvedOnStop'), locked.count),
      averageImprovement: locked.averageImprovement('stopImprovement'),
    },
    25: ratio(aim.where({ autoMatch: true }).count, aim.count),
  };
}

function inAuctions({ record }: MonthFacts, small: boolean): AuctionImprovements {
  const { trades: auctions, rows } = improvements(record.auctionImprovements, small);
  return {
    auctions,
    rows: rows.map(({ improvement, trades, percent }) => ({ improvement, auctions: trades, percent })),
  };
}
