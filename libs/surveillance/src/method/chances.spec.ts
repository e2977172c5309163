import { expect, it } from '@jest/globals';
import { Decimal } from 'decimal.js';
import { chanceOfAtLeast } from './chances.js';

/** Term by term, to 60 digits. */
function summed(hits, trials, share) {
  const Exact = Decimal.clone({ precision: 60 });
  const [p, q] = [new Exact(share), new Exact(1).minus(share)];
  let [term, sum] = [q.pow(trials), new Exact(0)];
  for (let k = 0; k <= trials; k++) {
    if (k >= hits) sum = sum.plus(term);
    term = term
      .times(p)
      .div(q)
      .times(trials - k)
      .div(k + 1);
  }
  return sum.toNumber();
}

it.each([
  [10, 10, 0.5, 1 / 1024],
  [8, 10, 0.5, 56 / 1024],
  [1, 4, 0.2, 1 - 0.8 ** 4],
  [400, 400, 0.2, 0.2 ** 400],
  [0, 5, 0.2, 1],
])('gives %i of %i at %f its known chance', (hits, trials, share, known) => {
  expect(chanceOfAtLeast(hits, trials, share) / known).toBeCloseTo(1, 10);
});

it.each([
  [61, 72, 0.2],
  [300, 1000, 0.2],
  [2600, 10_000, 0.2],
  [90, 5000, 0.001],
  [199, 1000, 0.2],
])('agrees to nine digits with the plain sum, for %i of %i at %f', (hits, trials, share) => {
  expect(chanceOfAtLeast(hits, trials, share) / summed(hits, trials, share)).toBeCloseTo(1, 9);
});
