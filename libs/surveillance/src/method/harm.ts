import type { Decimal } from 'decimal.js';
import { entryOf, sumOf } from '#base';
import { Exact, exactSum, monthOf } from '#market';
import { isSmallOrder } from '#rules';
import { reachOfInterval } from './chances.js';
import type { Detector, Occurrence } from './detector.js';
import type { MonthConduct } from './month-conduct.js';
import type { AuctionOutcome, FullTermAuctions } from './stored-conduct.js';

/** Fewer like auctions than this say too little of how one auction differs from the next. */
const LEAST_LIKE_AUCTIONS = 3;

const LIKE_ONES =
  'auctions of the same month, class, mechanism, size class and spread that ran their time. Where there are fewer than three, ' +
  'any spread will do, and then any size. It counts every instance, chance ones included.';

export const IMPROVEMENT_LOST: Detector['harm'] = {
  measure: 'improvement lost',
  method: `What the orders would have gained at the average of like auctions, less what they did gain. Like means ${LIKE_ONES}`,
};

export const PRICE_MOVED: Detector['harm'] = {
  measure: 'price moved',
  method: `What the orders gained on the market as it was before, beyond the average of like auctions. Like means ${LIKE_ONES}`,
};

/** For conduct whose cost to others the data cannot give. */
export function notMeasured(premium: string): Detector['harm'] {
  return { measure: 'not measured', method: `The data does not give a loss. ${premium}` };
}

export interface Losses {
  /** What each occurrence's order lost, in dollars and to the cent; `null` where the data cannot say. */
  readonly losses: readonly (Decimal | null)[];
  /** How far the 95% interval of their sum reaches on either side. */
  readonly reach: number;
}

/** Like auctions, and the contracts that are measured against them. */
interface Benchmark {
  readonly likes: Sums;
  readonly measured: number[];
}

type Sums = Omit<FullTermAuctions, 'class' | 'mechanism' | 'small' | 'spread'>;

/** How much less each occurrence's auction improved its order than like auctions did. None is its own benchmark. */
export async function lossesOf(occurrences: readonly Occurrence[], months: readonly MonthConduct[]): Promise<Losses> {
  const pools = new Map<string, Sums[]>();
  const pool = (month: string, row: Omit<FullTermAuctions, keyof Sums>, sums: Sums): void => {
    for (const key of keysOf(month, row)) entryOf(pools, key, () => []).push(sums);
  };
  for (const month of months) for (const row of await month.fullTermAuctions()) pool(month.month, row, row);
  const kindOf = ({ sighting }: Occurrence, { mechanism, qty, spread }: AuctionOutcome): Parameters<typeof keysOf> => [
    monthOf(sighting.day),
    { class: sighting.class, mechanism, small: isSmallOrder(qty), spread },
  ];
  // An auction loses once, however many acts were aimed at it.
  const firsts = new Map(occurrences.toReversed().map((one) => [auctionKey(one), one]));
  for (const one of firsts.values()) {
    const { outcome } = one.sighting;
    if (outcome?.ranItsTime && outcome.contracts > 0) pool(...kindOf(one, outcome), takenOut(outcome));
  }

  const benchmarks = new Map<string, Benchmark>();
  const benchmarkOf = (key: string): Benchmark =>
    entryOf(benchmarks, key, () => ({ likes: summed(pools.get(key) ?? []), measured: [] }));
  const losses = occurrences.map((one) => {
    const { sighting, moved = 0 } = one;
    if (!sighting.outcome) return null;
    if (firsts.get(auctionKey(one)) !== one) return new Exact(0);
    // As if the NBBO had stayed where it was.
    const { spread, contracts, improvement } = sighting.outcome;
    const keys = keysOf(...kindOf(one, { ...sighting.outcome, spread: spread === null ? null : spread - moved }));
    const benchmark = keys.map(benchmarkOf).find(({ likes }) => likes.auctions >= LEAST_LIKE_AUCTIONS);
    if (!benchmark) return null;
    benchmark.measured.push(contracts);
    const usual = new Exact(benchmark.likes.improvement).times(contracts).div(benchmark.likes.contracts);
    return usual.minus(improvement - moved * contracts).toDecimalPlaces(2);
  });
  return { losses, reach: reachOf([...benchmarks.values()].filter(({ measured }) => measured.length > 0)) };
}

export function auctionKey({ sighting }: Occurrence): string {
  return `${sighting.class} ${sighting.day} ${sighting.auction ?? ''}`;
}

/** The most alike first. */
function keysOf(month: string, like: Omit<FullTermAuctions, keyof Sums>): string[] {
  const ofClass = `${month} ${like.class} ${like.mechanism}`;
  return [`${ofClass} ${like.small} ${like.spread}`, `${ofClass} ${like.small}`, ofClass];
}

function takenOut({ contracts, improvement }: AuctionOutcome): Sums {
  const each = improvement / contracts;
  return {
    ...{ auctions: -1, contracts: -contracts, improvement: String(-improvement) },
    ...{ contractsSquared: -(contracts ** 2), each: -each, eachSquared: -(each ** 2) },
  };
}

function summed(rows: readonly Sums[]): Sums {
  const sum = (name: Exclude<keyof Sums, 'improvement'>): number => sumOf(rows, (row) => row[name]);
  return {
    ...{ auctions: sum('auctions'), contracts: sum('contracts'), contractsSquared: sum('contractsSquared') },
    ...{ each: sum('each'), eachSquared: sum('eachSquared') },
    improvement: exactSum(rows, ({ improvement }) => improvement).toFixed(),
  };
}

/** It allows for how auctions differ from one another, and for how well their average is known. Degrees of freedom are Welch's. */
function reachOf(benchmarks: readonly Benchmark[]): number {
  const parts = benchmarks.map(({ likes, measured }) => {
    const { auctions, contracts, contractsSquared, each, eachSquared } = likes;
    const spread = Math.max(eachSquared - each ** 2 / auctions, 0) / (auctions - 1);
    const weight =
      sumOf(measured, (its) => its ** 2) + (sumOf(measured, Number) ** 2 * contractsSquared) / contracts ** 2;
    return { variance: spread * weight, freedom: auctions - 1 };
  });
  const variance = sumOf(parts, (part) => part.variance);
  if (variance === 0) return 0;
  return (
    reachOfInterval(variance ** 2 / sumOf(parts, (part) => part.variance ** 2 / part.freedom)) * Math.sqrt(variance)
  );
}
