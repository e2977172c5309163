import { afterAll, describe, expect, it } from '@jest/globals';
import { groupBy } from '#base';
import { weekdaysOf } from '#market';
import { readPilotReport } from '#report';
import { closeStores, newStore, replay } from '#test/database';
import { scratchFile } from '#test/files';
import { time } from '#test/flows';
import { SyntheticMonth } from './index.js';

afterAll(closeStores);

const lines = (messages, seed = 1, month = '2006-03') => [
  ...new SyntheticMonth({ month, seed, messages }, time).lines(),
];

describe('a synthetic month', () => {
  it.each([100, 101, 1234])('has exactly the %i messages asked for', (messages) =>
    expect(lines(messages)).toHaveLength(messages),
  );

  it('is the same for the same seed, and not for another', () => {
    expect(lines(2000, 7)).toEqual(lines(2000, 7));
    expect(lines(2000, 8)).not.toEqual(lines(2000, 7));
  });

  it('looks like a market', () => {
    const rows = lines(40_000, 3, '2006-10').map((line) => JSON.parse(line));
    const flow = rows.filter(({ series }) => series);
    const sizes = [...groupBy(flow, ({ series }) => series.slice(0, 5)).values()]
      .map(({ length }) => length)
      .sort((a, b) => b - a);
    const bids = flow.filter(({ series, bid }) => bid && series === flow[0].series).map(({ bid }) => bid);
    const times = rows.map(({ ts }) => time.parse(ts));
    expect([...new Set(rows.map(({ ts }) => ts.slice(0, 10)))]).toEqual(weekdaysOf('2006-10'));
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(flow.filter(({ ts }) => ts.slice(11, 16) < '08:30' || ts.slice(11, 16) > '15:01')).toEqual([]);
    expect(rows.filter(({ type }) => type === 'quote').length / rows.length).toBeGreaterThan(0.6);
    expect(sizes[0]).toBeGreaterThan(4 * sizes.at(-1)!);
    expect(new Set(bids).size).toBeGreaterThan(5);
  });

  it.each([1, 2, 3])(
    'has data in every item and all four auctions, and says that it is synthetic (seed %i)',
    async (seed) => {
      const store = await newStore();
      await replay(store, scratchFile('month.jsonl', lines(20_000, seed).join('\n')));
      const { items, terminations, competition, basis } = await readPilotReport(store, '2006-03');
      const amount = (item) =>
        item.count ?? item.numerator ?? item.firms?.length ?? item.rows.at(-1).count ?? item.rows.length;
      expect(Object.keys(items).filter((number) => !(amount(items[number]) > 0))).toEqual([]);
      expect(Object.values(terminations).map(({ auctions }) => auctions > 10)).toEqual([true, true, true, true]);
      expect(Number(competition.large.averageResponders)).toBeGreaterThan(1.5);
      expect(basis.rejects.reduce((sum, { count }) => sum + count, 0)).toBeLessThan(40);
      expect([basis.synthetic, basis.warnings[0]]).toEqual([true, expect.stringContaining('synthetic')]);
    },
  );
});
