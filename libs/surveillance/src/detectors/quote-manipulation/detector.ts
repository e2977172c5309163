import { counted, formatCount, formatSeconds, sumOf } from '#base';
import { formatPrice, type MechanismName } from '#market';
import { CHANCE_THRESHOLDS, byChance, type ChanceTest } from '../../method/by-chance.js';
import { againstLikeOnes, ofTheAuctions, pairTests, STARTED_IT } from '../../method/by-like-auctions.js';
import { againstItsPace, BY_PACE, bySlots, countsOf, paceTests } from '../../method/by-pace.js';
import type { Detector, Occurrence } from '../../method/detector.js';
import { auctionsOf, EITHERS, endingPairTests, endingsOf } from '../../method/endings.js';
import { IMPROVEMENT_LOST } from '../../method/harm.js';
import type { StoredSighting } from '../../method/stored-conduct.js';
import { withoutAuctions, withoutFirms, withoutOtherInitiators } from '../../method/words.js';
import { MEASURE } from '../../watches/measures.js';
import { QuoteWatch } from './quote-watch.js';
import { WIDENING, WIDENING_SLOT_MS, type WideningFacts, WideningWatch } from './widening-watch.js';

const RULE = '4.1';

function quoteTests(mechanism: MechanismName, ender: 'lock' | 'move', name: string, did: string): ChanceTest[] {
  const auctions = auctionsOf(mechanism);
  return paceTests(
    {
      name: `${name} during ${auctions}`,
      rule: RULE,
      occurrences: endingsOf([ender], mechanism, EITHERS),
      sentence: (reading, { length }) =>
        `${reading.group}'s quotes ended ${auctions} early ${counted(length, 'time')}. It ${did} during ${againstItsPace(reading)}.`,
    },
    ...EITHERS.map((whose) => MEASURE.slots(`${ender}s`, mechanism, whose)),
  );
}

function wideningOf(sighting: StoredSighting<WideningFacts>): Occurrence {
  const { side, from, to, beforeMs, returnedAfterMs, initiator } = sighting.facts;
  const moved = `national ${side === 'buy' ? 'bid' : 'offer'} from ${formatPrice(from)} to ${formatPrice(to)}`;
  const back = returnedAfterMs === null ? '' : `, and back ${formatSeconds(returnedAfterMs)} after`;
  return {
    sighting,
    what: `Moved the ${moved} ${formatSeconds(beforeMs)} before ${initiator}'s AIM order${back}`,
    elapsedMs: null,
    parties: { 'Widened its quote': sighting.firm, [STARTED_IT]: initiator },
    moved: Math.abs(to - from),
  };
}

const wideningByPace: ChanceTest = {
  name: 'Its quotes that widened the NBBO just before its own AIM orders, and then returned',
  control: BY_PACE,
  rule: RULE,
  weigh: (months) => {
    const counts = countsOf(months);
    return bySlots(counts, [MEASURE.slots(WIDENING, 'aim', 'own')], (group) => {
      // Orders follow moving prices, so a quote may widen before everyone's. One more trial keeps a few from deciding.
      const others = counts.of(group, MEASURE.slots(WIDENING, 'aim', 'others'));
      return (others[0] ?? 0) / (sumOf(others, Number) + others.length);
    });
  },
  occurrences: async (month, { group }) =>
    (await month.sightings<WideningFacts>([WIDENING], group))
      .filter(
        ({ facts }) =>
          facts.initiatorGroup === group && facts.beforeMs < WIDENING_SLOT_MS && facts.returnedAfterMs !== null,
      )
      .map(wideningOf),
  sentence: ({ group, expected }, { length }) =>
    `${group}'s quote widened the NBBO just before its own AIM order, and returned after it, ${counted(length, 'time')}, ` +
    `where its quoting in the seconds before would give ${formatCount(Math.round(expected))}.`,
};

const wideningByPair = pairTests(
  {
    name: "One initiator's AIM auctions that began while its quote held the NBBO wide",
    rule: RULE,
    occurrences: async (month, { group }) => (await month.sightings<WideningFacts>([WIDENING], group)).map(wideningOf),
    sentence: (reading) =>
      `${reading.group}'s quote had just widened the NBBO at the start of ${ofTheAuctions(reading, 'AIM auctions')}, ${againstLikeOnes(reading)}.`,
  },
  { mechanism: 'aim', against: 'any size' },
  [WIDENING],
  'any',
);

const PACE_TESTS = [
  ...(['aim', 'sal'] as const).flatMap((mechanism) => [
    ...quoteTests(mechanism, 'lock', 'Its quote locks', 'locked the market'),
    ...quoteTests(
      mechanism,
      'move',
      "Its quotes that bettered the auctioned order's side",
      "bettered the quote on the order's side",
    ),
  ]),
  ...quoteTests('hal', 'move', 'Its quotes that faded', 'faded its quote'),
  wideningByPace,
];
const PAIR_TESTS = [
  ...(['aim', 'sal', 'hal'] as const).flatMap((mechanism) =>
    endingPairTests(mechanism, 'any', { words: 'quotes', enders: ['lock', 'move'], rule: RULE }),
  ),
  ...wideningByPair,
];

/** Rule 4.1, and items 20 to 22 of the report: quotes that end auctions, or that loosen an initiator's stop. */
export const quoteManipulation: Detector = {
  pattern: 'quote_manipulation',
  version: '2',
  thresholds: CHANCE_THRESHOLDS,
  harm: IMPROVEMENT_LOST,
  watches: (day) => [new QuoteWatch(day), new WideningWatch(day)],
  read: byChance(PACE_TESTS, PAIR_TESTS),
  lacks: (counts) => [
    ...withoutAuctions(counts, ['aim', 'sal', 'hal']),
    ...withoutFirms(counts),
    ...withoutOtherInitiators(counts),
  ],
};
