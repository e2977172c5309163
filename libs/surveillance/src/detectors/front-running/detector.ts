import { counted, formatSeconds } from '#base';
import { CHANCE_THRESHOLDS, readByChance } from '../../method/by-chance.js';
import { againstLikeOnes, ofTheAuctions, pairTests } from '../../method/by-like-auctions.js';
import type { Detector } from '../../method/detector.js';
import { notMeasured } from '../../method/harm.js';
import { withoutAuctions, withoutFirms, withoutOrigins, withoutOtherInitiators } from '../../method/words.js';
import { LEAD, LEAD_MS, type LeadFacts, LeadWatch } from './lead-watch.js';

const TESTS = pairTests(
  {
    name: "Its large AIM orders that it had just traded ahead of, in the customer's direction",
    rule: '4.1, 6.9(e)',
    occurrences: async (month, { group }) =>
      (await month.sightings<LeadFacts>([LEAD], group)).map((sighting) => {
        const { id, side, qty, beforeMs, orders, traded, agencyOrder: next, initiator } = sighting.facts;
        const what =
          `Sent its own order ${id} to ${side} ${qty}${orders > 1 ? `, the last of ${counted(orders, 'order')},` : ''} ` +
          `${formatSeconds(beforeMs)} before ${initiator}'s AIM order to ${next.side} ${next.qty} of ${next.series}`;
        return { sighting, what, elapsedMs: null, parties: { 'Traded ahead': sighting.firm }, premium: traded };
      }),
    sentence: (reading) =>
      `${reading.group} traded the class for its own account, in its customer's direction, in the ${LEAD_MS / 1000} seconds ` +
      `before ${ofTheAuctions(reading, 'large AIM orders')}, ${againstLikeOnes(reading)}.`,
  },
  { mechanism: 'aim', onlyLarge: true, against: 'any auction' },
  [LEAD],
  'own',
);

/** Rule 4.1 and 6.9(e): a group trades on its customer's order before the order is disclosed. */
export const frontRunning: Detector = {
  pattern: 'front_running',
  version: '1',
  thresholds: CHANCE_THRESHOLDS,
  harm: notMeasured('The premium is that of what the earlier orders traded at once, chance ones included.'),
  watches: (day) => [new LeadWatch(day)],
  read: (period, thresholds) => readByChance(TESTS, period, thresholds),
  lacks: (counts) => [
    ...withoutAuctions(counts, ['aim']),
    ...withoutFirms(counts),
    ...withoutOrigins(counts),
    ...withoutOtherInitiators(counts),
  ],
};
