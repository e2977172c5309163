import { gaming, scenes } from '#test/conduct';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { findAuction, tellStory } from '#explain';
import { listFlags, noticesFor } from '#surveillance';
import { SyntheticMonth } from '#synthetic';
import { actor, closeStores, newStore, replay, sql } from '#test/database';
import { fixture, fixtureText, flowFile, parseLines, scratchFile } from '#test/files';
import { aim, at, market, order, settings, time } from '#test/flows';
import { expectSameWithoutDatabase } from '#test/library';
import { auctionRow, bustRow, recorded, tradeRow } from '#test/record';
import {
  drill,
  figuresNamed,
  findAmendment,
  itemFigures,
  readPilotReport,
  renderWorkbook,
  reportTables,
  signReport,
} from './index.js';

afterAll(closeStores);

const { items: EXPECTED } = JSON.parse(fixtureText('record/exchange.report.json.gz'));
const ROWS = parseLines(fixtureText('record/exchange.jsonl.gz'));

async function counted(...paths) {
  const store = await newStore();
  await replay(store, ...paths);
  return { store, report: (await readPilotReport(store, '2006-03')) as any };
}

const reportOf = async (rows) => (await counted(flowFile(rows))).report;

describe('the record of an exchange that does not follow the rules', () => {
  let whole, tables;
  beforeAll(async () => {
    [whole, tables] = [await counted(fixture('record/exchange.jsonl.gz')), await counted(fixture('record/tables'))];
  });

  it('gives the items that a separate count of it gives', () => {
    expect(whole.report).toMatchObject({
      items: EXPECTED,
      basis: { source: 'record', record: { auctions: 786, nbboRebuilt: 2, brokenTrades: 13, correctedTrades: 11 } },
    });
    expect(whole.report.basis.warnings).toEqual([
      expect.stringContaining('No data for 19 weekdays'),
      expect.stringMatching(/^Of 786 recorded auctions, \d+ followed the rules, \d+ did not/),
    ]);
  });

  it('is counted the same with no database', () =>
    expectSameWithoutDatabase([fixture('record/tables')], tables.report));

  it('gives them from bare tables too, but for the orders sent, and says why', async () => {
    const absent = { denominator: null, percent: null, absent: expect.stringContaining('orders sent is not known') };
    expect(tables.report.items).toMatchObject({
      ...EXPECTED,
      2: { ...EXPECTED[2], ...absent },
      9: { ...EXPECTED[9], ...absent },
    });
    expect(tables.report.competition.small).toEqual({ auctions: null, averageResponders: null, rows: [] });
    await expect(drill(tables.store, tables.report, figuresNamed(tables.report, '2/percent')[0]!)).rejects.toThrow(
      'not known',
    );
    expect(await noticesFor(tables.store, ['2006-03'])).toContainEqual(
      expect.stringContaining('auctions and no orders'),
    );
  });

  it('gives the same with quotes lost, responses late, and other settings', async () => {
    const later = (ts) => time.format(time.parse(ts) + 50_000);
    let quotes = 0;
    const rows = ROWS.filter(({ type }) => type !== 'quote' || ++quotes % 100 !== 0).map((row) => {
      if (row.type === 'class') return { ...row, algorithm: 'price_time', aim: false, aimMinQuoters: 9, aimMaxSize: 2 };
      return row.type === 'response' ? { ...row, ts: later(row.ts) } : row;
    });
    expect((await reportOf(rows)).items).toEqual(whole.report.items);
  });

  it('has every figure as the sum of the rows behind it, without the busted trades', async () => {
    for (const { store, report } of [whole, tables]) {
      const figures = itemFigures(report).filter(
        ({ path, value }) => value !== null && (report === whole.report || Number(path[0]) < 10),
      );
      expect(figures.length).toBeGreaterThan(40);
      for (const figure of figures)
        expect(await drill(store, report, figure)).toMatchObject({
          figure: figure.name,
          agrees: true,
          source: 'record',
        });
      expect(
        await sql(store.url, 'SELECT count(*)::int, sum(qty)::int, source FROM analysis.trades GROUP BY 3'),
      ).toEqual([{ count: EXPECTED[3].denominator, sum: EXPECTED[5].denominator, source: 'record' }]);
    }
  });

  it("explains an auction from the record, with its order's message or without", async () => {
    const [full, bare] = await Promise.all(
      [whole, tables].map(async ({ store }) => tellStory(store, await findAuction(store, 'A81'))),
    );
    for (const story of [full!, bare!]) {
      expect(story).toMatchObject({ source: 'record', firm: 'MM1', qty: 55, elapsedMs: 467, endedBy: 'MM4' });
      expect(story.fills.reduce((sum, { qty }) => sum + qty, 0)).toBe(55);
      expect(story.fills[0]!.what).toMatch(/as recorded \(message \d+:\d+\)$/);
    }
    expect(full!.moments.find(({ endedIt }) => endedIt)).toMatchObject({
      firm: 'MM4',
      elapsedMs: 467,
      kind: 'response',
    });
    expect(bare!.moments.map(({ kind, elapsedMs }) => [kind, elapsedMs])).toEqual([
      ['start', 0],
      ['timer', 467],
    ]);
  });
});

