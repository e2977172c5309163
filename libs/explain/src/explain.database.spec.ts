import { afterEach, expect, it } from '@jest/globals';
import { closeStores, newStore, replay, sql } from '#test/database';
import { fixture, flowFile } from '#test/files';
import { aim, market, order, response } from '#test/flows';
import { findAuction, tellStory } from './index.js';

afterEach(closeStores);

const rows = [
  ...market(10),
  aim(1000, 'a', 'buy', 50, { stopPrice: '1.10' }),
  response(1200, 'r1', 'a', 'MMA', '1.10', 50),
  response(1300, 'r2', 'a', 'MMB', '1.10', 50),
  order(1800, 'u', 'buy', 1, undefined, { firm: 'END' }),
  response(2000, 'r3', 'a', 'MMC', '1.05', 50),
];

it('tells the market, the stop, each message, the end, and each fill with its arithmetic', async () => {
  const store = await newStore();
  await replay(store, flowFile(rows));
  const story = await tellStory(store, await findAuction(store, 'a'));

  expect(story.told).toMatchObject({
    market: 'NBBO 1.00 to 1.15. On the Exchange: bid 1.00 for 30, offer 1.15 for 30.',
    stop: expect.stringMatching(/^1\.10, as a single price, as principal/),
    ending: expect.stringMatching(/^After 0\.800 s, END .*6\.74A\(b\)\(2\)\(B\)/),
  });
  expect(
    story.moments
      .filter(({ elapsedMs }) => elapsedMs >= 0)
      .map((one) => [one.elapsedMs, one.message, one.endedIt, one.rejected]),
  ).toEqual([
    [0, '1:7', false, false],
    [200, '1:8', false, false],
    [300, '1:9', false, false],
    [800, '1:10', true, false],
    [1000, '1:11', false, true],
  ]);
  expect(story.fills[0]!.what).toBe('20 at 1.10 with the contra order (INI): 40% of 50 is 20, under 6.74A(b)(3)(F)');
});

it('lists the class-days that hold an id, and takes one of their names', async () => {
  const store = await newStore();
  await replay(store, flowFile([...rows, ...rows.map((row) => ({ ...row, ts: row.ts.replace('03-01', '03-02') }))]));
  await expect(findAuction(store, 'a')).rejects.toThrow(/2 class-days[^]*XYZ\/2006-03-01\/a [^]*XYZ\/2006-03-02\/a /);
  expect(await findAuction(store, 'XYZ/2006-03-02/a')).toMatchObject({ day: '2006-03-02' });
  await expect(findAuction(store, 'u')).rejects.toThrow('No auction "u"');
});

it('has one start, one end and the stored fills, for every way that any auction ends', async () => {
  const store = await newStore();
  await replay(store, fixture('flows/all.jsonl.gz'));
  const auctions = await sql(
    store.url,
    `SELECT DISTINCT ON (mechanism, end_reason) class || '/' || trading_day || '/' || auction AS ref, contracts
     FROM analysis.auctions ORDER BY mechanism, end_reason, contracts DESC`,
  );
  expect(auctions.length).toBeGreaterThan(15);
  for (const { ref, contracts } of auctions) {
    const story = await tellStory(store, await findAuction(store, ref));
    expect({
      ref,
      starts: story.moments.filter(({ kind }) => kind === 'start').length,
      ends: story.moments.filter(({ endedIt }) => endedIt).map(({ elapsedMs }) => elapsedMs),
      contracts: story.fills.reduce((sum, fill) => sum + (fill.ofAuctionedOrder ? fill.qty : 0), 0),
    }).toEqual({ ref, starts: 1, ends: [story.elapsedMs], contracts });
    expect(JSON.stringify(story)).not.toMatch(/undefined|NaN/);
  }
});
