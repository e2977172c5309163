import { afterEach, describe, expect, it } from '@jest/globals';
import { sumOf } from '#base';
import { followDay } from '#live';
import { betterFor, parsePrice, presentMessage } from '#market';
import { honestRecord } from '#test/audit';
import { closeStores, newStore, quiet, replay, sql, withdraw } from '#test/database';
import { startDesk, stopDesks } from '#test/desk';
import { flowFile } from '#test/files';
import { aim, at, CALL, cancel, HIGH_CALL, market, order, quote, response, settings, spread, time } from '#test/flows';
import { randomFlow } from '#test/random-flow';
import { auctionRow, bustRow, inClass, recorded, tradeRow } from '#test/record';
import fc from '#test/seeded';
import { until } from '#test/until';
import { findAuction, tellStory } from './index.js';

afterEach(async () => {
  await stopDesks();
  await closeStores();
});

const tell = async (store, name) => tellStory(store, await findAuction(store, name));
const whatOf = (story, kind) => story.moments.filter((one) => one.kind === kind).map(({ what }) => what);
const size = (parts: readonly any[]) => sumOf(parts, ({ qty }) => qty);

async function storyOf(rows, id = 'a') {
  const store = await newStore();
  await replay(store, flowFile(rows));
  return tell(store, id);
}

const LEGS = [...market(), quote(1, 'MMA', '0.40', '0.50', 100, HIGH_CALL)];
const REVERSED = `-1 ${CALL} +1 ${HIGH_CALL}`;

describe('a simulation', () => {
  it('tells a partial cancel from a whole one, and has words for every code', async () => {
    const story = await storyOf([
      ...market(),
      aim(1000, 'a', 'buy', 50, { stopPrice: '1.10' }),
      response(1100, 'r', 'a', 'MMA', '1.10', 50),
      response(1150, 'x', 'a', 'OUT', '1.10', 50),
      order(1160, 'b', 'buy', 9, '0.50', { origin: 'broker_dealer' }),
      aim(1170, 'a2', 'buy', 50, { stopPrice: '1.10' }),
      cancel(1200, 'r', { qty: 20 }),
      cancel(1300, 'b', { qty: 4 }),
      cancel(1400, 'b'),
    ]);
    expect(story.moments.filter(({ kind }) => kind === 'cancel').map(({ firm, what }) => [firm, what])).toEqual([
      ['MMA', 'Cancel 20 of r; cancelled 20, leaving 30'],
      ['BRK', 'Cancel 4 of b; cancelled 4, leaving 5'],
      ['BRK', 'Cancel b; cancelled 5, leaving none'],
    ]);
    expect(whatOf(story, 'response')[1]).toMatch(/rejected: the firm may not respond to this auction$/);
    expect(story.moments.map(({ what }) => what).join()).not.toContain('_');
  });

  it('follows the unfilled part to the end of the day', async () => {
    const story = await storyOf([
      settings({ hal: true }),
      ...market(),
      order(1000, 'a', 'buy', 3, '1.05'),
      order(3_600_000, 'late', 'sell', 1, '1.05', { firm: 'END' }),
    ]);
    expect(story.told.rest).toBe(
      "None of the order's 3 traded in the auction. The rest: 3 booked at 1.05. Later: 1 traded at 1.05 with late (END); 2 lapsed at the end of the day.",
    );
  });

  it("gives a COA's firms, its legs' market, its normal form and the order that joined it", async () => {
    const story = await storyOf([
      settings({ coa: true }),
      ...LEGS,
      spread(1000, 'a', 'buy', 3, '-0.55', { legs: REVERSED, coa: true }),
      spread(1100, 'j', 'sell', 4, '0.55', { firm: 'TWO', coa: true }),
      response(1200, 'r', 'a', 'MMB', '0.60', 5, { series: undefined, class: 'XYZ' }),
    ]);
    expect(story).toMatchObject({ side: 'sell', stop: '0.55', stopName: 'Starting price' });
    expect(story.normalForm).toContain(
      `BRK sent an order to buy 3 of ${REVERSED} at -0.55, which is the same as one to sell`,
    );
    expect(story.moments.find(({ kind }) => kind === 'start')).toMatchObject({
      price: '0.55',
      what: expect.stringMatching(/^Order a to sell 3 at 0.55 \(sent with its legs reversed, to buy at -0.55\)/),
    });
    expect(story.told.market).toContain('The legs: bid 0.50, offer 0.75');
    expect(story.fills.map(({ qty, buyFirm, sellFirm }) => [qty, buyFirm, sellFirm])).toEqual([
      [3, 'MMB', 'BRK'],
      [2, 'MMB', 'TWO'],
    ]);
    expect(whatOf(story, 'order')).toEqual([expect.stringMatching(/joined the auction$/)]);
    expect(story.joined).toMatchObject([{ id: 'j', inAuction: 2, rest: [{ kind: 'booked', qty: 2 }] }]);
    expect(story.told.result).toContain('better than the starting price');
  });
});

