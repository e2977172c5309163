import { type Amount, type Average, percent, type Percent } from './arithmetic.js';
import type { AuctionSet } from './auction-set.js';

const HALF_SECOND_MS = 500;
const HALF_SECONDS = [1, 2, 3, 4, 5];
/** Everything after the last of those. */
const LATER = 6;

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

function bucket(part: AuctionSet, all: AuctionSet): Bucket {
  return { count: part.count, percent: percent(part.count, all.count), averageImprovement: part.averageImprovement() };
}

/** Items 15, 17 and 19: within half a second, one second, and so on, each inclusive. */
export function cumulativeTiming(ended: AuctionSet): CumulativeRow[] {
  return HALF_SECONDS.map((last) => ({
    withinMs: last * HALF_SECOND_MS,
    ...bucket(
      ended.filter(({ halfSecond }) => halfSecond <= last),
      ended,
    ),
  }));
}

export function halfSecondTiming(ended: AuctionSet): HalfSecondRow[] {
  return [...HALF_SECONDS, LATER].map((halfSecond) => ({
    afterMs: (halfSecond - 1) * HALF_SECOND_MS,
    withinMs: halfSecond === LATER ? null : halfSecond * HALF_SECOND_MS,
    ...bucket(ended.where({ halfSecond }), ended),
  }));
}
