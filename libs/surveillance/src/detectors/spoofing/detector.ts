import { counted, formatSeconds } from '#base';
import { formatPrice, opposite } from '#market';
import { CHANCE_THRESHOLDS, byChance } from '../../method/by-chance.js';
import { againstLikeOnes, ofTheAuctions, pairTests, STARTED_IT } from '../../method/by-like-auctions.js';
import { readByRule, type RuleTest } from '../../method/by-rule.js';
import type { Detector, Illustration, Occurrence, Reading } from '../../method/detector.js';
import { PRICE_MOVED } from '../../method/harm.js';
import type { StoredSighting } from '../../method/stored-conduct.js';
import { withoutAuctions, withoutOrdersAccounts } from '../../method/words.js';
import { MEASURE } from '../../watches/measures.js';
import { POSTING, type PostingFacts, PostingWatch } from './posting-watch.js';

const RULE = '4.1';
const ORDERS_PICTURED = 15;

function occurrenceOf(sighting: StoredSighting<PostingFacts>): Occurrence {
  const { id, side, qty, from, to, account, agencyQty, agencyAccount, beforeMs, cancelledAfterMs, initiator } =
    sighting.facts;
  const whose = (name: string | null): string => (name === null ? '' : ` for account ${name}`);
  return {
    sighting,
    what:
      `Order ${id} to ${side} ${qty}${whose(account)} moved the national ${side === 'buy' ? 'bid' : 'offer'} from ${formatPrice(from)} ` +
      `to ${formatPrice(to)}, ${formatSeconds(beforeMs)} before ${initiator}'s AIM order to ${opposite(side)} ${agencyQty}${whose(agencyAccount)}, ` +
      `and was cancelled ${formatSeconds(cancelledAfterMs)} after it`,
    elapsedMs: null,
    parties: { 'Posted the order and cancelled it': sighting.firm, [STARTED_IT]: initiator },
    moved: -Math.abs(to - from),
  };
}

function illustrate(_: Reading, found: readonly Occurrence[]): Illustration {
  return {
    picture: {
      title: 'How long each order stood',
      note: `In seconds from the start of the AIM auction the other way${found.length > ORDERS_PICTURED ? `, for the first ${ORDERS_PICTURED}` : ''}.`,
      headers: ['Order', 'Posted', 'Cancelled'],
      spans: true,
      rows: found.slice(0, ORDERS_PICTURED).map(({ sighting }) => {
        const { id, beforeMs, cancelledAfterMs } = sighting.facts as PostingFacts;
        return { label: id, values: [-beforeMs / 1000, cancelledAfterMs / 1000] };
      }),
    },
  };
}

const sameAccount: RuleTest = {
  name: "Its AIM orders whose price was set by the same account's order, which was then cancelled",
  rule: RULE,
  outOf: MEASURE.aimOrders,
  least: 'leastSpoofs',
  occurrences: async (month, { group }) =>
    (await month.sightingsOfEach<PostingFacts>([POSTING], group))
      .filter(
        ({ facts }) =>
          facts.initiatorGroup === group && facts.account !== null && facts.account === facts.agencyAccount,
      )
      .map(occurrenceOf),
  illustrate,
  sentence: ({ group, observed }) =>
    `An account at ${group} bettered the market, sent an AIM order the other way while its own order set the price, ` +
    `and cancelled that order, ${counted(observed, 'time')}.`,
};

/** Two accounts, at one firm or at two, may do this by chance, so it is tested against chance. */
const anyAccount = pairTests(
  {
    name: "One initiator's AIM orders whose price was set by any of its orders, which was then cancelled",
    rule: RULE,
    occurrences: async (month, { group }) =>
      (await month.sightingsOfEach<PostingFacts>([POSTING], group)).map(occurrenceOf),
    illustrate,
    sentence: (reading) =>
      `${reading.group}'s order had just bettered the market, and was then cancelled, in ${ofTheAuctions(reading, 'AIM auctions')} ` +
      `the other way, ${againstLikeOnes(reading)}.`,
  },
  { mechanism: 'aim', against: 'any size' },
  [POSTING],
  'any',
);

const readAnyAccount = byChance(anyAccount);

/** Rule 4.1: an order that is not meant to trade sets the price that an AIM order must beat. */
export const spoofing: Detector = {
  pattern: 'spoofing',
  version: '1',
  thresholds: ['leastSpoofs', ...CHANCE_THRESHOLDS],
  harm: PRICE_MOVED,
  watches: (day) => [new PostingWatch(day)],
  read: async (...given) => [...(await readByRule([sameAccount], ...given)), ...(await readAnyAccount(...given))],
  lacks: (counts) => [...withoutAuctions(counts, ['aim']), ...withoutOrdersAccounts(counts)],
};