it('gives a synthetic month the same items and flags whether it is recorded or simulated', async () => {
  const [simulated, fromRecord] = await Promise.all(
    [false, true].map(async (record) => {
      const plant = { early_termination: 40, self_termination: 40, exposure_violation: 6, solicited_market_maker: 4 };
      const lines = [
        ...new SyntheticMonth({ month: '2006-03', seed: 2, messages: 20_000, plant, record }, time).lines(),
      ];
      const { store, report } = await counted(scratchFile('month.jsonl', lines.join('\n')));
      return { report, flags: await listFlags(store, {}) };
    }),
  );
  const gist = ({ report, flags }) => [
    report.items,
    report.otherReadings,
    report.competition,
    report.terminations,
    flags.map(({ id, evidence }) => [id, evidence.instanceCount, evidence.harm]),
  ];
  expect(gist(fromRecord!)).toEqual(gist(simulated!));
  expect(simulated!.flags.length).toBeGreaterThan(2);
  expect([simulated!, fromRecord!].map(({ report, flags }) => [report.basis.source, flags[0]!.source])).toEqual([
    ['simulation', 'simulation'],
    ['record', 'record'],
  ]);
});

const agency = aim(10, 'A', 'buy', 20, { stopPrice: '1.14' });
const filled = (more = {}) => tradeRow(900, 'T', 'A', 'contra:A', 20, '1.14', { auction: 'A', ...more });
const lock = { reason: 'quote_lock', endedBy: 'MMA', lockedAt: 'bid' };

it.each<[string, any[], string[], RegExp]>([
  [
    'its auctions',
    [agency, filled()],
    ['1/count', '8/count', '14/count', '15/500/count', '24/count'],
    /none is recorded/,
  ],
  [
    'its trades',
    [agency, auctionRow(10, 'A', 900)],
    ['3/denominator', '4/numerator', '11/trades', '24/averageImprovement'],
    /no trade is recorded/,
  ],
  [
    "the order's terms",
    [auctionRow(10, 'A', 900), filled()],
    ['1/count', '8/count', '3/numerator', '25/numerator'],
    /size is not known/,
  ],
  [
    'any NBBO',
    [agency, auctionRow(10, 'A', 900, { nationalBid: null, nationalAsk: null }), filled()],
    ['24/averageImprovement', '25/singlePriceImprovement'],
    /NBBO at the start/,
  ],
  [
    'who ended it',
    [agency, auctionRow(10, 'A', 900, { reason: 'same_side_order' }), filled()],
    ['14/affiliated'],
    /who ended it/,
  ],
  [
    'where it locked',
    [agency, auctionRow(10, 'A', 900, { ...lock, lockedAt: null }), filled()],
    ['21/atBid', '21/atOffer'],
    /lockedAt/,
  ],
  [
    'who traded',
    [agency, auctionRow(10, 'A', 900), filled({ sell: 'stranger' })],
    ['13/0.15/small/customers'],
    /who traded/,
  ],
])('a record without %s has null figures, and not zeros', async (_, rows, names, reason) => {
  const report = await reportOf(recorded(rows));
  expect(names.map((name) => [name, figuresNamed(report, name)[0]!.value])).toEqual(names.map((name) => [name, null]));
  expect(report.items[parseInt(names[0]!)].absent).toMatch(reason);
  expect(report.basis.warnings.join()).toMatch(reason);
  expect(JSON.stringify(reportTables(report).basis.find(({ name }) => name === 'Missing figures'))).toMatch(reason);
  expect((await renderWorkbook(report)).length).toBeGreaterThan(0);
});

