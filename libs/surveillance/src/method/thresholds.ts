import { InputError, quoted } from '#base';
import type { Month } from '#market';
import type { ThresholdChange } from '#store';

interface Threshold {
  readonly initial: number;
  readonly least: number;
  readonly most: number;
  readonly whole: boolean;
  readonly means: string;
}

const count = (initial: number, least: number, means: string): Threshold => ({
  initial,
  least,
  most: 100_000,
  whole: true,
  means,
});

export const THRESHOLDS = {
  falseAlarmRate: {
    initial: 0.01,
    least: 1e-12,
    most: 0.5,
    whole: false,
    means: 'The most chance there may be that an honest month raises any flag by a test of chance',
  },
  leastRatio: {
    initial: 1.5,
    least: 1,
    most: 100,
    whole: false,
    means: 'How many times the expected count a group must show, however small its p-value',
  },
  leastInstances: count(5, 1, 'Instances behind a test of chance, and orders in runs of split orders'),
  splitGapSeconds: count(
    300,
    1,
    'The longest gap between the orders of the shortest run; a longer run may have longer gaps',
  ),
  splitLeastRun: count(3, 2, 'Orders that make a run'),
  roundTripSeconds: count(3600, 1, 'The longest time from the first order of a round trip or a circle to its last'),
  leastRoundTrips: count(2, 1, 'Round trips and circles among accounts'),
  houseAccountFaces: count(
    3,
    2,
    "An account that meets this many accounts in AIM, or sends this many orders, not as a customer in a month, is a firm's own",
  ),
  leastSpoofs: count(3, 1, "Orders that set the price for the same account's AIM order, and were cancelled"),
  leastMismarked: count(3, 1, 'Orders with an origin that is not due'),
  professionalOrders: count(
    390,
    1,
    'Under the 2017 rulebook, the average orders a day above which an account is a professional',
  ),
  leastViolations: count(1, 1, 'Instances of what a rule forbids outright'),
  leastAffiliateSolicitations: count(5, 1, "AIM orders that solicit an appointed market maker's affiliate"),
} satisfies Record<string, Threshold>;

export type ThresholdName = keyof typeof THRESHOLDS;
export type Thresholds = Readonly<Record<ThresholdName, number>>;

export const THRESHOLD_NAMES = Object.keys(THRESHOLDS) as ThresholdName[];

const INITIAL = Object.fromEntries(THRESHOLD_NAMES.map((name) => [name, THRESHOLDS[name].initial])) as Thresholds;

/** In force for a month or, given none, for months to come. A later change beats an earlier. */
export function thresholdsFor(
  changes: readonly Pick<ThresholdChange, 'from' | 'thresholds'>[],
  month: Month | null,
): Thresholds {
  const inForce = changes.filter(({ from }) => from === null || month === null || from <= month);
  return inForce.reduce((all, { thresholds }) => ({ ...all, ...thresholds }), INITIAL);
}

export function checkThresholds(values: Readonly<Record<string, unknown>>): Partial<Thresholds> {
  const entries = Object.entries(values).map(([name, given]): [string, number] => {
    if (!Object.hasOwn(THRESHOLDS, name)) {
      throw new InputError(`${quoted(name)} is not a threshold. They are: ${THRESHOLD_NAMES.join(', ')}`);
    }
    const { least, most, whole }: Threshold = THRESHOLDS[name as ThresholdName];
    const value = typeof given === 'number' || (typeof given === 'string' && given.trim() !== '') ? Number(given) : NaN;
    if (value >= least && value <= most && (!whole || Number.isInteger(value))) return [name, value];
    throw new InputError(
      `${name} must be a ${whole ? 'whole ' : ''}number from ${least} to ${most}, not ${quoted(given)}`,
    );
  });
  if (entries.length === 0) throw new InputError('Name at least one threshold, like leastInstances=10');
  return Object.fromEntries(entries);
}
