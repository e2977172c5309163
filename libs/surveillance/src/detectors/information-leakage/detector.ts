import { counted, formatSeconds } from '#base';
import { CHANCE_THRESHOLDS, byChance } from '../../method/by-chance.js';
import { againstLikeOnes, ofTheAuctions, pairTests } from '../../method/by-like-auctions.js';
import { againstItsPace, paceTests } from '../../method/by-pace.js';
import type { Detector, Test } from '../../method/detector.js';
import { notMeasured } from '../../method/harm.js';
import { withoutAuctions, withoutFirms } from '../../method/words.js';
import { MEASURE } from '../../watches/measures.js';
import { FOLLOWED, type FollowerFacts, followerKind, FollowerWatch } from './follower-watch.js';

const RULES = { sal: '6.13A.02', hal: '6.14.02', coa: '6.53C.05' } as const;
const EXPOSING = Object.keys(RULES) as (keyof typeof RULES)[];

function followersOf(mechanism: keyof typeof RULES): Pick<Test, 'rule' | 'occurrences'> {
  return {
    rule: RULES[mechanism],
    occurrences: async (month, { group }) =>
      (await month.sightings<FollowerFacts>([followerKind(mechanism)], group)).map((sighting) => {
        const { id, side, qty, elapsedMs, traded, shown } = sighting.facts;
        const what = `Sent order ${id} to ${side} ${qty}, ${formatSeconds(elapsedMs)} into the exposure`;
        return {
          sighting,
          what,
          elapsedMs,
          parties: { 'Followed the exposed order': sighting.firm },
          premium: traded,
          shown,
        };
      }),
  };
}

const BY_PACE = EXPOSING.flatMap((mechanism) => {
  const exposed = `${mechanism.toUpperCase()} orders that it was not shown`;
  return paceTests(
    {
      name: `Its orders in the direction of ${exposed}`,
      ...followersOf(mechanism),
      sentence: (reading, { length }) =>
        `${reading.group} sent ${counted(length, 'order')} in the direction of ${exposed}, while they were exposed. It did so in ${againstItsPace(reading)}.`,
    },
    MEASURE.slots(FOLLOWED, mechanism, 'others'),
  );
});

const BY_PAIR = EXPOSING.flatMap((mechanism) => {
  const orders = `${mechanism.toUpperCase()} orders`;
  return pairTests(
    {
      name: `One initiator's exposed ${orders} that it followed`,
      ...followersOf(mechanism),
      sentence: (reading) =>
        `${reading.group} traded in the direction of ${ofTheAuctions(reading, orders)} while they were exposed, ${againstLikeOnes(reading)}. It was not shown them.`,
    },
    { mechanism, against: 'any size' },
    [FOLLOWED],
    'others',
  );
});

/** A group trades as if it had been told of exposed orders. The flag names it, and lists who could have told it. */
export const informationLeakage: Detector = {
  pattern: 'information_leakage',
  version: '2',
  thresholds: CHANCE_THRESHOLDS,
  harm: notMeasured('The premium is that of what those orders traded at once, chance ones included.'),
  watches: (day) => [new FollowerWatch(day)],
  read: byChance(BY_PACE, BY_PAIR),
  lacks: (counts) => [...withoutAuctions(counts, EXPOSING), ...withoutFirms(counts)],
};
