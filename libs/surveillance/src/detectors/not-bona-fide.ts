import { counted, entryOf } from '#base';
import { MICROS_PER_SECOND, opposite } from '#market';
import { readByRule, type RuleTest } from '../method/by-rule.js';
import type { Detector, Occurrence } from '../method/detector.js';
import type { StoredSighting } from '../method/stored-conduct.js';
import { aimOrder, withoutAccounts } from '../method/words.js';
import { crossKey } from '../watches/aim-watch.js';
import { KIND, MEASURE, type AimFacts } from '../watches/measures.js';

type Cross = StoredSighting<AimFacts>;

const RULE = '6.74A.01';

function occurrence(sighting: Cross, what: string): Occurrence {
  return {
    sighting,
    what: `${aimOrder(sighting.facts)} ${what}`,
    elapsedMs: null,
    harm: sighting.facts.qty * sighting.facts.price,
  };
}

const sameAccount: RuleTest = {
  name: 'Its AIM orders with the same account on both sides',
  rule: RULE,
  outOf: MEASURE.aimOrders,
  least: ({ leastViolations }) => leastViolations,
  occurrences: async (month, group) =>
    (await month.sightings<AimFacts>(group, [KIND.sameAccount])).map((order) =>
      occurrence(order, `with account ${order.facts.account ?? ''} on both sides`),
    ),
  sentence: ({ group, observed }) =>
    `${group} entered ${counted(observed, 'AIM order')} with the same account on both sides.`,
};

/** Pairs each order with the latest unpaired one that it undoes. */
function tripsOf(orders: readonly Cross[], withinSeconds: number): (readonly [Cross, Cross])[] {
  const open = new Map<string, Cross[]>();
  return orders.flatMap((back) => {
    const { instrument, facts } = back;
    const out = open.get(crossKey(instrument, { ...facts, side: opposite(facts.side) }))?.pop();
    if (out && back.ts - out.ts <= withinSeconds * MICROS_PER_SECOND) return [[out, back] as const];
    entryOf(open, crossKey(instrument, facts), () => []).push(back);
    return [];
  });
}

const roundTrips: RuleTest = {
  name: 'Its AIM round trips between the same two accounts',
  rule: RULE,
  outOf: MEASURE.aimOrders,
  least: ({ leastRoundTrips }) => leastRoundTrips,
  occurrences: async (month, group, { roundTripSeconds, houseAccountFaces }) => {
    const orders = await month.sightings<AimFacts>(group, [KIND.reversal]);
    if (orders.length === 0) return [];
    // A customer who buys from the firm's own account, and later sells to it, has done nothing wrong.
    const houses = new Set(await month.accountsFacingMany(houseAccountFaces));
    const between = orders.filter(({ facts }) => !houses.has(facts.contraAccount ?? ''));
    return tripsOf(between, roundTripSeconds).map(([out, back]) =>
      occurrence(
        { ...back, messages: [...out.messages, ...back.messages] },
        `undid ${out.auction ?? ''} after ${Math.round((back.ts - out.ts) / MICROS_PER_SECOND)} s, ` +
          `between accounts ${back.facts.account ?? ''} and ${back.facts.contraAccount ?? ''}`,
      ),
    );
  },
  sentence: ({ group, observed }) =>
    `${group} made ${counted(observed, 'round trip')} through AIM, in which two accounts traded the same contracts there and back.`,
};

/** 6.74A.01: AIM is only for a bona fide transaction. */
export const notBonaFide: Detector = {
  pattern: 'not_bona_fide',
  version: '1',
  thresholds: ['leastViolations', 'leastRoundTrips', 'roundTripSeconds', 'houseAccountFaces'],
  harm: {
    measure: 'value of contracts',
    method: 'The premium of the orders at their stops, counting a round trip once.',
  },
  read: (period, thresholds) => readByRule([sameAccount, roundTrips], period, thresholds),
  lacks: (counts) => withoutAccounts(counts, 'account or contraAccount'),
};
