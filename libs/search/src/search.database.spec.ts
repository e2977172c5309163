import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { Readable } from 'node:stream';
import { followDay } from '#live';
import { restoreBackup } from '#store';
import { profileGroup } from '#surveillance';
import { closeStores, newDatabase, newStore, quiet, replay, withdraw } from '#test/database';
import { startDesk, stopDesks } from '#test/desk';
import { flowFile } from '#test/files';
import { aim, at, away, CALL, cancel, HIGH_CALL, maker, market, order, quote, response, spread } from '#test/flows';
import { auctionRow, bustRow, inClass, recorded, tradeRow } from '#test/record';
import { until } from '#test/until';
import * as lookups from './index.js';

const { listAffiliations, listAuctions, listGroups, listOrders, listTrades, namedIn, readAccount, readOrder } = lookups;
const { readFirm, readSeries, readTrade, search } = lookups;

const on = (day, rows) => rows.map((row) => ({ ...row, ts: row.ts.replace('03-01', `03-0${day}`) }));
const declared = (firm, group) => ({ ts: at(0), type: 'firm', firm, group });

/** Three synthetic days of XYZ, which are simulated. */
const SIMULATED = [
  ...market(),
  quote(1, 'MMA', '0.50', '0.60', 100, HIGH_CALL),
  declared('INI', 'Big Bank'),
  declared('BRK', 'Big Bank'),
  aim(10, 'A1', 'buy', 20, { stopPrice: '1.14', account: 'Acct-1', contraAccount: 'HOUSE' }),
  response(500, 'R1', 'A1', 'MMA', '1.13', 5),
  response(600, 'R1', 'A1', 'MMA', '1.12', 8),
  order(10_000, 'G1', 'buy', 30, '1.05', { tif: 'gtc', account: 'Acct-1' }),
  order(11_000, 'S1', 'sell', 10, '1.05', { firm: 'OTHER', account: 'ACCT-1' }),
  cancel(12_000, 'G1', { qty: 5 }),
  order(13_000, 'G1', 'sell', 7, '1.10', { firm: 'OTHER', account: 'TWIN' }),
  order(14_000, 'NO', 'buy', 1, '1.00', { refused: 'over the \u0000limit', account: 'TWIN' }),
  aim(14_500, 'NO2', 'buy', 1, { refused: '\ud800', autoMatch: true }),
  order(15_000, 'PAR', 'buy', 9, '1.00', { manual: true }),
  { ts: at(16_000), type: 'routed_fill', class: 'XYZ', id: 'PAR', qty: 4, price: '1.00' },
  spread(17_000, 'C1', 'buy', 3, '0.65', { coa: false }),
  ...on(2, [
    ...market(),
    declared('BRK', 'Other Bank'),
    aim(10, 'A1', 'sell', 60, { stopPrice: '1.09', firm: 'BRK' }),
    response(500, 'R2', 'A1', 'BRK', '1.10', 4, { forOrder: 'G1' }),
    order(20_000, 'G1', 'buy', 1, '1.00', { firm: 'OTHER', account: 'TWIN', tif: 'gtc' }),
  ]),
  ...on(3, [...market(), order(10, 'S1', 'sell', 11, '1.05', { firm: 'OTHER' })]),
  ...on(6, [...market(), order(10, 'G1', 'buy', 1, '1.15', { firm: 'OTHER', account: 'TWIN' })]),
];

/** A synthetic record of ZED, with one trade broken and one corrected. */
const RECORDED = inClass(
  'ZED',
  recorded(
    aim(10, 'z', 'buy', 40, { stopPrice: '1.14', account: 'ZED-7' }),
    auctionRow(10, 'z', 4010),
    tradeRow(4010, 'T1', 'z', 'contra:z', 10, '1.14', { auction: 'z' }),
    tradeRow(4010, 'T2', 'z', 'quote:MMA', 20, '1.13', { auction: 'z' }),
    tradeRow(4010, 'T3', 'z', 'unseen', 4, '1.12', { auction: 'z', sellFirm: 'FLOORCO' }),
    bustRow(at(9000), 'T1'),
    bustRow(at(9000), 'T2', { qty: 15, price: '1.10' }),
  ),
);

let store;
beforeAll(async () => {
  store = await newStore();
  await replay(store, flowFile([...SIMULATED, ...RECORDED]));
  // An overlapping file, and one that is withdrawn.
  await replay(store, flowFile(SIMULATED.slice(0, 14), 'again.jsonl'));
  await replay(store, flowFile([order(30_000, 'GONE', 'buy', 5, '1.15', { firm: 'GONECO', account: 'GONE-1' })]));
  await withdraw(store, 3);
});
afterAll(() => stopDesks().then(closeStores));

