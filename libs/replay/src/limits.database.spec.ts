import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { Exchange } from '#engine';
import { findAuction, tellStory } from '#explain';
import { readChange, renderFindings, runTrial, whatIf } from '#reconcile';
import { drill, figuresNamed, readPilotReport, renderWorkbook } from '#report';
import { listFlags } from '#surveillance';
import { Recorder } from '#synthetic';
import { actor, catchUp, closeStores, newStore, quiet, replay, sql } from '#test/database';
import { edgeFlow } from '#test/edge-flow';
import { flowFile } from '#test/files';
import { aim, ofType, quote, response, runMessages, time, toMessages } from '#test/flows';
import { auctionRow, inClass, recorded, tradeRow } from '#test/record';
import fc from '#test/seeded';
import { requestRerun } from './index.js';

const MONTH = '2006-03';
const flows = fc
  .sample(edgeFlow, Number(process.env.FUZZ_RUNS ?? 24))
  .map((rows, n) =>
    inClass(`E${n.toString(26).replace(/./g, (digit) => (parseInt(digit, 26) + 10).toString(36))}`.toUpperCase(), rows),
  );
const events = flows.flatMap((rows) => runMessages(toMessages(rows)).events);

const key = (event) => `${event.class} ${event.auction}`;
const timed = new Set(events.filter(({ type, reason }) => type === 'auction_ended' && reason === 'timer').map(key));
const isTimedAim = (start) => start.mechanism === 'aim' && timed.has(key(start));

/** Worked out here in big integers, from the engine's trades alone. */
function improvementOf(isAmong) {
  const chosen = ofType(events, 'auction_started').filter(isAmong);
  const starts = new Map<string, any>(chosen.map((start) => [key(start), start]));
  let [cents, contracts] = [0n, 0n];
  for (const trade of ofType(events, 'trade')) {
    const start = starts.get(key(trade));
    if (!start || trade[start.side] !== start.auction) continue;
    const [bid, ask] = [start.nationalBid ?? start.stop, start.nationalAsk ?? start.stop];
    const gain = start.side === 'buy' ? ask - trade.price : trade.price - bid;
    [cents, contracts] = [cents + BigInt(gain) * BigInt(trade.qty), contracts + BigInt(trade.qty)];
  }
  const average = String((cents * 200n + contracts) / (contracts * 2n)).replace(/\d{4}$/, '.$&');
  return { cents, average };
}

/** The same rows with the exchange's own record beside them. A record can state no stop that is past the limit. */
function withRecord(rows) {
  const recorder = new Recorder(time);
  let cause;
  const refused = new Set();
  const emit = (event) => (event.type === 'rejected' ? refused.add(cause.line) : recorder.note(event, cause));
  const exchange = new Exchange({ time, emit });
  for (cause of toMessages(rows)) exchange.accept(cause);
  cause = null;
  exchange.closeDay();
  const record = recorder.take().map((line) => JSON.parse(line));
  for (const row of record) if (Math.abs(row.stopPrice) > 1e6) delete row.stopPrice;
  const requests = rows.map((row, index) => (refused.has(index + 1) ? { ...row, refused: true } : row));
  return [{ ...rows[0], source: 'record' }, ...requests.slice(1), ...record];
}

afterAll(closeStores);

it('the flows pass what a number and an integer column can hold', () => {
  expect(improvementOf(isTimedAim).cents).toBeGreaterThan(2n ** 53n);
  expect(ofType(events, 'complex_trade').some(({ price }) => Math.abs(price) > 2 ** 31)).toBe(true);
  expect(ofType(events, 'auction_started').some(({ stop }) => Math.abs(stop) > 2 ** 31)).toBe(true);
});

