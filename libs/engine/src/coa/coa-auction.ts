import type { Auction, ComplexOrder, StrategyBook } from '../state.js';

/** Its `stop` is the starting price of (d)(viii)(1). */
export interface CoaAuction extends Auction<StrategyBook> {
  /** Same-side orders that have joined, in time order. */
  readonly joined: ComplexOrder[];
}

export const RULE = {
  legs: '6.53C(d)(v)(1)',
  customer: '6.53C(d)(v)(2)',
  restingBefore: '6.53C(d)(v)(3)',
  during: '6.53C(d)(v)(4)',
} as const;