const hits = async (text, from = store) => (await search(from, text)).map(({ kind, name }) => `${kind} ${name}`);
const life = (name, message?, from = store) => readOrder(from, { ...namedIn(name)!, message });
const told = ({ steps }) => steps.map(({ what, left }) => `${what} [${left}]`);
const items = async (slice) => (await slice).rows.map(({ item }) => item);
const ALL = { limit: 1000 };

describe('the box', () => {
  it.each([
    [
      'a1',
      ['auction XYZ/2006-03-02/A1', 'auction XYZ/2006-03-01/A1', 'order XYZ/2006-03-02/A1', 'order XYZ/2006-03-01/A1'],
    ],
    [' xyz/2006-03-01/a1 ', ['auction XYZ/2006-03-01/A1', 'order XYZ/2006-03-01/A1']],
    ['XYZ/2006-03-03/g1', ['order XYZ/2006-03-01/G1']],
    ['r1', ['order XYZ/2006-03-01/R1']],
    ['t3', ['trade ZED/2006-03-01/T3']],
    ['acct', ['account ACCT-1', 'account Acct-1']],
    ['house', ['account HOUSE']],
    ['other', ['firm OTHER', 'group Other Bank']],
    ['floorco', ['firm FLOORCO']],
    ['big b', ['group Big Bank']],
    ['XYZ 18 Mar 2006 50 call', [`series ${CALL}`]],
    ['.xyz060318c55', [`series ${HIGH_CALL}`]],
    ['xyz0603', [`series ${CALL}`, `series ${HIGH_CALL}`]],
    ['2:10', ['message 2:10', 'order XYZ/2006-03-01/A1']],
    ['3:1', ['message 3:1']],
    ...['gone', '%', '_', "';--", '\\', '9:9', 'XYZ/2006-02-30/A1', 'XYZ060318P00050000'].map((text): any => [
      text,
      [],
    ]),
  ])('answers %j', async (text, wanted) => {
    expect(await hits(text)).toEqual(wanted);
  });

  it('says what no longer counts', async () => {
    const about = async (text) => (await search(store, text))[0]!.about;
    expect(await about('T1')).toBe('10 of ZED060318C00050000 at 1.14, since broken');
    expect(await about('T2')).toMatch(/since corrected$/);
    expect(await about('3:1')).toBe('Line 1 of import 3. Its import was withdrawn');
    await expect(life('XYZ/2006-03-01/GONE')).rejects.toThrow('It is in import 3, which was withdrawn.');
    await expect(readFirm(store, 'GONECO')).rejects.toThrow('No firm "GONECO"');
  });

  it('says when it lists only some, and keeps the whole name among them', async () => {
    const busy = await newStore();
    const accounts = ['N', ...Array.from({ length: lookups.MOST_HITS }, (_, n) => `N${n}`)];
    await replay(busy, flowFile(accounts.map((account, n) => order(n, `o${n}`, 'buy', 1, '1.00', { account }))));
    const found = await search(busy, 'n');
    expect(found).toHaveLength(lookups.MOST_HITS);
    expect(found[0]).toMatchObject({ name: 'N', exact: true, cutShort: true });
    expect((await search(busy, 'n9')).map(({ cutShort }) => cutShort)).toEqual(Array(11).fill(false));
  });
});

