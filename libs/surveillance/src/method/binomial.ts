import betainc from '@stdlib/math-base-special-betainc';

/** The chance of at least `hits` successes in `trials`, each with chance `share`. It is exact, however far out. */
export function chanceOfAtLeast(hits: number, trials: number, share: number): number {
  if (hits <= 0) return 1;
  // One minus the distribution function would round to zero below 1e-16.
  return hits > trials ? 0 : betainc(share, hits, trials - hits + 1);
}
