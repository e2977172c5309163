import type { Counterparty } from '#market';
import type { Amount, Average, Percent, Ratio } from './arithmetic.js';
import type { CumulativeRow } from './timing.js';

export interface Count {
  readonly count: Amount;
}

export interface Spreads {
  readonly average: Average;
  readonly rows: readonly { readonly spread: string | null; readonly orders: number; readonly percent: Percent }[];
}

export interface Improvements {
  readonly trades: Amount;
  readonly rows: readonly { readonly improvement: string; readonly trades: number; readonly percent: Percent }[];
}

export type Shares = { readonly contracts: Amount } & Readonly<Record<Counterparty, Percent>>;

export interface SharesBySpread {
  readonly rows: readonly {
    readonly spread: string | null;
    readonly orders: number;
    readonly small: Shares;
    readonly large: Shares;
  }[];
}

export interface Endings extends Count {
  readonly affiliated: Amount;
}

export interface ListedEnding {
  readonly auction: string;
  readonly endedAt: string;
  readonly elapsedMs: number;
  readonly firm: string | null;
  readonly affiliated: boolean | null;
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
  readonly atBid: Amount;
  readonly atOffer: Amount;
  readonly firms: readonly { readonly firm: string; readonly count: number }[];
}

export interface Improved extends Ratio {
  readonly averageImprovement: Average;
}

export interface Item {
  /** Why some of its figures are `null`, or its rows left out. */
  readonly absent?: string;
}

/** The 25 items of section III.H of the approval order, by its numbers. */
export interface Items {
  readonly 1: Item & Count;
  readonly 2: Item & Ratio;
  readonly 3: Item & Ratio;
  readonly 4: Item & Ratio;
  readonly 5: Item & Ratio;
  readonly 6: Item & Ratio;
  readonly 7: Item & Spreads;
  readonly 8: Item & Count;
  readonly 9: Item & Ratio;
  readonly 10: Item & Spreads;
  readonly 11: Item & Improvements;
  readonly 12: Item & Improvements;
  readonly 13: Item & SharesBySpread;
  readonly 14: Item & Endings;
  readonly 15: Item & Timing;
  readonly 16: Item & ListedEndings;
  readonly 17: Item & Timing;
  readonly 18: Item & ListedEndings;
  readonly 19: Item & Timing;
  readonly 20: Item & ListedEndings;
  readonly 21: Item & Locks;
  readonly 22: Item & Locks;
  readonly 23: Item & Improved;
  readonly 24: Item & Count & { readonly averageImprovement: Average };
  readonly 25: Item & Ratio & { readonly autoMatchImprovement: Average; readonly singlePriceImprovement: Average };
}

export type ItemNumber = keyof Items;