describe("an order's life", () => {
  it('follows a GTC order across days, from any of them, and not into the next use of its id', async () => {
    const found = await life('XYZ/2006-03-03/G1');
    expect(found).toMatchObject({ ref: 'XYZ/2006-03-01/G1', outcome: '25 filled and 5 cancelled.', left: 0 });
    expect(told(found)).toEqual([
      `Sent: Order from BRK to buy 30 of ${CALL} at 1.05 [30]`,
      'Accepted [30]',
      'Put on the book [30]',
      'Bought 10 at 1.05 from OTHER (S1) [20]',
      'Cancelled in part [15]',
      'Bought 4 at 1.10 from BRK (A1), through response R2 [11]',
      'Bought 11 at 1.05 from OTHER (S1) [0]',
    ]);
    expect(found.steps[3]).toMatchObject({ counterparty: 'OTHER', rule: expect.stringMatching(/^6\.45/) });
    expect(await life('XYZ/2006-03-06/G1')).toMatchObject({ outcome: '1 filled.', terms: { firm: 'OTHER' } });
  });

  it('keeps a rejected twin apart, and gives the reason in words', async () => {
    const [twin, ...more] = (await life('XYZ/2006-03-01/G1')).others;
    expect(more).toEqual([]);
    expect(await life('XYZ/2006-03-01/G1', twin!.message)).toMatchObject({
      outcome: 'It was rejected. The id is already in use.',
      filled: 0,
      steps: [{}, { what: 'Rejected. The id is already in use' }],
    });
    expect((await life('XYZ/2006-03-01/NO')).outcome).toMatch(/The exchange refused it: over the .*limit/);
  });

  it('tells of auctions, responses, routing and legs', async () => {
    expect(told(await life('XYZ/2006-03-01/A1')).slice(2)).toEqual([
      'Its AIM auction began [20]',
      'Its auction ended after 4.000 s: Timer ran out [20]',
      'Bought 8 at 1.12 from MMA (R1) [12]',
      'Bought 12 at 1.14 from INI (contra order) [0]',
    ]);
    expect(told(await life('XYZ/2006-03-01/R1'))).toEqual([
      `Sent: Response from MMA for 5 of ${CALL} at 1.13 [5]`,
      `Sent again: Response from MMA for 8 of ${CALL} at 1.12 [8]`,
      'Sold 8 at 1.12 to INI (A1) [0]',
    ]);
    expect(told(await life('XYZ/2006-03-01/PAR')).slice(2)).toEqual([
      'Routed to the floor (PAR) [9]',
      'Bought 4 at 1.00 from the floor [5]',
      'Lapsed at the end of 2006-03-01 [0]',
    ]);
    expect(await life('XYZ/2006-03-01/C1')).toMatchObject({
      outcome: '3 filled.',
      terms: { series: [CALL, HIGH_CALL] },
    });
  });

  it('shows what a record took back, and what it leaves untold', async () => {
    expect(await life('ZED/2006-03-01/z')).toMatchObject({
      source: 'record',
      outcome: '19 filled and 15 taken back by the exchange. The record does not say what became of the other 6.',
    });
    expect(told(await life('ZED/2006-03-01/z')).slice(-4)).toEqual([
      'Bought 4 at 1.12 from FLOORCO (unseen) [6]',
      'The exchange broke the trade of 10 at 1.14 [6]',
      'The exchange corrected the trade of 20 at 1.13 [6]',
      'As corrected: Bought 15 at 1.10 from MMA (quote) [6]',
    ]);
    expect(await life('ZED/2006-03-01/unseen')).toMatchObject({ terms: null, filled: 4, left: null });
    expect(await readTrade(store, namedIn('ZED/2006-03-01/t2')!)).toMatchObject([
      { qty: 20, standing: 'corrected', sellKind: 'quote', sellOrder: null },
      { qty: 15, price: '1.10', standing: 'stands', buyOrder: 'ZED/2006-03-01/z' },
    ]);
  });
});

describe('a list', () => {
  const fills = async (whose) => (await items(listTrades(store, whose, ALL))).map((one) => `${one.side} ${one.qty}`);

  it("gives an account its own trades, and not those of another's order with the same id", async () => {
    expect(await fills({ account: 'Acct-1' })).toEqual(['buy 11', 'buy 4', 'buy 10', 'buy 12', 'buy 8']);
    expect(await fills({ account: 'Acct-1', from: '2006-03-03' })).toEqual(['buy 11']);
    expect(await fills({ account: 'Acct-1', firm: 'ini' })).toEqual(['buy 12', 'buy 8']);
    expect(await fills({ account: 'twin' })).toEqual(['buy 1']);
    expect(await fills({ account: 'HOUSE' })).toEqual(['sell 12']);
    expect(await fills({ account: 'ZED-7' })).toEqual(['buy 4', 'buy 15']);
    expect(await items(listOrders(store, { account: 'HOUSE' }, ALL))).toMatchObject([{ asContra: true, qty: 20 }]);
    await expect(fills({ account: 'acct-1' })).rejects.toThrow('could be "ACCT-1" and "Acct-1"');
  });

  it('adds an account up, and says so if it covers only its last days', async () => {
    expect(await readAccount(store, { account: 'Acct-1' })).toMatchObject({
      ...{ firms: ['BRK', 'INI'], orders: 2, trades: 5, bought: 45, sold: 0, paid: '4909.00', cutShort: false },
    });
    expect(await readAccount(store, { account: 'TWIN' }, 1)).toMatchObject({
      ...{ firstDay: '2006-03-01', from: '2006-03-06', cutShort: true, orders: 1 },
    });
  });

  it.each<[string, any, any]>([
    ["a firm's orders", listOrders, { firm: 'other' }],
    ["a firm's trades", listTrades, { firm: 'INI' }],
    ["a series' orders", listOrders, { series: 'XYZ 03/18/06 50 C' }],
    ["a series' trades", listTrades, { series: CALL }],
    ["an account's orders", listOrders, { account: 'TWIN' }],
    ["an account's trades", listTrades, { account: 'Acct-1' }],
    ['auctions', listAuctions, {}],
  ])('counts %s, and gives each once from slice to slice', async (_, list, whose) => {
    const [whole, seen] = [await items(list(store, whose, ALL)), [] as any[]];
    for (let after = null; after !== undefined;) {
      const { rows, total } = await list(store, whose, { limit: 2, after });
      expect(total).toBe(whole.length);
      seen.push(...rows.map(({ item }) => item));
      after = rows[1]?.place;
    }
    expect(seen).toEqual(whole);
    expect(whole.length).toBeGreaterThan(2);
  });

  it('agrees with the SQL views', async () => {
    const count = async (query) => (await store.dataSource.query(`SELECT count(*) AS n FROM analysis.${query}`))[0].n;
    expect(await readFirm(store, 'ini')).toMatchObject({
      ...{ name: 'INI', group: 'Big Bank', source: 'mixed' },
      orders: await count("orders WHERE firm = 'INI'"),
      trades: await count("trades WHERE 'INI' IN (buy_firm, sell_firm)"),
    });
    expect(await readSeries(store, CALL)).toMatchObject({
      orders: await count(`orders WHERE series = '${CALL}'`),
      trades: await count(`trades WHERE series = '${CALL}'`),
    });
  });

  it('names a simulated trade so that a rerun leaves the name good', async () => {
    const own = await newStore();
    await replay(own, flowFile([...market(), order(9000, 'b', 'buy', 1, '1.15')]));
    const [before] = await items(listTrades(own, { firm: 'BRK' }, ALL));
    await replay(own, flowFile([away(5, '0.90', '1.30'), order(10, 'early', 'buy', 1, '0.50')]));
    expect(await hits(before.ref.toLowerCase(), own)).toEqual([`trade ${before.ref}`]);
    expect(await readTrade(own, namedIn(before.ref)!)).toMatchObject([{ qty: 1, buyOrder: 'XYZ/2006-03-01/b' }]);
  });
});

