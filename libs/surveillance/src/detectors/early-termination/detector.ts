import { counted, formatCount } from '#base';
import { MECHANISMS } from '#market';
import { CHANCE_THRESHOLDS, byChance, type ChanceTest } from '../../method/by-chance.js';
import { byShare, countsOf } from '../../method/by-pace.js';
import type { Detector } from '../../method/detector.js';
import { endingsOf, orderPaceTests, orderPairTests, PATTERN_RULE } from '../../method/endings.js';
import { IMPROVEMENT_LOST } from '../../method/harm.js';
import { withoutAuctions, withoutFirms } from '../../method/words.js';
import { MEASURE } from '../../watches/measures.js';

/** However seldom responders go small, it is never taken to be rarer than this. */
const LEAST_TOKEN_SHARE = 0.1;

/**
 * A response has no "before". A keen market maker answers at the quote in its usual size, and the
 * order gains by it. One that wants the auction over answers there for a token amount.
 */
const tokenResponses: ChanceTest = {
  name: "Token responses among its responses at the quote, in other groups' AIM auctions",
  control: "The sizes of its other responses, and of everyone's.",
  rule: PATTERN_RULE.aim,
  needsHarm: true,
  occurrences: endingsOf(['token-response'], 'aim', ['others']),
  weigh: (months) => {
    const [counts, measure] = [countsOf(months), MEASURE.responses('others')];
    const tokenShare = ([, , token = 0, other = 0]: readonly number[]): number => token / Math.max(token + other, 1);
    const usual = Math.max(LEAST_TOKEN_SHARE, tokenShare(counts.total(measure)));
    return counts.groups.flatMap((group) => {
      const own = counts.of(group, measure);
      const [token = 0, other = 0] = own;
      return byShare(group, token, token + other, Math.max(usual, tokenShare(own)));
    });
  },
  sentence: ({ group, observed, outOf, expected }) =>
    `${group} ended ${counted(outOf, 'AIM auction')} of other groups by responding at the quote, ${formatCount(observed)} of them ` +
    `for under a quarter of the order, where the sizes of other responses would give ${formatCount(Math.round(expected))}.`,
};

const BY_PACE = [...MECHANISMS.flatMap((mechanism) => orderPaceTests(mechanism, 'others')), tokenResponses];
const BY_PAIR = MECHANISMS.flatMap((mechanism) => orderPairTests(mechanism, 'others'));

/** 6.74A.02, 6.13A.01, 6.14.01, 6.53C.04: a pattern of ending other groups' auctions early. */
export const earlyTermination: Detector = {
  pattern: 'early_termination',
  version: '2',
  thresholds: CHANCE_THRESHOLDS,
  harm: IMPROVEMENT_LOST,
  read: byChance(BY_PACE, BY_PAIR),
  lacks: (counts) => [...withoutAuctions(counts), ...withoutFirms(counts)],
};
