import { counted, groupBy, sumOf } from '#base';
import { MICROS_PER_SECOND } from '#market';
import { DEFAULT_SETTINGS, initiatorsShare, numbersOf } from '#rules';
import { readByRule, type RuleTest } from '../method/by-rule.js';
import type { Detector, Occurrence } from '../method/detector.js';
import type { StoredSighting } from '../method/stored-conduct.js';
import type { Thresholds } from '../method/thresholds.js';
import { aimOrder, withoutAccounts } from '../method/words.js';
import { KIND, MEASURE, type AimFacts } from '../watches/measures.js';

type Piece = StoredSighting<AimFacts>;

/** The share is the same in every rulebook. */
const shareOf = (qty: number): number => initiatorsShare(numbersOf(DEFAULT_SETTINGS), qty);

function runsOf(pieces: readonly Piece[], { splitGapSeconds, splitLeastRun }: Thresholds): Piece[][] {
  const runs: Piece[][] = [];
  const alike = groupBy(pieces, ({ day, firm, instrument, facts }) =>
    JSON.stringify([day, firm, instrument, facts.account, facts.side]),
  );
  for (const orders of alike.values()) {
    orders.forEach((order, index) => {
      const gap = order.ts - (orders[index - 1]?.ts ?? -Infinity);
      if (gap <= splitGapSeconds * MICROS_PER_SECOND) runs.at(-1)?.push(order);
      else runs.push([order]);
    });
  }
  return runs.filter(({ length }) => length >= splitLeastRun);
}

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
    harm: ((apart - whole) / run.length) * sighting.facts.price,
    gained: index === 0 ? apart - whole : null,
  }));
}

const runs: RuleTest = {
  name: "Its AIM orders that were pieces of one account's run",
  rule: '6.74A.02',
  outOf: MEASURE.aimOrders,
  least: ({ leastInstances }) => leastInstances,
  occurrences: async (month, group, thresholds) =>
    runsOf(await month.sightings<AimFacts>(group, [KIND.piece]), thresholds).flatMap(occurrencesOf),
  sentence: ({ group, observed }, occurrences) => {
    const gains = (occurrences as readonly SplitOrder[]).flatMap(({ gained }) => gained ?? []);
    return (
      `${group} entered ${counted(observed, 'AIM order')} of one or two contracts in ${counted(gains.length, 'run')}, each run ` +
      `for one account, which entitles it to ${counted(sumOf(gains, Number), 'contract')} more than whole orders would.`
    );
  },
};

/** 6.74A.02: an Agency Order is broken up so that the one-contract minimum share beats the percentage. */
export const orderSplitting: Detector = {
  pattern: 'order_splitting',
  version: '1',
  thresholds: ['splitGapSeconds', 'splitLeastRun', 'leastInstances'],
  harm: {
    measure: 'value of contracts',
    method: 'The contracts of entitlement gained over entering each run as one order, at the stops.',
  },
  read: (period, thresholds) => readByRule([runs], period, thresholds),
  lacks: (counts) => withoutAccounts(counts, 'account'),
};