describe.each([
  ['simulation', (rows) => rows],
  ['record', withRecord],
])("flows from the limits' edges, as a %s", (source, rowsOf) => {
  let store, report;
  beforeAll(async () => {
    store = await newStore();
    await replay(store, flowFile(flows.flatMap(rowsOf)));
    report = await readPilotReport(store, MONTH);
  });

  it('give the exact figure, and its rows add up to it', async () => {
    const { cents, average } = improvementOf(isTimedAim);
    expect(report.items[24].averageImprovement).toBe(average);
    const [figure] = figuresNamed(report, '24/averageImprovement');
    expect(await drill(store, report, figure!)).toMatchObject({ adds: String(cents), agrees: true });
    for (const one of ['3', '5', '6', '23', '25'].flatMap((item) => figuresNamed(report, item)))
      if (one.value !== null) expect(await drill(store, report, one)).toMatchObject({ agrees: true });
  });

  it('give the exact premium', async () => {
    const aims = ofType(events, 'auction_started').filter(({ mechanism }) => mechanism === 'aim');
    const premium = aims.reduce((sum, { qty, stop }) => sum + BigInt(qty) * BigInt(stop), 0n);
    const [flag] = await listFlags(store, { pattern: 'not_bona_fide' });
    expect(flag!.evidence.premium).toBe(`${premium}.00`);
  });

  it('are stored whole, and can be explained and written out', async () => {
    const stops = await sql(
      store.url,
      "SELECT * FROM analysis.auctions WHERE mechanism = 'coa' ORDER BY abs(stop) DESC",
    );
    const widest = stops.find(({ stop }) => stop !== null);
    if (source === 'simulation') {
      const cents = Math.max(...ofType(events, 'auction_started').map(({ stop }) => Math.abs(stop)));
      expect(widest.stop.replace(/\D/g, '')).toBe(String(cents));
    }
    const story = await tellStory(store, await findAuction(store, `${widest.class}/2006-03-01/${widest.auction}`));
    expect(JSON.stringify(story)).toContain(widest.stop);
    for (const workbook of [await renderWorkbook(report), await renderFindings(store, MONTH)])
      expect(String(workbook.subarray(0, 2))).toBe('PK');

    await requestRerun(store, MONTH, 'to read every event back', actor, quiet, true);
    await catchUp(store);
    expect((await readPilotReport(store, MONTH)).basis.fingerprint).toBe(report.basis.fingerprint);
    expect((await store.verify(null, quiet)).damage).toEqual([]);
  });

  if (source === 'simulation') {
    it("give a what-if's exact takings", async () => {
      let last: any = Promise.resolve();
      const run = (job) => (last = last.then(() => runTrial(store, job, quiet)));
      const { firms } = await whatIf(store, MONTH, readChange({ aim: 'false' }), run, quiet);
      const { cents } = improvementOf(({ mechanism }) => mechanism !== 'coa');
      expect(firms.find(({ firm }) => firm === 'BRK')!.real.improvementReceived).toBe(String(cents));
    });
  }
});

it("a customer's loss is exact to the cent at the largest size and price", async () => {
  const store = await newStore();
  const rows = recorded(
    { ts: '2006-03-01T09:00:00', type: 'class', class: 'XYZ', aimMinQuoters: 1, tick: 'penny' },
    quote(1, 'MMA', '0.01', '1000000'),
    aim(10, 'a', 'buy', 9_999_999, { stopPrice: '999999.99' }),
    response(500, 'r', 'a', 'MMA', '0.02', 9_999_999),
    auctionRow(10, 'a', 4010, { nationalBid: '0.01', nationalAsk: '1000000' }),
    tradeRow(4010, 'T1', 'a', 'contra:a', 9_999_999, '999999.99', { auction: 'a' }),
  );
  await replay(store, flowFile(rows));
  const [{ finding }] = await sql(store.url, 'SELECT finding FROM auction_findings');
  expect(finding.losses[0].cents).toBe(String(9_999_999n * 99_999_997n * 100n));
});

it('an auction whose recorded trades pass any order is named, and its figures are withheld', async () => {
  const store = await newStore();
  const trades = Array.from({ length: 300 }, (_, n) =>
    tradeRow(4010, `T${n}`, 'a', 'contra:a', 1e7, '0.05', { auction: 'a' }),
  );
  const start = auctionRow(10, 'a', 4010, { nationalAsk: '1000000' });
  await replay(store, flowFile(recorded(aim(10, 'a', 'buy', 1e7, { stopPrice: '0.05' }), start, trades)));
  const { items, basis } = await readPilotReport(store, MONTH);
  expect([items[8].count, items[6].denominator, items[24].averageImprovement]).toEqual([1, null, null]);
  expect(basis.gaps.map(({ detail }) => detail)).toContain(
    '1 auction whose trades add up to more than any order can be for',
  );
});
