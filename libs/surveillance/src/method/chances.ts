import { sumOf } from '#base';
import betainc from '@stdlib/math-base-special-betainc';

/** The chance of at least `hits` successes in `trials`, each with chance `share`. It is exact, however far out. */
export function chanceOfAtLeast(hits: number, trials: number, share: number): number {
  if (hits <= 0) return 1;
  // One minus the distribution function would round to zero below 1e-16.
  return hits > trials ? 0 : betainc(share, hits, trials - hits + 1);
}

/** Of `all` like auctions, so many were the ones under test, and so many had the act. */
export interface Stratum {
  readonly all: number;
  readonly tested: number;
  readonly acted: number;
}

/** The chance that at least `hits` of the acts fell on tested auctions, if each stratum's fell at random. It is exact. */
export function chanceOfOverlap(hits: number, strata: readonly Stratum[]): number {
  const wanted = hits - sumOf(strata, leastOverlap);
  if (wanted <= 0) return 1;
  // By the count so far; the last place holds every count from `wanted` up.
  let chances = new Float64Array(wanted + 1).fill(1, 0, 1);
  for (const stratum of strata) {
    const steps = hypergeometric(stratum);
    const next = new Float64Array(wanted + 1);
    for (let count = 0; count <= wanted; count++) {
      const chance = chances[count] ?? 0;
      for (let step = 0; chance > 0 && step < steps.length; step++) {
        const to = Math.min(count + step, wanted);
        next[to] = (next[to] ?? 0) + chance * (steps[step] ?? 0);
      }
    }
    chances = next;
  }
  return Math.min(chances[wanted] ?? 0, 1);
}

function leastOverlap({ all, tested, acted }: Stratum): number {
  return Math.max(0, tested + acted - all);
}

/** The chance of each overlap from the least up. It works outward from the likeliest, so that nothing overflows. */
function hypergeometric(stratum: Stratum): Float64Array {
  const { all, tested, acted } = stratum;
  const [least, most] = [leastOverlap(stratum), Math.min(tested, acted)];
  const rise = (from: number): number =>
    ((acted - from) * (tested - from)) / ((from + 1) * (all - acted - tested + from + 1));
  const likeliest = Math.floor(((tested + 1) * (acted + 1)) / (all + 2));
  const weights = new Float64Array(most - least + 1);
  const at = (overlap: number): number => weights[overlap - least] ?? 0;
  weights[likeliest - least] = 1;
  for (let from = likeliest; from < most; from++) weights[from + 1 - least] = at(from) * rise(from);
  for (let to = likeliest - 1; to >= least; to--) weights[to - least] = at(to + 1) / rise(to);
  const total = sumOf(weights, Number);
  return weights.map((weight) => weight / total);
}

/** How many standard errors a 95% interval reaches on either side, by Student's t. */
export function reachOfInterval(degreesOfFreedom: number): number {
  let [low, high] = [0, 100];
  while (high - low > 1e-6) {
    const t = (low + high) / 2;
    if (betainc(degreesOfFreedom / (degreesOfFreedom + t * t), degreesOfFreedom / 2, 0.5) > 0.05) low = t;
    else high = t;
  }
  return high;
}
