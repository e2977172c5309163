import { counted, listed } from '#base';
import { MICROS_PER_SECOND } from '#market';
import { ownAccounts } from '../../method/accounts.js';
import { readByRule, type RuleTest } from '../../method/by-rule.js';
import type { Detector, Occurrence } from '../../method/detector.js';
import { notMeasured } from '../../method/harm.js';
import type { MonthConduct } from '../../method/month-conduct.js';
import type { StoredSighting } from '../../method/stored-conduct.js';
import type { Thresholds } from '../../method/thresholds.js';
import { aimOrder, withoutAccounts } from '../../method/words.js';
import { MEASURE, type AimFacts } from '../../watches/measures.js';
import { circlesOf } from './circles.js';
import { accountsOf, CROSS, CrossWatch, SAME_ACCOUNT } from './cross-watch.js';

type Cross = StoredSighting<AimFacts>;

const RULE = '6.74A.01';

function occurrence(sighting: Cross, orders: readonly Cross[], what: string): Occurrence {
  const { facts } = sighting;
  return {
    sighting: { ...sighting, messages: orders.flatMap(({ messages }) => messages) },
    what: `${aimOrder(facts)} ${what}`,
    elapsedMs: null,
    parties: {
      'Entered the orders': orders.map(({ firm }) => firm),
      'Was solicited for the other side': orders.flatMap((order) => order.facts.contraFirm ?? []),
    },
    premium: facts.qty * facts.price,
  };
}

const sameAccount: RuleTest = {
  name: 'Its AIM orders with the same account on both sides',
  rule: RULE,
  outOf: MEASURE.aimOrders,
  least: 'leastViolations',
  occurrences: async (month, { group }) =>
    (await month.sightingsOfEach<AimFacts>([SAME_ACCOUNT], group)).map((order) =>
      occurrence(order, [order], `with account ${order.facts.account ?? ''} on both sides`),
    ),
  sentence: ({ group, observed }) =>
    `${group} entered ${counted(observed, 'AIM order')} with the same account on both sides.`,
};

/** Everyone's, since a circle may pass through several groups. */
function circlesIn(month: MonthConduct, { roundTripSeconds, houseAccountFaces }: Thresholds): Promise<Cross[][]> {
  return month.once(['circles', roundTripSeconds, houseAccountFaces], async () => {
    const orders = await month.sightings<AimFacts>([CROSS]);
    if (orders.length === 0) return [];
    // A customer who buys from the firm's own account, and later sells to it, has done nothing wrong.
    const houses = new Set((await ownAccounts(month, houseAccountFaces)).map(({ account }) => account));
    const between = orders.filter(({ facts }) => !houses.has(facts.contraAccount ?? ''));
    return circlesOf(between, roundTripSeconds * MICROS_PER_SECOND);
  });
}

const circles: RuleTest = {
  name: 'Its AIM round trips and circles among accounts',
  rule: RULE,
  outOf: MEASURE.aimOrders,
  least: 'leastRoundTrips',
  occurrences: async (month, { group }, thresholds) =>
    (await circlesIn(month, thresholds)).flatMap((circle) => {
      const own = circle.findLast((order) => order.group === group);
      const seconds = Math.round(((circle.at(-1)?.ts ?? 0) - (circle[0]?.ts ?? 0)) / MICROS_PER_SECOND);
      const accounts = listed(circle.map(({ facts }) => accountsOf(facts).seller));
      const others = listed(circle.filter((order) => order !== own).map(({ auction }) => auction ?? ''));
      return own
        ? occurrence(own, circle, `and ${others} took the contracts round accounts ${accounts} in ${seconds} s`)
        : [];
    }),
  sentence: ({ group, observed }) =>
    `${group} made ${counted(observed, 'round trip')} through AIM, in which contracts went between two or more accounts and came back to the first.`,
};

/** 6.74A.01: AIM is only for a bona fide transaction. */
export const notBonaFide: Detector = {
  pattern: 'not_bona_fide',
  version: '2',
  thresholds: ['leastViolations', 'leastRoundTrips', 'roundTripSeconds', 'houseAccountFaces'],
  harm: notMeasured('The premium is that of the orders at their stops, counting a round trip once.'),
  watches: (day) => [new CrossWatch(day)],
  read: (period, thresholds) => readByRule([sameAccount, circles], period, thresholds),
  lacks: (counts) => withoutAccounts(counts, 'account or contraAccount'),
};