describe('a group', () => {
  const auctions = async (wanted) => (await items(listAuctions(store, wanted, ALL))).map(({ ref }) => ref);

  it('has the auctions of the firms that were then in it, by its name in any case', async () => {
    expect(await auctions({ group: 'big bank' })).toEqual(['ZED/2006-03-01/z', 'XYZ/2006-03-01/A1']);
    expect(await auctions({ firm: 'OTHER BANK' })).toEqual(['XYZ/2006-03-02/A1']);
    expect(await auctions({ firm: 'brk' })).toEqual(['XYZ/2006-03-02/A1']);
    expect(await auctions({ firm: 'nobody' })).toEqual([]);
  });

  it('lists its firms', async () => {
    expect(await listAffiliations(store, { group: 'BIG BANK' })).toMatchObject([
      { firm: 'BRK', group: 'Big Bank', until: expect.stringMatching(/^2006-03-02/) },
      { firm: 'INI', until: null },
    ]);
    expect(await listGroups(store)).toContainEqual({ name: 'OTHER', firms: ['OTHER'] });
    expect(await profileGroup(store, 'big bank', '2006-03')).toMatchObject({
      group: 'Big Bank',
      firms: ['BRK', 'INI'],
    });
  });

  it("is named when a firm's name is given for it", async () => {
    const said = '"BRK" is a firm, not a group. It is in the group "Other Bank", and was in "Big Bank" before.';
    await expect(profileGroup(store, 'BRK', '2006-03')).rejects.toThrow(said);
    await expect(listAffiliations(store, { group: 'brk' })).rejects.toThrow(said);
    await expect(auctions({ group: 'BRK' })).rejects.toThrow(said);
  });
});

it("searches an open live day, by a member's own id too", async () => {
  const live = await newStore();
  const desk = startDesk(live);
  await desk.feed(market(), maker('MMD'));
  await desk.sendAs('MEM', order(0, 'mine', 'buy', 400, '1.15', { account: 'LIVE-1' }));
  const [day] = (await live.journal.changes()).liveDays;
  const following = followDay(live, day, quiet);
  await until(async () => (await hits('MINE', live)).length > 0);
  expect(await hits('mem:mine', live)).toEqual(['order XYZ/2006-03-06/MEM:mine']);
  expect(await hits('other:mine', live)).toEqual([]);
  expect((await life('XYZ/2006-03-06/MEM:mine', undefined, live)).outcome).toBe(
    '300 filled. 100 had not traded so far; trading on 2006-03-06 is still open.',
  );
  expect(await readAccount(live, { account: 'live-1' })).toMatchObject({ orders: 1, bought: 300 });
  expect(await readFirm(live, 'mem')).toMatchObject({ orders: 1, trades: 3 });
  desk.clocks.pass(86_400_000);
  await desk.feed(market());
  await following;
});

it('searches a restored backup', async () => {
  const url = await newDatabase();
  const text = (await Readable.from(store.backup(quiet)).toArray()).join('');
  await restoreBackup(url, Readable.from(text.split('\n')), quiet);
  expect(await readFirm(await newStore(url), 'INI')).toEqual(await readFirm(store, 'INI'));
});
