import { afterEach, describe, expect, it } from '@jest/globals';
import { PATTERNS } from '#base';
import { SyntheticMonth } from '#synthetic';
import { auction, gaming, monthFile, oneLot, scenes } from '#test/conduct';
import { closeStores, newStore, replay } from '#test/database';
import { flowFile, scratchFile } from '#test/files';
import { at, HIGH_CALL, maker, order, quote, response, settings, time } from '#test/flows';
import { listFlags, noticesFor, profileGroup, readFlag } from '../index.js';

afterEach(closeStores);

async function replayed(...paths) {
  const store = await newStore();
  await replay(store, ...paths);
  return store;
}

async function flagsIn(store, month?) {
  return (await listFlags(store, { month })).map(({ pattern, group }) => `${pattern} ${group}`).sort();
}

const flagged = async (rows) => flagsIn(await replayed(monthFile(rows)));
const affiliate = (firm, group) => ({ ts: at(0), type: 'firm', firm, group });
const cross = (ms, n, more) => auction(ms, n, { account: 'ONE', contraAccount: 'TWO', ...more });
const pieces = (more) => (ms, n) => [auction(ms, n, { qty: 1, account: 'ONE', ...more(n) })];
const roundTrip = (contraAccount) => (ms, n) => [
  cross(ms, n, { contraAccount }),
  cross(ms + 20_000, `back${n}`, { contraAccount, side: 'sell', stopPrice: '1.01' }),
];
const internalising = (afterMs) => (ms, n) => [
  order(ms, `c${n}`, 'buy', 5, '1.05'),
  order(ms + afterMs, `p${n}`, 'sell', 5, '1.05', { origin: 'broker_dealer' }),
];
const answering = (ownQty) => (ms, n) => [
  auction(ms, n, { firm: n % 3 === 0 ? 'SIS' : 'INI' }),
  response(ms + 400, `r${n}`, `a${n}`, 'MMA', ...((n % 3 === 0 ? ['1.00', ownQty] : ['1.14', 20]) as [string, number])),
];
const lock = (ms, firm) => [quote(ms, firm, '1.15', '1.25', 1), quote(ms + 100, firm, '1.00', '1.15', 1e6)];
/** At the same moments of each slot, whether or not an auction is running. */
const steadily = (act) => (ms, n) => [
  auction(ms, n),
  ...[-4, -3, -2, -1, 0].flatMap((slot) => act(ms + slot * 3000 + 400, `${n}/${slot}`)),
];
const exposed = (offsets) => (ms, n) => [
  order(ms, `s${n}`, 'buy', 5),
  ...offsets.map((after) => order(ms + after, `t${n}/${after}`, 'buy', 5, '0.50', { firm: 'TIP', series: HIGH_CALL })),
];

describe('a pattern, and its honest look-alike', () => {
  it.each<[string, any[], string[]]>([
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
        12,
        pieces(() => ({})),
        { apartMs: 300_001 },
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
    [
      'soliciting an appointed market maker',
      [auction(60_000, 1, { contraFirm: 'MMA' })],
      ['solicited_market_maker INI'],
    ],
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
  ])('%s', async (_, rows, wanted) => expect(await flagged(rows)).toEqual(wanted));

  it("puts soliciting a market maker's affiliate at low priority", async () => {
    const firms = [{ ...maker('MMA', { group: 'G' }), ts: at(2) }, affiliate('SIS', 'G')];
    const store = await replayed(monthFile([...firms, ...scenes(5, (ms, n) => auction(ms, n, { contraFirm: 'SIS' }))]));
    expect(await listFlags(store, {})).toMatchObject([{ pattern: 'solicited_market_maker', priority: 'low' }]);
  });

  it.each([0, 30])('in a generated month, finds just what was planted %i times', async (strength) => {
    const plant = Object.fromEntries(PATTERNS.map((pattern) => [pattern, strength]));
    const month = new SyntheticMonth({ month: '2006-03', seed: 2, messages: 40_000, plant }, time);
    const store = await replayed(scratchFile('month.jsonl', [...month.lines()].join('\n')));
    expect(month.planted).toHaveLength(strength === 0 ? 0 : 8);
    expect(await flagsIn(store)).toEqual(month.planted.map(({ pattern, group }) => `${pattern} ${group}`).sort());
  });
});

