import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { PATTERNS } from '#base';
import { addMonths } from '#market';
import { SyntheticMonth } from '#synthetic';
import { auction, gaming, monthFile, oneLot, scenes } from '#test/conduct';
import { closeStores, newStore, replay } from '#test/database';
import { scratchFile } from '#test/files';
import { response, settings, time } from '#test/flows';
import {
  affiliate,
  ahead,
  answering,
  circle,
  cross,
  exposed,
  internalising,
  likeAuctions,
  lock,
  marked,
  pieces,
  ringOf,
  roundTrip,
  spoof,
  steadily,
  widened,
  withDecoys,
} from '#test/ploys';
import { listFlags } from '../index.js';

afterAll(closeStores);

const MINUTE = 60_000;
const nameOf = ({ pattern, group }) => `${pattern} ${group}`;
const flagsIn = async (store, month?) => (await listFlags(store, { month })).map(nameOf).sort();
const apart = (minutes, from = 0) => ({ apartMs: minutes * MINUTE, from });
/** Two other firms trade the series around the auction. */
const onNews = (scene) => (ms, n) => [
  ...scene(ms, n),
  oneLot(ms - 9000, `n${n}`, 'NEWS'),
  oneLot(ms + 9000, `w${n}`, 'WIRE'),
];
const othersAuction = (ms, n) => [auction(ms, n, { firm: 'OTH' })];
const busyAccount = scenes(391, marked('customer'), { apartMs: 1000 });

