import { formatCount, sumOf } from '#base';
import { MECHANISMS } from '#market';
import { CHANCE_THRESHOLDS, byChance, type ChanceTest, type Weighing } from '../../method/by-chance.js';
import { byShare, countsOf } from '../../method/by-pace.js';
import type { Detector } from '../../method/detector.js';
import { endingsOf, orderPaceTests, orderPairTests, PATTERN_RULE } from '../../method/endings.js';
import { IMPROVEMENT_LOST } from '../../method/harm.js';
import { withoutAuctions, withoutFirms, withoutOtherInitiators } from '../../method/words.js';
import { MEASURE } from '../../watches/measures.js';

/**
 * A group that simply responds at the quote does so as often in others' auctions as in its own. One
 * that favours its own customers with the whole spread does no harm; a token amount is no such favour.
 */
function ownResponses(sizes: 'any' | 'token'): ChanceTest {
  const enders = sizes === 'any' ? (['token-response', 'response'] as const) : (['token-response'] as const);
  const how = `at the quote${sizes === 'any' ? '' : ' for under a quarter of the order'}`;
  return {
    name: `Its own AIM auctions among those in which it responded ${how}`,
    rule: PATTERN_RULE.aim,
    needsHarm: sizes === 'any',
    viewOf: 'responses',
    control: 'How it responds in all auctions.',
    occurrences: endingsOf(enders, 'aim', ['own']),
    weigh: (months): Weighing[] => {
      const counts = countsOf(months);
      return counts.groups.flatMap((group) => {
        const [own, others] = [
          counts.of(group, MEASURE.responses('own')),
          counts.of(group, MEASURE.responses('others')),
        ];
        const atQuote = (responses: readonly number[]): number => sumOf(responses.slice(0, enders.length), Number);
        const share = sumOf(own, Number) / sumOf([...own, ...others], Number);
        return byShare(group, atQuote(own), share > 0 ? atQuote(own) + atQuote(others) : 0, share);
      });
    },
    sentence: ({ group, observed, expected }) =>
      `${group} ended ${formatCount(observed)} of its own AIM auctions by responding ${how}, where the way it responds ` +
      `in all auctions would give ${formatCount(Math.round(expected))}.`,
  };
}

const BY_PACE = [
  ...MECHANISMS.flatMap((mechanism) => orderPaceTests(mechanism, 'own')),
  ownResponses('any'),
  ownResponses('token'),
];
const BY_PAIR = MECHANISMS.flatMap((mechanism) => orderPairTests(mechanism, 'own'));

/** 6.74A.02, and items 14, 16 and 18 of the report: a group ends its own auctions before others can compete. */
export const selfTermination: Detector = {
  pattern: 'self_termination',
  version: '2',
  thresholds: CHANCE_THRESHOLDS,
  harm: IMPROVEMENT_LOST,
  read: byChance(BY_PACE, BY_PAIR),
  lacks: (counts) => [...withoutAuctions(counts), ...withoutFirms(counts), ...withoutOtherInitiators(counts)],
};
