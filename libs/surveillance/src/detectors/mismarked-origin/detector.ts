import { counted, formatCount, groupBy } from '#base';
import { ownAccounts } from '../../method/accounts.js';
import { readByRule, type RuleTest } from '../../method/by-rule.js';
import type { Detector, Illustration, Occurrence, Reading } from '../../method/detector.js';
import type { MonthConduct } from '../../method/month-conduct.js';
import type { StoredSighting } from '../../method/stored-conduct.js';
import { withoutFirms, withoutOrdersAccounts } from '../../method/words.js';
import { MEASURE } from '../../watches/measures.js';
import { type Account, customerOrdersOf, professionals } from './customer-orders.js';
import { MakerOrderWatch, type MarkedFacts, UNAPPOINTED } from './maker-order-watch.js';

type Marked = StoredSighting<MarkedFacts>;

const ROWS_PICTURED = 23;

function occurrenceOf(sighting: Marked, why: string): Occurrence {
  const { id, side, qty, account } = sighting.facts;
  const what = `Order ${id} to ${side} ${formatCount(qty)}${account === null ? '' : ` for account ${account}`} was marked ${why}`;
  return { sighting, what, elapsedMs: null, parties: { 'Marked the order': sighting.firm } };
}

/** One slip in a firm's systems fills a day. A habit fills the month. */
function byDay(_: Reading, found: readonly Occurrence[]): Illustration {
  const days = [...groupBy(found, ({ sighting }) => sighting.day)].slice(-ROWS_PICTURED);
  return {
    picture: {
      title: 'The orders, day by day',
      note: "A fault in a firm's systems tends to fill a day or two, and a habit to fill the month.",
      headers: ['Day', 'Orders'],
      rows: days.map(([label, { length }]) => ({ label, values: [length] })),
    },
  };
}

async function customersOrders<A extends Account>(
  month: MonthConduct,
  group: string,
  [kind, setting]: readonly [Parameters<typeof customerOrdersOf>[2], number],
  find: (month: MonthConduct, setting: number) => Promise<A[]>,
  why: (account: A) => string,
): Promise<Occurrence[]> {
  const { orders, accounts } = await month.once([kind, setting], async () => {
    const found = await find(month, setting);
    const byName = new Map(found.map((one) => [JSON.stringify([one.firm, one.account]), one]));
    return { orders: await customerOrdersOf(month, found, kind), accounts: byName };
  });
  return (orders.get(group) ?? []).flatMap((order) => {
    const account = accounts.get(JSON.stringify([order.firm, order.facts.account]));
    return account ? occurrenceOf(order, `customer. ${why(account)}`) : [];
  });
}

const COMMON = { rule: '4.1, 6.45A', outOf: MEASURE.orders, least: 'leastMismarked', illustrate: byDay } as const;

const TESTS: RuleTest[] = [
  {
    ...COMMON,
    name: 'Its customer orders from an account that it uses as its own',
    occurrences: (month, { group }, { houseAccountFaces }) =>
      customersOrders(
        month,
        group,
        ['own-account', houseAccountFaces],
        ownAccounts,
        ({ orders, faces }) =>
          `That month, not as a customer, the account sent ${counted(orders, 'order')} and met ${counted(faces, 'account')} in AIM`,
      ),
    sentence: ({ group, observed }) =>
      `${group} marked ${counted(observed, 'order')} as a customer's, from an account that it uses as its own.`,
  },
  {
    ...COMMON,
    name: "Its orders marked as a market maker's, from a firm with no appointment",
    occurrences: async (month, { group }) =>
      (await month.sightingsOfEach<MarkedFacts>([UNAPPOINTED], group)).map((order) =>
        occurrenceOf(order, `market_maker, and ${order.firm} is appointed in no class`),
      ),
    sentence: ({ group, observed }) =>
      `${group} marked ${counted(observed, 'order')} as a market maker's, from a firm that is appointed in no class.`,
  },
  {
    ...COMMON,
    name: "Its customer orders from a professional's account, under the 2017 rulebook",
    occurrences: (month, { group }, { professionalOrders }) =>
      customersOrders(
        month,
        group,
        ['professional', professionalOrders],
        professionals,
        ({ orders, days }) =>
          `That month the account sent ${counted(orders, 'such order')} in ${counted(days, 'trading day')}`,
      ),
    sentence: ({ group, observed }) =>
      `${group} marked ${counted(observed, 'order')} as a customer's, from an account that sent enough a day to be a professional.`,
  },
];

/** Rule 4.1 and 6.45A: an order claims a priority that is not its due. */
export const mismarkedOrigin: Detector = {
  pattern: 'mismarked_origin',
  version: '1',
  thresholds: ['leastMismarked', 'houseAccountFaces', 'professionalOrders'],
  harm: {
    measure: 'not measured',
    method: 'The data does not give a loss. It falls on those who would have traded ahead of these orders.',
  },
  watches: (day) => [new MakerOrderWatch(day)],
  read: (period, thresholds) => readByRule(TESTS, period, thresholds),
  lacks: (counts) => [...withoutOrdersAccounts(counts), ...withoutFirms(counts)],
};
