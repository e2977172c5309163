import type { Cents } from '#market';
import type { Auction, SeriesBook } from '../state.js';

/** Its `stop` is the exposed price, at which every commitment trades. */
export interface HalAuction extends Auction<SeriesBook> {
  /** The Exchange Initial BBO, if the order is marketable against it, and the firms that quoted it. */
  readonly initialOffer: Cents | null;
  readonly initialQuoters: readonly string[];
  /** The first response ends the exposure period and begins the allocation period. */
  period: 'exposure' | 'allocation';
  /** How much of the order has been reported as last sales. */
  committed: number;
}

export function uncommitted({ order, committed }: HalAuction): number {
  return order.qty - committed;
}

export const RULE = {
  commitment: '6.14(c)',
  oppositeOrder: { exposure: '6.14(d)(i)', allocation: '6.14(e)(i)' },
} as const;
