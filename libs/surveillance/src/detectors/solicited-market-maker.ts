import { counted } from '#base';
import { readByRule, type RuleTest } from '../method/by-rule.js';
import type { Detector } from '../method/detector.js';
import { aimOrder, withoutFirms } from '../method/words.js';
import { KIND, MEASURE, type AimFacts } from '../watches/measures.js';

function solicitations(kind: string, who: string): Pick<RuleTest, 'rule' | 'outOf' | 'occurrences'> {
  return {
    rule: '6.74A.04',
    outOf: MEASURE.aimOrders,
    occurrences: async (month, group) =>
      (await month.sightings<AimFacts>(group, [kind])).map((sighting) => {
        const { facts } = sighting;
        const what = `${aimOrder(facts)} solicited ${facts.contraFirm ?? ''}, ${who}`;
        return { sighting, what, elapsedMs: null, harm: facts.qty * facts.price };
      }),
  };
}

const attempts: RuleTest = {
  name: 'Its attempts to solicit an appointed market maker',
  ...solicitations(KIND.solicitedMaker, 'a market maker appointed in the class, and was rejected'),
  least: ({ leastViolations }) => leastViolations,
  sentence: ({ group, observed }) =>
    `${group} tried ${counted(observed, 'time')} to enter an AIM order against a market maker appointed in the class, and was rejected.`,
};

const affiliates: RuleTest = {
  name: "Its AIM orders that solicited an appointed market maker's affiliate",
  minor: true,
  ...solicitations(KIND.solicitedAffiliate, 'an affiliate of a market maker appointed in the class'),
  least: ({ leastAffiliateSolicitations }) => leastAffiliateSolicitations,
  sentence: ({ group, observed }) =>
    `${group} solicited the affiliate of a market maker appointed in the class for ${counted(observed, 'AIM order')}.`,
};

/** 6.74A.04: a solicited order may not be for a market maker assigned to the class. */
export const solicitedMarketMaker: Detector = {
  pattern: 'solicited_market_maker',
  version: '1',
  thresholds: ['leastViolations', 'leastAffiliateSolicitations'],
  harm: {
    measure: 'value of contracts',
    method: 'The premium of the orders at their stops, whether or not they traded.',
  },
  read: (period, thresholds) => readByRule([attempts, affiliates], period, thresholds),
  lacks: withoutFirms,
};
