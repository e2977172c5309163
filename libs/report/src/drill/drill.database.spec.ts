import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { SyntheticMonth } from '#synthetic';
import { actor, closeStores, newStore, replay, withdraw } from '#test/database';
import { fixture, flowFile, scratchFile } from '#test/files';
import { aim, time } from '#test/flows';
import { auctionRow, recorded } from '#test/record';
import { drill, figuresNamed, readPilotReport, readSignedReport, signReport, someRowsBehind } from '../index.js';

let store, signed;
beforeAll(async () => {
  store = await newStore();
  await replay(store, fixture('flows/all.jsonl.gz'));
  await signReport(store, { month: '2006-03', actor, reason: 'a trial' });
  signed = await readSignedReport(store, '2006-03');
  // The signed report's rows must still be found when the month has become something else.
  await replay(store, fixture('flows/small.jsonl'));
  await withdraw(store, 1);
});
afterAll(closeStores);

const rounded = (value, decimals) =>
  Number.isNaN(value) ? null : (Math.round(value * 10 ** decimals + 1e-7) / 10 ** decimals).toFixed(decimals);

/** The figure, worked out here from the rows that are listed. */
async function addedUp(report, figure) {
  const rows: any[] = [];
  const [listed, summed] = await Promise.all([
    drill(store, report, figure, (row) => void rows.push(row)),
    drill(store, report, figure),
  ]);
  expect(summed).toEqual(listed);
  const { form, agrees } = summed;
  const [adds, outOf] = ['adds', 'outOf'].map((field) => rows.reduce((sum, row) => sum + row[field], 0));
  const value =
    form === 'sum' ? adds : form === 'percent' ? rounded((adds * 100) / outOf, 2) : rounded(adds / outOf / 100, 4);
  return { name: figure.name, value, agrees };
}

it.each([...Array.from({ length: 25 }, (_, n) => String(n + 1)), 'other'])(
  'every figure of item %s is the sum of its rows, signed or draft',
  async (item) => {
    for (const report of [signed, await readPilotReport(store, '2006-03')]) {
      for (const figure of figuresNamed(report, item)) {
        expect(await addedUp(report, figure)).toEqual({ name: figure.name, value: figure.value, agrees: true });
      }
    }
  },
);

it('adds up over more class-days than are read at once', async () => {
  const lines = new SyntheticMonth({ month: '2006-04', seed: 3, messages: 20_000 }, time).lines();
  await replay(store, scratchFile('april.jsonl', [...lines].join('\n')));
  const report = await readPilotReport(store, '2006-04');
  expect(report.basis.revisions.length).toBeGreaterThan(100);
  for (const figure of ['1', '2', '3', '4'].flatMap((item) => figuresNamed(report, item))) {
    expect(await addedUp(report, figure)).toEqual({ name: figure.name, value: figure.value, agrees: true });
  }
});

it("counts a record's orders once, though one shares an id and another has only its auction", async () => {
  const own = await newStore();
  const orders = [10, 9000].map((ms) => aim(ms, 'a', 'buy', 5, { stopPrice: '1.10' }));
  const unseen = auctionRow(20_000, 'b', 24_000, { firm: 'INI', side: 'sell', qty: 7 });
  await replay(own, flowFile(recorded(orders, auctionRow(10, 'a', 4010), unseen)));
  const report = await readPilotReport(own, '2006-03');
  const [figure] = figuresNamed(report, '2/numerator') as any;
  expect(await drill(own, report, figure)).toMatchObject({ rows: 2, agrees: true });
  expect((await someRowsBehind(own, report, figure, 0, 9)).map(({ ts, qty, auction }) => [ts, qty, auction])).toEqual([
    [time.format(time.parse(orders[0]!.ts)), 5, 'XYZ/2006-03-01/a'],
    [time.format(time.parse(unseen.ts)), 7, 'XYZ/2006-03-01/b'],
  ]);
});

it('says so when the rows do not give the figure', async () => {
  const [figure] = figuresNamed(signed, '1/count') as any;
  expect((await addedUp(signed, { ...figure, value: figure.value + 1 })).agrees).toBe(false);
  expect(() => figuresNamed(signed, '26')).toThrow('has no figure "26"');
});

it("takes a row's name as text", async () => {
  const path = ['21', 'firms', "\\' OR true --", 'count'];
  expect(await drill(store, signed, { name: path.join('/'), path, value: 0 })).toMatchObject({ rows: 0, agrees: true });
});
