import { counted, formatSeconds } from '#base';
import { CHANCE_THRESHOLDS, type ChanceTest, byChance, STRICT_LOOK } from '../../method/by-chance.js';
import { againstLikeOnes, ofTheAuctions, pairTests } from '../../method/by-like-auctions.js';
import { chanceOfAtLeast } from '../../method/chances.js';
import type { Detector } from '../../method/detector.js';
import { notMeasured } from '../../method/harm.js';
import { LikeAuctions, type Likeness } from '../../method/like-auctions.js';
import { withoutAuctions, withoutFirms, withoutOrigins, withoutOtherInitiators } from '../../method/words.js';
import { LEAD, LEAD_MS, type LeadFacts, LeadWatch, TRAIL } from './lead-watch.js';

const LARGE_AIM: Likeness = { mechanism: 'aim', onlyLarge: true, against: 'any auction' };

const VIEWS = pairTests(
  {
    name: "Its large AIM orders that it had just traded ahead of, in the customer's direction",
    rule: '4.1, 6.9(e)',
    occurrences: async (month, { group }) =>
      (await month.sightings<LeadFacts>([LEAD], group)).map((sighting) => {
        const { id, side, qty, beforeMs, orders, traded, agencyOrder: next, initiator } = sighting.facts;
        const what =
          `Sent its own order ${id} to ${side} ${qty}${orders > 1 ? `, the last of ${counted(orders, 'order')}` : ''}, ` +
          `${formatSeconds(beforeMs)} before ${initiator}'s AIM order to ${next.side} ${next.qty} of ${next.series}`;
        return { sighting, what, elapsedMs: null, parties: { 'Traded ahead': sighting.firm }, premium: traded };
      }),
    sentence: (reading) =>
      `${reading.group} traded the class for its own account, in its customer's direction, in the ${LEAD_MS / 1000} seconds ` +
      `before ${ofTheAuctions(reading, 'large AIM orders')}, ${againstLikeOnes(reading)}.`,
  },
  LARGE_AIM,
  [LEAD],
  'own',
);

/**
 * A broker and its affiliate may both act on the same news, and then either is as likely to come first. A quiet market
 * shows no news, so there this is no excuse, and orders sent afterwards hide nothing.
 */
function unlessOnNews(view: ChanceTest): ChanceTest {
  const weigh: ChanceTest['weigh'] = async (months) => {
    const like = await LikeAuctions.read(months, LARGE_AIM, [TRAIL]);
    const trails = like.tally(like.acts);
    return (await view.weigh(months)).map((weighing) => {
      const [before, after] = [weighing.observed, like.compare(trails, weighing.group).observed];
      if (chanceOfAtLeast(before, before + after, 0.5) < STRICT_LOOK) return weighing;
      const doubt = `it traded the same way just after those orders too (${counted(after, 'time')}), as it would on news`;
      return { ...weighing, doubt: () => doubt };
    });
  };
  return view.isQuiet ? view : { ...view, weigh };
}

const TESTS = VIEWS.map(unlessOnNews);

/** Rule 4.1 and 6.9(e): a group trades on its customer's order before the order is disclosed. */
export const frontRunning: Detector = {
  pattern: 'front_running',
  version: '1',
  thresholds: CHANCE_THRESHOLDS,
  harm: notMeasured('The premium is that of what the earlier orders traded at once, chance ones included.'),
  watches: (day) => [new LeadWatch(day)],
  read: byChance(TESTS),
  lacks: (counts) => [
    ...withoutAuctions(counts, ['aim']),
    ...withoutFirms(counts),
    ...withoutOrigins(counts),
    ...withoutOtherInitiators(counts),
  ],
};
