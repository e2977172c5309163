import { counted, entryOf, formatCount } from '#base';
import { exactSum } from '#market';
import type { Detector, Reading, Subject, Test } from './detector.js';
import { lossesOf } from './harm.js';
import type { MonthConduct, Period } from './month-conduct.js';
import type { ThresholdName, Thresholds } from './thresholds.js';

/** One subject's count, beside what chance would give. */
export interface Weighing extends Subject, Pick<Reading, 'observed' | 'expected' | 'outOf' | 'slots'> {
  readonly pValue: number;
  /** The highest count that it could have had. */
  readonly most: number;
  /** An honest reading of it that chance cannot rule out, if there is one. */
  readonly doubt: (thresholds: Thresholds) => string | null;
}

export interface ChanceTest extends Test {
  /** Flag it only if the auctions may have done worse than like ones. */
  readonly needsHarm?: boolean;
  /** It counts quiet markets alone. */
  readonly isQuiet?: boolean;
  /** Every subject that gave it data, over these months together. */
  weigh(months: readonly MonthConduct[]): Weighing[] | Promise<Weighing[]>;
}

export const CHANCE_THRESHOLDS: readonly ThresholdName[] = ['falseAlarmRate', 'leastRatio', 'leastInstances'];

/** A second look that the evidence must also pass needs no correction: it can only take flags away. */
export const SECOND_LOOK = 0.05;
/** Where an honest group may fail the first look month after month, and the second is all that clears it. */
export const STRICT_LOOK = 0.002;

interface Weighed {
  /** By test, and then by subject. */
  readonly weighings: Map<ChanceTest, Map<string, Weighing>>;
  readonly bar: number;
}

/** How many families of tests the detectors have between them. */
let families = 0;

/**
 * Call it once, where a detector is defined. Each family of tests has an even share of the false-alarm rate, so that
 * the many tests of pairs do not raise the bar for the few tests of one group.
 */
export function byChance(...its: readonly (readonly ChanceTest[])[]): Detector['read'] {
  families += its.length;
  return async (period, thresholds) => {
    const readings: Reading[][] = [];
    for (const tests of its) readings.push(await readByChance(tests, period, thresholds));
    return readings.flat();
  };
}

/** Tests every subject for the month, and over the trailing months where the month alone leans but does not decide. */
async function readByChance(
  tests: readonly ChanceTest[],
  { current, earlier }: Period,
  thresholds: Thresholds,
): Promise<Reading[]> {
  const rate = thresholds.falseAlarmRate / families / (earlier.length > 0 ? 2 : 1);
  const known = new Map<string, Promise<Weighed>>();
  const weighed = (months: readonly MonthConduct[]): Promise<Weighed> =>
    entryOf(known, months.map(({ month }) => month).join(), () => weighAll(tests, months, rate, thresholds));
  const readings: Reading[] = [];
  for (const [test, bySubject] of (await weighed([current])).weighings) {
    for (const subject of bySubject.keys()) {
      const judge = async (months: readonly MonthConduct[]): Promise<Reading | null> => {
        const { weighings, bar } = await weighed(months);
        const weighing = weighings.get(test)?.get(subject);
        return weighing ? judged({ test, months, bar, thresholds }, weighing) : null;
      };
      const alone = await judge([current]);
      if (!alone) continue;
      const leans = alone.whyNot !== null && (alone.pValue ?? 1) < SECOND_LOOK;
      const thin: MonthConduct[] = [];
      // A month that stood out by itself has had its flag, and must not carry the next two.
      for (const month of leans ? earlier : []) if ((await judge([month]))?.whyNot !== null) thin.push(month);
      const together = thin.length > 0 ? await judge([...thin, current]) : null;
      const isOwn = together?.whyNot === null && (await test.occurrences(current, alone, thresholds)).length > 0;
      readings.push(isOwn ? together : alone);
    }
  }
  return readings;
}

async function weighAll(
  tests: readonly ChanceTest[],
  months: readonly MonthConduct[],
  rate: number,
  { leastInstances }: Thresholds,
): Promise<Weighed> {
  const weighings: Weighed['weighings'] = new Map();
  let made = 0;
  for (const test of tests) {
    const its = await test.weigh(months);
    weighings.set(test, new Map(its.map((one) => [JSON.stringify([one.group, one.initiator]), one])));
    made += its.filter(({ most }) => most >= leastInstances).length;
  }
  // Bonferroni's correction, over the comparisons that had data enough to raise a flag.
  return { weighings, bar: rate / Math.max(made, 1) };
}

interface Case {
  readonly test: ChanceTest;
  readonly months: readonly MonthConduct[];
  readonly bar: number;
  readonly thresholds: Thresholds;
}

async function judged(given: Case, weighing: Weighing): Promise<Reading> {
  const { test, months, bar } = given;
  const { group, initiator, observed, expected, outOf, pValue, slots } = weighing;
  const whyNot = await whyNotFlagged(given, weighing);
  const read = months.map(({ month }) => month);
  return { test, group, initiator, months: read, observed, expected, outOf, pValue, bar, slots, whyNot };
}

async function whyNotFlagged({ test, months, bar, thresholds }: Case, weighing: Weighing): Promise<string | null> {
  const { observed, expected, pValue } = weighing;
  const { leastRatio, leastInstances } = thresholds;
  if (observed <= expected) return 'The count is no higher than expected.';
  if (pValue >= bar)
    return `Chance could give it: with this many tests, a flag needs a p-value under ${bar.toPrecision(2)}.`;
  if (observed < expected * leastRatio) {
    const ratio = (Math.floor((100 * observed) / expected) / 100).toFixed(2);
    return `It is beyond chance, but only ${ratio} times the expected count, and leastRatio is ${leastRatio}.`;
  }
  const doubt = weighing.doubt(thresholds);
  if (doubt !== null) return `It is beyond chance, but ${doubt}.`;
  const found = (await Promise.all(months.map((month) => test.occurrences(month, weighing, thresholds)))).flat();
  if (Math.min(observed, found.length) < leastInstances) {
    const instances = counted(Math.min(observed, found.length), 'instance');
    return `It is beyond chance, but has ${instances}, and leastInstances is ${formatCount(leastInstances)}.`;
  }
  if (!test.needsHarm) return null;
  // Harm that cannot be measured is no sign that there was none.
  const { losses, reach } = await lossesOf(found, months);
  return exactSum(losses, (loss) => loss ?? Infinity)
    .plus(reach)
    .gt(0)
    ? null
    : 'It is beyond chance, but the auctioned orders did no worse than in like auctions, even at the top of the interval.';
}