describe("an exchange's record", () => {
  it('says what a bust took back, and what the record leaves untold', async () => {
    const story = await storyOf(
      recorded(
        aim(10, 'a', 'buy', 40, { stopPrice: '1.14' }),
        auctionRow(10, 'a', 4010),
        response(500, 'r', 'a', 'MMA', '1.10', 30),
        cancel(600, 'r', { qty: 20 }),
        tradeRow(4010, 'T1', 'a', 'contra:a', 25, '1.14', { auction: 'a' }),
        tradeRow(4010, 'T2', 'a', 'r', 10, '1.10', { auction: 'a' }),
        bustRow(at(60_000), 'T2'),
      ),
    );
    expect(whatOf(story, 'cancel')).toEqual(['Cancel 20 of r; cancelled 20, leaving 10']);
    expect(story.fate).toMatchObject({
      inAuction: 25,
      rest: [
        { kind: 'broken', qty: 10 },
        { kind: 'unknown', qty: 5 },
      ],
    });
  });

  it("counts a strategy's units from its legs, and tells the trade of an order on its side", async () => {
    const legs = (ms, id, qty, more = {}) => [
      tradeRow(ms, `${id}1`, id, 'quote:MMA', qty, '1.15', more),
      tradeRow(ms, `${id}2`, 'quote:MMA', id, qty, '0.40', { series: HIGH_CALL, ...more }),
    ];
    const story = await storyOf(
      recorded(
        spread(1000, 'a', 'buy', 3, '0.75', { coa: true }),
        auctionRow(1000, 'a', 3000, {
          mechanism: 'coa',
          series: undefined,
          class: 'XYZ',
          nationalBid: undefined,
          nationalAsk: undefined,
        }),
        spread(1100, 'j', 'buy', 2, '0.75', { firm: 'TWO', coa: true }),
        legs(3000, 'a', 1, { auction: 'a' }),
        legs(3000, 'j', 2),
      ),
    );
    expect(story.fate).toMatchObject({ inAuction: 1, rest: [{ kind: 'booked', qty: 2 }] });
    expect(story.joined[0]!.what).toContain(
      `2 traded (bought 2 of ${CALL} at 1.15 from MMA's quote; sold 2 of ${HIGH_CALL} at 0.40 to MMA's quote)`,
    );
  });
});

