import { describe, expect, it } from '@jest/globals';
import fc from '#test/seeded';
import { apportion } from './apportion.js';

describe('apportion', () => {
  it.each([
    ['pro rata', [10, 20, 70], 50, 0, [5, 10, 35]],
    ['parity alone', [100, 200, 300], 30, 100, [10, 10, 10]],
    ['one leaves full and the rest is shared again', [10, 30, 60], 50, 50, [10, 17, 23]],
    ['a tie goes to the earliest', [10, 10, 10], 4, 50, [2, 1, 1]],
    ['more than all can take', [3, 4], 100, 50, [3, 4]],
    ['a difference that floating point would lose', [9_999_999, 10_000_000, 9_999_998], 1, 99, [0, 1, 0]],
  ])('%s', (_, sizes, qty, weight, awards) => expect(apportion(sizes, qty, weight)).toEqual(awards));

  it('gives out all that it can, nobody more than its size, and a larger participant never less', () => {
    const size = fc.oneof(fc.integer({ min: 1, max: 30 }), fc.integer({ min: 1, max: 1e7 }));
    fc.assert(
      fc.property(fc.array(size, { minLength: 1 }), size, fc.nat(99), (sizes, qty, weight) => {
        const awards = apportion(sizes, qty, weight);
        const sum = (numbers) => numbers.reduce((a, b) => a + b);
        expect(sum(awards)).toBe(Math.min(qty, sum(sizes)));
        sizes.forEach((own, i) => {
          expect(awards[i]).toBeLessThanOrEqual(own);
          expect(awards.filter((award, j) => sizes[j] < own && award > awards[i])).toEqual([]);
        });
      }),
      { numRuns: 1000 },
    );
  });
});