const CASES: [string, any[], string[]][] = [
  ["ending others' auctions", scenes(20, gaming('BAD')), ['early_termination BAD']],
  [
    'a busy firm that ends more of them',
    scenes(
      60,
      steadily((ms, id) => oneLot(ms, id, 'BIG')),
    ),
    [],
  ],
  [
    'a firm that trades on news, just before and just after',
    scenes(60, (ms, n) => [oneLot(ms - 400, `x${n}`, 'NEWS'), ...gaming('NEWS')(ms, n)]),
    [],
  ],
  [
    'ending its own, through an affiliate',
    [affiliate('INI', 'G'), affiliate('SIS', 'G'), ...scenes(20, gaming('SIS'))],
    ['self_termination G'],
  ],
  [
    'a firm that starts the auctions and sends the orders',
    scenes(
      60,
      steadily((ms, id) => oneLot(ms, id, 'INI')),
    ),
    [],
  ],
  [
    'a market maker that always responds at the quote, in full',
    scenes(60, (ms, n) => [auction(ms, n), response(ms + 400, `r${n}`, `a${n}`, 'MMA', '1.00', 20)]),
    [],
  ],
  [
    "token responses at the quote in its affiliate's auctions alone",
    [affiliate('SIS', 'MMA'), ...scenes(60, answering(1))],
    ['self_termination MMA'],
  ],
  ["giving its affiliate's customers the whole spread", [affiliate('SIS', 'MMA'), ...scenes(60, answering(20))], []],
  [
    'locking the market during auctions',
    scenes(20, (ms, n) => [auction(ms, n), ...lock(ms + 400, 'MMA')]),
    ['quote_manipulation MMA'],
  ],
  [
    'locking it all the time',
    scenes(
      60,
      steadily((ms) => lock(ms, 'MMA')),
    ),
    [],
  ],
  [
    "a run of one account's one-lots",
    scenes(
      6,
      pieces(() => ({})),
    ),
    ['order_splitting INI'],
  ],
  [
    'one-lots from many accounts',
    scenes(
      12,
      pieces((n) => ({ account: `A${n}` })),
    ),
    [],
  ],
  [
    'one account at long intervals',
    scenes(
      9,
      pieces(() => ({})),
      { apartMs: 40 * MINUTE },
    ),
    [],
  ],
  [
    'a run of larger orders',
    scenes(
      12,
      pieces(() => ({ qty: 3 })),
    ),
    [],
  ],
  ['one account on both sides', [cross(60_000, 1, { contraAccount: 'ONE' })], ['not_bona_fide INI']],
  ['round trips between two accounts', scenes(2, roundTrip('TWO')), ['not_bona_fide INI']],
  [
    'the same against a house account',
    [
      ...scenes(2, roundTrip('HOUSE')),
      ...scenes(2, (ms, n) => cross(ms, n, { account: `C${n}`, contraAccount: 'HOUSE' }), { from: 5 }),
    ],
    [],
  ],
  ['soliciting an appointed market maker', [auction(60_000, 1, { contraFirm: 'MMA' })], ['solicited_market_maker INI']],
  ['soliciting anyone else', scenes(9, (ms, n) => auction(ms, n, { contraFirm: 'OTHER' })), []],
  [
    'trading the way of SAL orders that it was not shown',
    [settings({ sal: true }), ...scenes(20, exposed([400]))],
    ['information_leakage TIP'],
  ],
  [
    'trading that way all along',
    [settings({ sal: true }), ...scenes(60, exposed([-3600, -2600, -1600, -600, 400]))],
    [],
  ],
  ["taking its customer's order within three seconds", scenes(1, internalising(2999)), ['exposure_violation BRK']],
  ['taking it after three', scenes(9, internalising(3000)), []],

  ['decoys before its own auctions', [...scenes(20, withDecoys('INI')), ...likeAuctions()], ['self_termination INI']],
  ["a tipped outsider's decoys", [...scenes(20, withDecoys('BAD')), ...likeAuctions()], ['early_termination BAD']],
  [
    'waiting out the shortest timer',
    scenes(20, (ms, n) => [auction(ms, n), oneLot(ms + 3100, `x${n}`, 'BAD')]),
    ['early_termination BAD'],
  ],
  ['a ring of ten', [...scenes(20, ringOf(10)), ...likeAuctions()], ['uncontested_auctions INI']],
  [
    'an initiator whose auctions come on news, when all end early',
    [
      ...scenes(20, onNews(ringOf(10))),
      ...scenes(
        20,
        onNews((ms, n) => [...othersAuction(ms, n), oneLot(ms + 400, `x${n}`, `RING${n % 10}`)]),
        { from: 30 },
      ),
      ...likeAuctions(),
    ],
    [],
  ],
  ['makers that never answer one firm', [...scenes(20, auction), ...likeAuctions()], ['uncontested_auctions INI']],
  [
    'the same, with one friendly response',
    [
      ...scenes(20, (ms, n) => [auction(ms, n), response(ms + 900, `r${n}`, `a${n}`, 'MMC', '1.14', 20)]),
      ...likeAuctions(),
    ],
    ['uncontested_auctions INI'],
  ],
  [
    "a class where nobody's auctions are answered",
    [...scenes(20, auction), ...scenes(20, othersAuction, { from: 30 })],
    [],
  ],
  [
    "widening a minute before a friend's auctions",
    [...scenes(20, widened('INI'), apart(3)), ...scenes(40, othersAuction, { from: 100 })],
    ['quote_manipulation MMA'],
  ],
  ["widening before anyone's", scenes(40, (ms, n) => widened(n % 2 ? 'INI' : 'OTH')(ms, n), apart(3)), []],
  [
    'pieces just over five minutes apart',
    scenes(
      6,
      pieces(() => ({})),
      { apartMs: 310_000 },
    ),
    ['order_splitting INI'],
  ],
  [
    'three accounts in turn',
    scenes(
      6,
      pieces((n) => ({ account: `A${n % 3}` })),
      apart(3),
    ),
    ['order_splitting INI'],
  ],
  [
    'circles of five accounts, in any order',
    ['ABCDE', 'ACEBD', 'ADBEC'].flatMap((accounts, n) => circle([...accounts])((n + 1) * 2 * MINUTE, n)),
    ['not_bona_fide INI'],
  ],
  ['chains that never close', scenes(3, circle([...'ABCDE'], false)), []],
  [
    "trading ahead of its customers' large orders",
    [...scenes(20, ahead([-8000])), ...scenes(40, othersAuction, { from: 30 })],
    ['front_running INI'],
  ],
  [
    'the same, and after them too',
    [...scenes(20, ahead([-8000, 8000])), ...scenes(40, othersAuction, { from: 30 })],
    ['front_running INI'],
  ],
  [
    'trading the other way',
    [...scenes(20, ahead([-8000], { side: 'sell', price: '9.00' })), ...scenes(40, othersAuction, { from: 30 })],
    [],
  ],
  [
    'trading before and after them, on news',
    [...scenes(20, onNews(ahead([-8000, 8000]))), ...scenes(40, onNews(othersAuction), { from: 30 })],
    [],
  ],
  ['spoofing from one account', scenes(3, spoof()), ['spoofing INI']],
  [
    'spoofing from another account',
    [...scenes(20, spoof({ account: 'TWO' })), ...scenes(40, othersAuction, { from: 30 })],
    ['spoofing INI'],
  ],
  [
    'spoofing for another firm',
    [...scenes(20, spoof({ firm: 'PAL' })), ...scenes(40, othersAuction, { from: 30 })],
    ['spoofing PAL'],
  ],
  ['selling after thinking again', scenes(9, spoof({ saleMs: 20_000 })), []],
  ['leaving the order to stand', scenes(5, spoof({ cancelMs: 4 * MINUTE }), apart(5)), []],
  [
    "customer orders from the firm's own account",
    [...scenes(3, marked('broker_dealer')), ...scenes(3, marked('customer'), { from: 5 })],
    ['mismarked_origin INI'],
  ],
  [
    'the same from its contra account, in its group',
    [
      affiliate('INI', 'G'),
      ...scenes(3, (ms, n) => cross(ms, n, { account: `C${n}`, contraAccount: 'HOUSE' })),
      ...scenes(3, marked('customer'), { from: 5 }),
    ],
    ['mismarked_origin G'],
  ],
  ['its own account, marked as such', scenes(9, marked('broker_dealer')), []],
  ["a market maker's origin with no appointment", scenes(3, marked('market_maker')), ['mismarked_origin INI']],
  ['with one', scenes(3, marked('market_maker', { firm: 'MMA' })), []],
  [
    'a professional under the 2017 rulebook',
    [settings({ rulebook: '2017' }), ...busyAccount],
    ['mismarked_origin INI'],
  ],
  ['390 orders a day', [settings({ rulebook: '2017' }), ...busyAccount.slice(1)], []],
  ['a professional under the filings', busyAccount, []],
];

