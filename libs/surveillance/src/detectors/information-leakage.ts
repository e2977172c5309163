import { formatSeconds } from '#base';
import { bySlots, CHANCE_THRESHOLDS, readByChance, type ChanceTest } from '../method/by-chance.js';
import type { Detector } from '../method/detector.js';
import { againstItsPace } from '../method/endings.js';
import { withoutAuctions, withoutFirms } from '../method/words.js';
import { KIND, MEASURE, type FollowerFacts } from '../watches/measures.js';

const RULES = { sal: '6.13A.02', hal: '6.14.02', coa: '6.53C.05' } as const;
const EXPOSING = Object.keys(RULES) as (keyof typeof RULES)[];

const TESTS = EXPOSING.map((mechanism): ChanceTest => {
  const kinds = [KIND.follower(mechanism)];
  const exposed = `${mechanism.toUpperCase()} orders that it was not shown`;
  return {
    name: `Its orders in the direction of ${exposed}`,
    rule: RULES[mechanism],
    kinds,
    weigher: bySlots(MEASURE.slots('followers', mechanism, 'others')),
    occurrences: async (month, group) =>
      (await month.sightings<FollowerFacts>(group, kinds)).map((sighting) => {
        const { id, side, qty, elapsedMs, traded, shown } = sighting.facts;
        const what = `Sent order ${id} to ${side} ${qty}, ${formatSeconds(elapsedMs)} into the exposure`;
        return { sighting, what, elapsedMs, harm: traded, shown };
      }),
    sentence: (reading) =>
      `${reading.group} traded in the direction of ${exposed}, while they were exposed, ${againstItsPace(reading)}.`,
  };
});

/** A group trades as if it had been told of exposed orders. The flag names it, and lists who could have told it. */
export const informationLeakage: Detector = {
  pattern: 'information_leakage',
  version: '1',
  thresholds: CHANCE_THRESHOLDS,
  harm: {
    measure: 'value of contracts',
    method: 'The premium of what those orders traded at once, chance ones included.',
  },
  read: (period, thresholds) => readByChance(TESTS, period, thresholds),
  lacks: (counts) => [...withoutAuctions(counts, EXPOSING), ...withoutFirms(counts)],
};
