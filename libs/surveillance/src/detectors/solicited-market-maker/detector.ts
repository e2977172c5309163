import { counted } from '#base';
import { readByRule, type RuleTest } from '../../method/by-rule.js';
import type { Detector } from '../../method/detector.js';
import { notMeasured } from '../../method/harm.js';
import { aimOrder, withoutFirms } from '../../method/words.js';
import { MEASURE, type AimFacts } from '../../watches/measures.js';
import { SOLICITED_AFFILIATE, SOLICITED_MAKER, SolicitationWatch } from './solicitation-watch.js';

function solicitations(kind: string, who: string): Pick<RuleTest, 'rule' | 'outOf' | 'occurrences'> {
  return {
    rule: '6.74A.04',
    outOf: MEASURE.aimOrders,
    occurrences: async (month, { group }) =>
      (await month.sightingsOfEach<AimFacts>([kind], group)).map((sighting) => {
        const { facts } = sighting;
        const what = `${aimOrder(facts)} solicited ${facts.contraFirm ?? ''}, ${who}`;
        const parties = { 'Entered the order': sighting.firm, 'Was solicited': facts.contraFirm ?? [] };
        const premium = sighting.auction === null ? undefined : facts.qty * facts.price;
        return { sighting, what, elapsedMs: null, parties, premium };
      }),
  };
}

const attempts: RuleTest = {
  name: 'Its attempts to solicit an appointed market maker',
  ...solicitations(SOLICITED_MAKER, 'a market maker appointed in the class, and was rejected'),
  least: 'leastViolations',
  sentence: ({ group, observed }) =>
    `${group} tried ${counted(observed, 'time')} to enter an AIM order against a market maker appointed in the class, and was rejected.`,
};

const affiliates: RuleTest = {
  name: "Its AIM orders that solicited an appointed market maker's affiliate",
  minor: true,
  ...solicitations(SOLICITED_AFFILIATE, 'an affiliate of a market maker appointed in the class'),
  least: 'leastAffiliateSolicitations',
  sentence: ({ group, observed }) =>
    `${group} solicited the affiliate of a market maker appointed in the class for ${counted(observed, 'AIM order')}.`,
};

/** 6.74A.04: a solicited order may not be for a market maker assigned to the class. */
export const solicitedMarketMaker: Detector = {
  pattern: 'solicited_market_maker',
  version: '2',
  thresholds: ['leastViolations', 'leastAffiliateSolicitations'],
  harm: notMeasured('The premium is that of the orders that were accepted, at their stops. A rejected order has none.'),
  watches: (day) => [new SolicitationWatch(day)],
  read: (period, thresholds) => readByRule([attempts, affiliates], period, thresholds),
  lacks: withoutFirms,
};