describe('a pattern, and its honest look-alike', () => {
  /** Too far apart for any to be another's trailing month. */
  const monthOf = (index) => addMonths('2006-03', -3 * index);
  const afresh = [affiliate('INI', 'INI'), affiliate('SIS', 'SIS'), settings({ sal: null, rulebook: null })];
  let store;

  beforeAll(async () => {
    store = await newStore();
    await replay(store, ...CASES.map(([, rows], index) => monthFile([...afresh, ...rows], monthOf(index))));
  });

  it.each(CASES.map(([name, , wanted], index) => [name, monthOf(index), wanted] as const))(
    '%s',
    async (_, month, wanted) => expect(await flagsIn(store, month)).toEqual(wanted),
  );
});

it.each([
  ['nothing in an honest month', 0, false],
  ['every adaptive abuser, and nobody else', 25, true],
])('in a generated month, the detectors find %s', async (_, strength, adaptive) => {
  const plant = Object.fromEntries(PATTERNS.map((pattern) => [pattern, strength]));
  const month = new SyntheticMonth({ month: '2006-03', seed: 2, messages: 40_000, plant, adaptive }, time);
  const store = await newStore();
  await replay(store, scratchFile('month.jsonl', [...month.lines()].join('\n')));
  const required = month.planted.filter((one) => !('optional' in one)).map(nameOf);
  const optional = month.planted.map(nameOf).filter((name) => !required.includes(name));
  expect(required).toHaveLength(strength === 0 ? 0 : PATTERNS.length);
  expect((await flagsIn(store)).filter((name) => !optional.includes(name))).toEqual(required.sort());
});
