import { counted, formatCount, formatSeconds, sumOf } from '#base';
import { formatPrice, type MechanismName } from '#market';
import { bySlots, CHANCE_THRESHOLDS, readByChance, type ChanceTest } from '../method/by-chance.js';
import type { Detector } from '../method/detector.js';
import { againstItsPace, endingsOf, IMPROVEMENT_LOST } from '../method/endings.js';
import { withoutAuctions, withoutFirms } from '../method/words.js';
import { KIND, MEASURE, type WideningFacts } from '../watches/measures.js';

const RULE = '4.1';

function quoteTest(mechanism: MechanismName, ender: 'lock' | 'move', name: string, did: string): ChanceTest {
  const auctions = `${mechanism.toUpperCase()} auctions`;
  const act = ender === 'lock' ? 'locks' : 'moves';
  return {
    name: `${name} in the first moments of ${auctions}`,
    rule: RULE,
    ...endingsOf([KIND.ending(ender, mechanism, 'own'), KIND.ending(ender, mechanism, 'others')]),
    weigher: bySlots(MEASURE.slots(act, mechanism, 'own'), MEASURE.slots(act, mechanism, 'others')),
    sentence: (reading, { length }) =>
      `${reading.group} ${did} during ${auctions} ${againstItsPace(reading)}, and ended ${formatCount(length)} of them early.`,
  };
}

const widening: ChanceTest = {
  name: 'Its quotes that held the NBBO wide as its own AIM orders came in, and then returned',
  rule: RULE,
  kinds: [KIND.widening],
  weigher: (counts) => {
    const weighOwn = bySlots(MEASURE.slots('widenings', 'aim', 'own'))(counts);
    return (group) => {
      // Orders follow moving prices, so a quote may widen before everyone's. One more trial keeps a few from deciding.
      const others = counts.of(group, MEASURE.slots('widenings', 'aim', 'others'));
      const own = weighOwn(group);
      return { ...own, share: Math.max(own.share, (others[0] ?? 0) / (sumOf(others, Number) + others.length)) };
    };
  },
  occurrences: async (month, group) =>
    (await month.sightings<WideningFacts>(group, [KIND.widening])).map((sighting) => {
      const { outcome, facts } = sighting;
      const by = Math.abs(facts.to - facts.from);
      // As if the NBBO had stayed where it was.
      const unwidened = outcome && {
        ...outcome,
        spread: outcome.spread === null ? null : outcome.spread - by,
        improvement: outcome.improvement - by * outcome.contracts,
      };
      const moved = `national ${facts.side === 'buy' ? 'bid' : 'offer'} from ${formatPrice(facts.from)} to ${formatPrice(facts.to)}`;
      const what = `Moved the ${moved} ${formatSeconds(facts.beforeMs)} before its AIM order, and back ${formatSeconds(facts.returnedAfterMs)} after`;
      return { sighting, what, elapsedMs: null, harm: unwidened ? month.improvementLost(unwidened) : null };
    }),
  sentence: ({ group, observed, expected }) =>
    `${group}'s quote widened the NBBO just before its own AIM order, and returned after it, ${counted(observed, 'time')}, ` +
    `where its quoting in the seconds before would give ${formatCount(Math.round(expected))}.`,
};

const TESTS = [
  ...(['aim', 'sal'] as const).flatMap((mechanism) => [
    quoteTest(mechanism, 'lock', 'Its quote locks', 'locked the market'),
    quoteTest(
      mechanism,
      'move',
      "Its quotes that bettered the auctioned order's side",
      "bettered the quote on the order's side",
    ),
  ]),
  quoteTest('hal', 'move', 'Its quotes that faded', 'faded its quote'),
  widening,
];

/** Rule 4.1, and items 20 to 22 of the report: quotes that end auctions, or that loosen the stop of the group's own. */
export const quoteManipulation: Detector = {
  pattern: 'quote_manipulation',
  version: '1',
  thresholds: CHANCE_THRESHOLDS,
  harm: IMPROVEMENT_LOST,
  read: (period, thresholds) => readByChance(TESTS, period, thresholds),
  lacks: (counts) => [...withoutAuctions(counts, ['aim', 'sal', 'hal']), ...withoutFirms(counts)],
};
