import { BUCKETS } from '#rules';
import { type Amount, type Average, percent, type Percent } from './arithmetic.js';
import type { AuctionSet } from './auction-set.js';

interface Bucket {
  readonly count: Amount;
  readonly percent: Percent;
  readonly averageImprovement: Average;
}

export interface CumulativeRow extends Bucket {
  readonly withinMs: number;
}

export interface HalfSecondRow extends Bucket {
  readonly afterMs: number;
  /** `null` on the last row, which has no end. */
  readonly withinMs: number | null;
}

export interface FifthRow extends Bucket {
  /** From 1. The last row, a sixth, is for auctions that outlasted the timer that they are measured by. */
  readonly fifth: number;
}

function figuresOf(part: AuctionSet, all: AuctionSet): Bucket {
  return { count: part.count, percent: percent(part.count, all.count), averageImprovement: part.averageImprovement() };
}

/** Items 15, 17 and 19: within half a second, one second, and so on, each inclusive. */
export function cumulativeTiming(ended: AuctionSet): CumulativeRow[] {
  return BUCKETS.flatMap(({ bucket, withinMs }) => {
    const soFar = ended.filter(({ halfSecond }) => halfSecond <= bucket);
    return withinMs === null ? [] : { withinMs, ...figuresOf(soFar, ended) };
  });
}

export function halfSecondTiming(ended: AuctionSet): HalfSecondRow[] {
  return BUCKETS.map(({ bucket, afterMs, withinMs }) => ({
    afterMs,
    withinMs,
    ...figuresOf(ended.where({ halfSecond: bucket }), ended),
  }));
}

/** Half seconds say nothing of a timer of 100 ms. Summaries that format 1 stored have no timer, and give no figures. */
export function fifthsTiming(ended: AuctionSet): FifthRow[] {
  const isKnown = ended.where({ fifth: null }).count === 0;
  return BUCKETS.map(({ bucket: fifth }) => ({
    fifth,
    ...(isKnown ? figuresOf(ended.where({ fifth }), ended) : { count: null, percent: null, averageImprovement: null }),
  }));
}
