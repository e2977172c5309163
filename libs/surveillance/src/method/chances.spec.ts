import { expect, it } from '@jest/globals';
import { Decimal } from 'decimal.js';
import fc from '#test/seeded';
import { chanceOfAtLeast, chanceOfOverlap, reachOfInterval } from './chances.js';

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

/** Every way of choosing which auctions had the act, as the overlap that it gives. */
function overlaps({ all, tested, acted }) {
  const ones = (bits) => bits.toString(2).replaceAll('0', '').length;
  return Array.from({ length: 2 ** all }, (_, bits) => bits).flatMap((bits) =>
    ones(bits) === acted ? ones(bits % 2 ** tested) : [],
  );
}

it('gives the chance of an overlap as counting every arrangement does', () => {
  const stratum = fc
    .integer({ min: 1, max: 6 })
    .chain((all) => fc.record({ all: fc.constant(all), tested: fc.nat(all), acted: fc.nat(all) }));
  fc.assert(
    fc.property(fc.array(stratum, { maxLength: 3 }), fc.nat(10), (strata, hits) => {
      const sums = strata.reduce<number[]>(
        (all, one) => overlaps(one).flatMap((its) => all.map((sum) => sum + its)),
        [0],
      );
      expect(chanceOfOverlap(hits, strata)).toBeCloseTo(sums.filter((sum) => sum >= hits).length / sums.length, 12);
    }),
  );
});

it('keeps its digits far out in a large stratum', () => {
  const known = Array.from({ length: 60 }, (_, n) => (1000 - n) / (100_000 - n)).reduce((a, b) => a * b);
  expect(chanceOfOverlap(60, [{ all: 100_000, tested: 1000, acted: 60 }]) / known).toBeCloseTo(1, 9);
});

it.each([
  [2, 4.303],
  [10, 2.228],
  [1e6, 1.96],
])("gives Student's t for %i degrees of freedom", (freedom, t) => expect(reachOfInterval(freedom)).toBeCloseTo(t, 3));