it('accounts for the whole of every order in random flows, simulated or recorded', async () => {
  const flows = fc.sample(randomFlow(), Number(process.env.FUZZ_RUNS ?? 6));
  const store = await newStore();
  const rows = flows.flatMap((messages, n) => [
    ...inClass(
      `S${n}`,
      messages.map((one) => presentMessage(one, time)),
    ),
    ...inClass(`R${n}`, [settings({ source: 'record' }), ...honestRecord(messages).slice(1)]),
  ]);
  await replay(store, flowFile(rows));
  const auctions = await sql(
    store.url,
    `SELECT class || '/' || trading_day || '/' || auction AS ref FROM analysis.auctions WHERE class LIKE 'S%'`,
  );
  const seen = new Set<string>();
  for (const { ref } of auctions) {
    const [story, record] = [await tell(store, ref), await tell(store, ref.replace('S', 'R'))];
    const { fate, joined, fills, side, moments } = story;
    for (const { id, qty, before, inAuction, rest, later } of [fate, ...joined]) {
      const own = fills.filter(({ buy, sell }) => buy === id || sell === id);
      expect([ref, id, size(own), size(before) + size(own) + size(rest)]).toEqual([ref, id, inAuction, qty]);
      expect(size(later)).toBeLessThanOrEqual(size(rest.filter(({ kind }) => ['booked', 'routed'].includes(kind))));
      for (const { kind } of rest) seen.add(kind);
    }
    const split = (one) => [ref, one.qty - size(one.before), one.inAuction, size(one.rest)];
    expect(split(fate).slice(0, 2)).toEqual([ref, story.qty]);
    expect(split(record.fate)).toEqual(split(fate));
    for (const one of [story, record])
      expect(JSON.stringify([one.told, one.moments.map(({ what }) => what)])).not.toMatch(/undefined|NaN|_/);
    seen.add(story.mechanism);

    // The engine's starting price comes from its own reckoning of the legs' market.
    const start = moments.find(({ kind }) => kind === 'start')!;
    if (story.mechanism !== 'coa' || start.what.includes('ended auction')) continue;
    const { ask, bid, legsAsk, legsBid } = story.marketAtStart;
    const offers = (side === 'buy' ? [ask, legsAsk] : [bid, legsBid]).flatMap((price) => price ?? []);
    const best = [start.price!, ...offers].map((price) => parsePrice(price)).reduce((a, b) => betterFor(side!, a, b));
    expect([ref, best]).toEqual([ref, parsePrice(story.stop!)]);
  }
  expect([...seen]).toEqual(expect.arrayContaining(['aim', 'sal', 'hal', 'coa', 'booked', 'routed', 'traded']));
  expect(seen).not.toContain('unknown');
});

it('tells an auction of a day that is still trading', async () => {
  const store = await newStore();
  const { feed, clocks } = startDesk(store);
  await feed(settings({ hal: true }), market(), order(0, 'a', 'buy', 3, '1.05'));
  clocks.pass(5000);
  await feed(cancel(0, 'a', { qty: 1 }));
  const [day] = await store.live.days();
  const following = followDay(store, day, quiet);
  await until(async () => (await tell(store, 'a').catch(quiet))?.fate.later.length);
  expect((await tell(store, 'a')).told.rest).toMatch(
    /3 booked at 1.05. Later: 1 cancelled. The day's data ends with 2 still open.$/,
  );
  clocks.pass(86_400_000);
  await feed(quote(0, 'MMA', '1.00', '1.15'));
  await following;
});

it("says who withdrew an auction's file, and when", async () => {
  const store = await newStore();
  await replay(store, flowFile([...market(), aim(1000, '../a/..', 'buy', 50, { stopPrice: '1.10' })], 'march.jsonl'));
  expect(await tell(store, 'XYZ/2006-03-01/../a/..')).toMatchObject({ auction: '../a/..' });
  await withdraw(store, 1);
  for (const name of ['../a/..', 'XYZ/2006-03-01/../a/..']) {
    await expect(findAuction(store, name)).rejects.toThrow(
      /no longer in the record.\nImport 1 \(.*march.jsonl\) was withdrawn by tester on \d{4}-\d\d-\d\d at .*: sent by mistake$/,
    );
  }
  await expect(findAuction(store, 'XYZ/2006-03-02/../a/..')).rejects.toThrow('No auction');
});
