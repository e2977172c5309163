import { counted, sumOf } from '#base';
import { DEFAULT_SETTINGS, initiatorsShare, numbersOf } from '#rules';
import { readByRule, type RuleTest } from '../../method/by-rule.js';
import type { Detector, Occurrence } from '../../method/detector.js';
import { notMeasured } from '../../method/harm.js';
import type { StoredSighting } from '../../method/stored-conduct.js';
import { aimOrder, withoutAccounts } from '../../method/words.js';
import { MEASURE, type AimFacts } from '../../watches/measures.js';
import { PIECE, PieceWatch } from './piece-watch.js';
import { runsOf } from './runs.js';

type Piece = StoredSighting<AimFacts>;

/** The share is the same in every rulebook. */
const shareOf = (qty: number): number => initiatorsShare(numbersOf(DEFAULT_SETTINGS), qty);

interface SplitOrder extends Occurrence {
  /** On a run's first order: the contracts that the whole run gained. */
  readonly gained: number | null;
}

function occurrencesOf(run: readonly Piece[]): SplitOrder[] {
  const contracts = sumOf(run, ({ facts }) => facts.qty);
  const [apart, whole] = [sumOf(run, ({ facts }) => shareOf(facts.qty)), shareOf(contracts)];
  return run.map((sighting, index) => ({
    sighting,
    what:
      `${aimOrder(sighting.facts)} for account ${sighting.facts.account ?? ''}, ${index + 1} of ${run.length} in a run` +
      (index > 0 ? '' : ` that entitles the firm to ${apart} of ${contracts} contracts; as one order, ${whole}`),
    elapsedMs: null,
    parties: { 'Entered the pieces': sighting.firm },
    premium: ((apart - whole) / run.length) * sighting.facts.price,
    gained: index === 0 ? apart - whole : null,
  }));
}

const runs: RuleTest = {
  name: 'Its AIM orders that were pieces of a run',
  rule: '6.74A.02',
  outOf: MEASURE.aimOrders,
  least: 'leastInstances',
  occurrences: async (month, { group }, thresholds) =>
    runsOf(await month.sightingsOfEach<AimFacts>([PIECE], group), thresholds).flatMap(occurrencesOf),
  sentence: ({ group, observed }, occurrences) => {
    const gains = (occurrences as readonly SplitOrder[]).flatMap(({ gained }) => gained ?? []);
    return (
      `${group} entered ${counted(observed, 'AIM order')} of one or two contracts in ${counted(gains.length, 'run')}, each run ` +
      `for one account or for accounts that take turns, which entitles it to ${counted(sumOf(gains, Number), 'contract')} more than whole orders would.`
    );
  },
};

/** 6.74A.02: an Agency Order is broken up so that the one-contract minimum share beats the percentage. */
export const orderSplitting: Detector = {
  pattern: 'order_splitting',
  version: '2',
  thresholds: ['splitGapSeconds', 'splitLeastRun', 'leastInstances'],
  harm: notMeasured(
    'The premium is that of the contracts of entitlement gained over entering each run as one order, at the stops. ' +
      'They would have gone to those who responded.',
  ),
  watches: (day) => [new PieceWatch(day)],
  read: (period, thresholds) => readByRule([runs], period, thresholds),
  lacks: (counts) => withoutAccounts(counts, 'account'),
};
