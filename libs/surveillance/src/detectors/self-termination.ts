import { formatCount, sumOf } from '#base';
import { MECHANISMS } from '#market';
import { CHANCE_THRESHOLDS, readByChance, type ChanceTest } from '../method/by-chance.js';
import type { Detector } from '../method/detector.js';
import { endingsOf, IMPROVEMENT_LOST, orderTests, PATTERN_RULE } from '../method/endings.js';
import { withoutAuctions, withoutFirms } from '../method/words.js';
import { KIND, MEASURE } from '../watches/measures.js';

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
    ...endingsOf(enders.map((by) => KIND.ending(by, 'aim', 'own'))),
    weigher: (counts) => (group) => {
      const [own, others] = [counts.of(group, MEASURE.responses('own')), counts.of(group, MEASURE.responses('others'))];
      const atQuote = (responses: readonly number[]): number => sumOf(responses.slice(0, enders.length), Number);
      const share = sumOf(own, Number) / sumOf([...own, ...others], Number);
      return { hits: atQuote(own), trials: share > 0 ? atQuote(own) + atQuote(others) : 0, share, slots: null };
    },
    sentence: ({ group, observed, expected }) =>
      `${group} ended ${formatCount(observed)} of its own AIM auctions by responding ${how}, where the way it responds ` +
      `in all auctions would give ${formatCount(Math.round(expected))}.`,
  };
}

const TESTS = [
  ...MECHANISMS.flatMap((mechanism) => orderTests(mechanism, 'own')),
  ownResponses('any'),
  ownResponses('token'),
];

/** 6.74A.02, and items 14, 16 and 18 of the report: a group ends its own auctions before others can compete. */
export const selfTermination: Detector = {
  pattern: 'self_termination',
  version: '1',
  thresholds: CHANCE_THRESHOLDS,
  harm: IMPROVEMENT_LOST,
  read: (period, thresholds) => readByChance(TESTS, period, thresholds),
  lacks: (counts) => [...withoutAuctions(counts), ...withoutFirms(counts)],
};
