import { counted, formatSeconds } from '#base';
import { formatPrice } from '#market';
import { readByRule, type RuleTest } from '../../method/by-rule.js';
import type { Detector } from '../../method/detector.js';
import { notMeasured } from '../../method/harm.js';
import { withoutOrigins } from '../../method/words.js';
import { CUSTOMER_TRADES, ExposureWatch, UNEXPOSED, type UnexposedFacts } from './exposure-watch.js';

const unexposed: RuleTest = {
  name: "Its trades as principal, among its customers' trades within the time of exposure",
  rule: '6.45A.01',
  outOf: CUSTOMER_TRADES,
  least: 'leastViolations',
  occurrences: async (month, { group }) =>
    (await month.sightingsOfEach<UnexposedFacts>([UNEXPOSED], group)).map((sighting) => {
      const { order, principal, qty, price, exposedMs, standingMs } = sighting.facts;
      const stood =
        standingMs > 0 ? `which had stood for ${formatSeconds(standingMs)} before it` : 'which came after it';
      const what = `Customer order ${order}, exposed for ${formatSeconds(exposedMs)}, traded ${qty} at ${formatPrice(price)} with the firm's own ${principal}, ${stood}`;
      return {
        sighting,
        what,
        elapsedMs: exposedMs,
        parties: { "Traded with its customer's order": sighting.firm },
        premium: qty * price,
      };
    }),
  sentence: ({ group, observed }) =>
    `${group} traded as principal with its own customer's order ${counted(observed, 'time')}, outside AIM, ` +
    'before the order had been exposed, or the firm had been bidding or offering, for the time that the rule requires.',
};

/** 6.45A.01, as note 12 of the COA filing gives it. */
export const exposureViolation: Detector = {
  pattern: 'exposure_violation',
  version: '2',
  thresholds: ['leastViolations'],
  harm: notMeasured('The premium is that of the contracts that the firm took.'),
  watches: (day) => [new ExposureWatch(day)],
  read: (period, thresholds) => readByRule([unexposed], period, thresholds),
  lacks: withoutOrigins,
};
