import { counted, formatCount } from '#base';
import { MECHANISMS } from '#market';
import { CHANCE_THRESHOLDS, readByChance, type ChanceTest } from '../method/by-chance.js';
import type { Detector } from '../method/detector.js';
import { endingsOf, IMPROVEMENT_LOST, orderTests, PATTERN_RULE } from '../method/endings.js';
import { withoutAuctions, withoutFirms } from '../method/words.js';
import { KIND, MEASURE } from '../watches/measures.js';

/** However seldom responders go small, it is never taken to be rarer than this. */
const LEAST_TOKEN_SHARE = 0.1;

/**
 * A response has no "before". A keen market maker answers at the quote in its usual size, and the
 * order gains by it. One that wants the auction over answers there for a token amount.
 */
const tokenResponses: ChanceTest = {
  name: "Token responses among its responses at the quote, in other groups' AIM auctions",
  rule: PATTERN_RULE.aim,
  needsHarm: true,
  ...endingsOf([KIND.ending('token-response', 'aim', 'others')]),
  weigher: (counts) => {
    const measure = MEASURE.responses('others');
    const tokenShare = ([, , token = 0, other = 0]: readonly number[]): number => token / Math.max(token + other, 1);
    const usual = Math.max(LEAST_TOKEN_SHARE, tokenShare(counts.total(measure)));
    return (group) => {
      const own = counts.of(group, measure);
      const [token = 0, other = 0] = own;
      return { hits: token, trials: token + other, share: Math.max(usual, tokenShare(own)), slots: null };
    };
  },
  sentence: ({ group, observed, outOf, expected }) =>
    `${group} ended ${counted(outOf, 'AIM auction')} of other groups by responding at the quote, ${formatCount(observed)} of them ` +
    `for under a quarter of the order, where the sizes of other responses would give ${formatCount(Math.round(expected))}.`,
};

const TESTS = [...MECHANISMS.flatMap((mechanism) => orderTests(mechanism, 'others')), tokenResponses];

/** 6.74A.02, 6.13A.01, 6.14.01, 6.53C.04: a pattern of ending other groups' auctions early. */
export const earlyTermination: Detector = {
  pattern: 'early_termination',
  version: '1',
  thresholds: CHANCE_THRESHOLDS,
  harm: IMPROVEMENT_LOST,
  read: (period, thresholds) => readByChance(TESTS, period, thresholds),
  lacks: (counts) => [...withoutAuctions(counts), ...withoutFirms(counts)],
};
