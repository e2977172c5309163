import type { Counterparty } from '#market';
import type { Average, Percent, Ratio } from './arithmetic.js';
import type { CumulativeRow } from './timing.js';

export interface Count {
  readonly count: number;
}

export interface Spreads {
  readonly average: Average;
  readonly rows: readonly { readonly spread: string | null; readonly orders: number; readonly percent: Percent }[];
}

export interface Improvements {
  readonly trades: number;
  readonly rows: readonly { readonly improvement: string; readonly trades: number; readonly percent: Percent }[];
}

export type Shares = { readonly contracts: number } & Readonly<Record<Counterparty, Percent>>;

export interface SharesBySpread {
  readonly rows: readonly {
    readonly spread: string | null;
    readonly orders: number;
    readonly small: Shares;
    readonly large: Shares;
  }[];
}

export interface Endings extends Count {
  readonly affiliated: number;
}

export interface ListedEnding {
  readonly auction: string;
  readonly endedAt: string;
  readonly elapsedMs: number;
  readonly firm: string;
  readonly affiliated: boolean;
  /** An id is unique only within a class and day. */
  readonly series: string;
}

export interface ListedEndings extends Endings {
  readonly auctions: readonly ListedEnding[];
}

export interface Timing {
  readonly rows: readonly CumulativeRow[];
}

export interface Locks {
  readonly atBid: number;
  readonly atOffer: number;
  readonly firms: readonly { readonly firm: string; readonly count: number }[];
}

export interface Improved extends Ratio {
  readonly averageImprovement: Average;
}

/** The 25 items of section III.H of the approval order, by its numbers. */
export interface Items {
  readonly 1: Count;
  readonly 2: Ratio;
  readonly 3: Ratio;
  readonly 4: Ratio;
  readonly 5: Ratio;
  readonly 6: Ratio;
  readonly 7: Spreads;
  readonly 8: Count;
  readonly 9: Ratio;
  readonly 10: Spreads;
  readonly 11: Improvements;
  readonly 12: Improvements;
  readonly 13: SharesBySpread;
  readonly 14: Endings;
  readonly 15: Timing;
  readonly 16: ListedEndings;
  readonly 17: Timing;
  readonly 18: ListedEndings;
  readonly 19: Timing;
  readonly 20: ListedEndings;
  readonly 21: Locks;
  readonly 22: Locks;
  readonly 23: Improved;
  readonly 24: Count & { readonly averageImprovement: Average };
  readonly 25: Ratio & { readonly autoMatchImprovement: Average; readonly singlePriceImprovement: Average };
}

export type ItemNumber = keyof Items;