describe('evidence', () => {
  it('gives the counts, the chance, the timing, the harm and every instance', async () => {
    // Auctions that run their time improve 20 contracts by 5 cents; the gamed ones by the stop's 1.
    const fullTerm = scenes(3, (ms, n) => [auction(ms, n), response(ms + 900, `r${n}`, `a${n}`, 'MMA', '1.10', 20)], {
      from: 50,
    });
    const store = await replayed(monthFile([...scenes(20, gaming('BAD')), ...fullTerm]));
    const [{ id }] = (await listFlags(store, {})) as any;
    const { evidence, rule, status } = await readFlag(store, id);

    expect([rule, status]).toEqual(['6.74A.02', 'open']);
    expect(evidence).toMatchObject({
      sentence: expect.stringMatching(
        /^BAD sent orders into other groups' AIM auctions 20 times.*ended 20 of them early\.$/,
      ),
      ...{ observed: 20, expected: 0, pValue: Number((0.2 ** 20).toPrecision(3)), instanceCount: 20 },
      harm: { dollars: (20 * 20 * 0.04 * 100).toFixed(2), measure: 'improvement lost' },
      detector: { version: '1', settings: { leastInstances: 5 } },
    });
    expect(evidence.timing.map(({ count }) => count)).toEqual([20, 0, 0, 0, 0, 0]);
    expect(evidence.instances[0]).toMatchObject({
      auction: 'XYZ/2006-03-01/a0',
      elapsedMs: 400,
      harm: '80.00',
      messages: ['1:7', '1:8'],
    });
  });

  it('values split orders by the contracts gained over one order', async () => {
    const [flag] = await listFlags(
      await replayed(
        monthFile(
          scenes(
            10,
            pieces(() => ({})),
          ),
        ),
      ),
      {},
    );
    expect(flag!.evidence).toMatchObject({
      sentence: expect.stringContaining('6 contracts more'),
      harm: { dollars: '684.00' },
    });
  });

  it('lists who was shown leaked orders', async () => {
    const [flag] = await listFlags(
      await replayed(monthFile([settings({ sal: true }), ...scenes(20, exposed([400]))])),
      {},
    );
    expect(flag!.evidence.shown.map(({ group }) => group)).toEqual(['BRK', 'MMA', 'MMB', 'MMC']);
  });

  it('adds up three thin months, and does not let a flagged month carry the next', async () => {
    const thin = await replayed(
      ...['2006-01', '2006-02', '2006-03'].map((month) => monthFile(scenes(2, gaming('BAD')), month)),
    );
    expect(
      (await listFlags(thin, {})).map(({ month, evidence }) => [month, evidence.months.length, evidence.instanceCount]),
    ).toEqual([['2006-03', 3, 6]]);

    const once = await replayed(monthFile(scenes(20, gaming('BAD')), '2006-02'), monthFile(scenes(2, gaming('BAD'))));
    expect([await flagsIn(once, '2006-02'), await flagsIn(once, '2006-03')]).toEqual([['early_termination BAD'], []]);
  });

  it('says what the detectors could not see', async () => {
    const store = await replayed(monthFile(scenes(3, (ms, n) => auction(ms, n))));
    const notices = (await noticesFor(store, ['2006-03'])).join('\n');
    expect(notices).toMatch(/order_splitting: 3 of 3 AIM orders had no account/);
    expect(notices).toMatch(/self_termination.*3 of 3 orders came from firms that no firm message declares/);
    expect(await noticesFor(await replayed(flowFile([order(0, 'o', 'buy', 1, '1.00')])), ['2006-03'])).toContainEqual(
      expect.stringContaining('no auction ran'),
    );
  });

  it('profiles a group that is not flagged, beside its peers', async () => {
    const busy = scenes(
      30,
      steadily((ms, id) => oneLot(ms, id, 'BIG')),
      { from: 40 },
    );
    const profile = await profileGroup(
      await replayed(monthFile([...scenes(20, gaming('BAD')), ...busy])),
      'BIG',
      '2006-03',
    );
    expect(profile.flags).toEqual([]);
    expect(profile.activity).toContainEqual(
      expect.objectContaining({ name: "Other groups' auctions ended early", count: 30, rank: 1, total: 50 }),
    );
    expect(profile.tests[0]).toMatchObject({ observed: 30, expected: 30, flagged: false, peers: { observed: 20 } });
  });
});
