import { formatCount, sumOf } from '#base';
import type { Reading, Test } from './detector.js';
import type { Period } from './month-conduct.js';
import type { ThresholdName, Thresholds } from './thresholds.js';

/** Something that an honest firm does not do at all, so that counting it is enough. */
export interface RuleTest extends Test {
  /** The measure whose first count its occurrences are a part of. */
  readonly outOf: string;
  readonly least: ThresholdName;
}

/** Counts each group's occurrences in the month and, where there are some but too few, in the trailing months. */
export async function readByRule(
  tests: readonly RuleTest[],
  period: Period,
  thresholds: Thresholds,
): Promise<Reading[]> {
  const { current, earlier } = period;
  const readings: Reading[] = [];
  for (const test of tests) {
    const least = thresholds[test.least];
    for (const group of current.counts.groups) {
      const count = async (month: typeof current): Promise<{ month: string; observed: number; outOf: number }> => ({
        month: month.month,
        observed: (await test.occurrences(month, { group }, thresholds)).length,
        outOf: month.counts.of(group, test.outOf)[0] ?? 0,
      });
      const alone = await count(current);
      if (alone.observed + alone.outOf === 0) continue;
      const isThin = ({ observed }: typeof alone): boolean => observed > 0 && observed < least;
      const together = [...(isThin(alone) ? await Promise.all(earlier.map(count)) : []).filter(isThin), alone];
      const inAll = sumOf(together, ({ observed }) => observed);
      const counted = inAll >= least ? together : [alone];
      const tooFew = `It has ${formatCount(inAll)}${together.length > 1 ? ' with the months before' : ''}, and ${test.least} is ${formatCount(least)}.`;
      readings.push({
        test,
        group,
        whyNot: inAll >= least ? null : inAll === 0 ? 'None was seen.' : tooFew,
        expected: 0,
        pValue: null,
        bar: null,
        slots: null,
        months: counted.map(({ month }) => month),
        observed: sumOf(counted, ({ observed }) => observed),
        outOf: sumOf(counted, ({ outOf }) => outOf),
      });
    }
  }
  return readings;
}