it('counts another mechanism apart, keeps an unknown reason, and tells of rows that do not fit', async () => {
  const { items, terminations, basis } = await reportOf(
    recorded(
      [agency, auctionRow(10, 'A', 900, { reason: 'Trading Halt' }), filled(), auctionRow(20, 'A', 800)],
      [order(30, 'Q', 'buy', 1000, '1.10'), auctionRow(30, 'Q', 30, { mechanism: 'QCC' })],
      [tradeRow(30, 'T2', 'Q', 'contra:Q', 1000, '1.10', { auction: 'Q' }), bustRow(at(0, 2), 'nothing')],
    ),
  );
  expect([items[1].count, items[8].count, items[5].denominator, items[6].denominator]).toEqual([1, 0, 1020, 20]);
  expect(basis.record.otherMechanisms).toEqual([{ mechanism: 'qcc', auctions: 1 }]);
  expect(terminations.aim.reasons.at(-1)).toMatchObject({ reason: 'trading_halt', count: 1, percent: '100.00' });
  expect(basis.gaps.filter(({ kind }) => kind === 'record').map(({ detail }) => detail)).toEqual([
    expect.stringMatching(/^1 recorded auction left out/),
    expect.stringMatching(/^1 bust not applied/),
  ]);
});

it('names the class-days of a mixed month, and the setting that leaves recorded auctions unused', async () => {
  const onDay2 = (row) => JSON.parse(JSON.stringify(row).replaceAll('03-01', '03-02'));
  const day = [agency, auctionRow(10, 'A', 900), filled()];
  const { basis, items } = await reportOf([
    ...market(),
    ...day,
    ...[settings({ source: 'record' }), ...day].map(onDay2),
  ]);
  expect(basis).toMatchObject({
    source: 'mixed',
    classDays: { record: ['XYZ/2006-03-02'], simulation: ['XYZ/2006-03-01'] },
  });
  expect(basis.warnings).toContainEqual(
    expect.stringMatching(/1 recorded auction in XYZ .* setting source is simulation/),
  );
  expect(items[1].count).toBe(2);
});

it('a bust in the next month puts a signed month out of date, and is no trading day of its own', async () => {
  const { store } = await counted(flowFile(recorded(agency, auctionRow(10, 'A', 900), filled())));
  await signReport(store, { month: '2006-03', actor, reason: 'a trial' });
  await replay(store, flowFile([bustRow('2006-04-03T10:00:00', 'T', { price: '1.12', qty: 15 })], 'busts.jsonl'));
  expect(await readPilotReport(store, '2006-03')).toMatchObject({
    signOff: { state: 'out_of_date' },
    items: { 6: { numerator: 15 } },
  });
  expect(await findAmendment(store, '2006-03')).toMatchObject({
    causes: [{ what: expect.stringContaining('busts.jsonl'), classDays: ['XYZ 2006-03-01'] }],
  });
  expect(await store.months.withData()).toEqual(['2006-03']);
  expect((await tellStory(store, await findAuction(store, 'A'))).notes.at(-1)).toMatch(
    /Trade T, for 20 at 1.14, was corrected on 2006-04-03/,
  );
});

it('a flag gives no harm for auctions that have no known improvement', async () => {
  const ending = { nationalBid: null, nationalAsk: null, reason: 'same_side_order', endedBy: 'BAD' };
  const gamed = scenes(20, (ms, n) => [...gaming('BAD')(ms, n), auctionRow(ms, `a${n}`, ms + 400, ending)]);
  const { store } = await counted(flowFile(recorded(order(1, 'first', 'buy', 1, '0.05'), gamed)));
  expect((await listFlags(store, {}))[0]!.evidence).toMatchObject({
    instanceCount: 20,
    harm: { measure: 'not measured', method: expect.stringContaining('improvement of these auctions is not known') },
  });
});
