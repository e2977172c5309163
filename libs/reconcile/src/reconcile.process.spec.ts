import { afterEach, describe, expect, it } from '@jest/globals';
import { Decimal } from 'decimal.js';
import { groupBy } from '#base';
import { readPilotReport } from '#report';
import { closeStores, newStore, replay } from '#test/database';
import { fixture, fixtureText, flowFile, parseLines } from '#test/files';
import { aim, at, market, order, response, run, time } from '#test/flows';
import { gavel } from '#test/gavel';
import { printsOf } from '#test/prints';
import { differencesIn, readReconciliation } from './index.js';
import fc from '#test/seeded';

afterEach(closeStores);

const FLOW = fixture('flows/all.jsonl.gz');
const events = run(parseLines(fixtureText('flows/all.jsonl.gz')));
const [trades, prints] = [events.filter(({ type }) => type === 'trade'), printsOf(events)];

async function reconciled(flow, recorded) {
  const store = await newStore();
  await replay(store, flow, ...(recorded.length > 0 ? [flowFile(recorded)] : []));
  const differences: any[] = [];
  for await (const { difference } of differencesIn(store, '2006-03')) differences.push(difference);
  return { store, ...(await readReconciliation(store, '2006-03')), differences };
}

const command = ({ store }, ...args) =>
  gavel(['reconcile', '--month', '2006-03', ...args], { DATABASE_URL: store.url });

describe("a flow with its own trades as the exchange's prints", () => {
  it('agrees in full, and the share reaches the report', async () => {
    const result = await reconciled(FLOW, prints);
    expect(result).toMatchObject({ state: 'agrees', percent: '100.00', agreed: trades.length, differences: [] });
    expect((await readPilotReport(result.store, '2006-03')).basis.reconciliation).toBe('100.00%');
    expect(await command(result)).toMatchObject({ status: 0, stdout: expect.stringContaining('agree on 100.00%') });
  });

  it.each<[string, (print: any, index: number) => any]>([
    ['late', (print, index) => ({ ...print, ts: time.format(time.parse(print.ts) + (index % 7) * 300_000) })],
    [
      'one side at a time',
      (print) => [
        { ...print, buy: undefined },
        { ...print, sell: undefined },
      ],
    ],
    [
      'in pieces',
      (print) =>
        print.qty > 1
          ? [
              { ...print, qty: 1 },
              { ...print, qty: print.qty - 1 },
            ]
          : print,
    ],
  ])('still agrees when they are printed %s', async (_, change) => {
    expect(await reconciled(FLOW, prints.flatMap(change))).toMatchObject({ state: 'agrees', differences: [] });
  });

  it('finds and names each of 20 planted misallocations', async () => {
    const alike = groupBy<any, string>(prints, ({ series, ts, price, buy, sell }) =>
      [series, ts.slice(0, 10), price, buy, sell].join(),
    );
    const single = [...alike.values()].flatMap((some) =>
      some.length === 1 && some[0].qty > 1 ? prints.indexOf(some[0]) : [],
    );
    const [chosen] = fc.sample(fc.shuffledSubarray(single, { minLength: 20, maxLength: 20 }), {
      numRuns: 1,
    });
    const recorded = prints.map((print) => [print]);
    const planted = chosen!.map((index, n) => {
      const [print, trade] = [prints[index], trades[index]];
      const maker = trade.owner === 'sell' ? 'buy' : 'sell';
      const contracts = (qty) => ({
        party: trade[maker],
        contracts: qty,
        dollars: new Decimal(trade.price).times(qty * 100).toFixed(2),
      });
      const [kind, printed, loss] = (
        [
          [
            'price',
            [{ ...print, price: new Decimal(print.price).plus('0.05').toFixed(2) }],
            { party: trade.buy, dollars: (5 * trade.qty).toFixed(2) },
          ],
          ['size', [{ ...print, qty: print.qty - 1 }], contracts(1)],
          ['counterparty', [{ ...print, [maker]: 'quote:FAVOURITE' }], contracts(trade.qty)],
          ['missing', [], contracts(trade.qty)],
          ['extra', [print, { ...print, buy: 'nobody', sell: 'quote:FAVOURITE' }], null],
        ] as any[]
      )[n % 5];
      recorded[index] = printed;
      return { kind, ts: trade.ts, series: trade.series, rule: kind === 'extra' ? null : trade.rule, loss };
    });
    const result = await reconciled(FLOW, recorded.flat());
    const inOrder = (a, b) => `${a.ts} ${a.kind}`.localeCompare(`${b.ts} ${b.kind}`);
    expect(result.differences.toSorted(inOrder)).toMatchObject(planted.sort(inOrder));
    expect(result).toMatchObject({
      state: 'differs',
      agreed: trades.length - 16,
      byKind: { price: 4, size: 4, counterparty: 4, missing: 4, extra: 4 },
    });
    const printed = await command(result, '--json');
    expect([printed.status, JSON.parse(printed.stdout).differences]).toEqual([1, result.differences]);
  });
});

describe('a misallocation', () => {
  const rows = [
    ...market(),
    aim(1000, 'a', 'buy', 50, { stopPrice: '1.10' }),
    ...['MMA', 'MMB'].map((firm) => response(1200, `r${firm}`, 'a', firm, '1.10', 50)),
    order(9000, 'later', 'buy', 3),
  ];
  const flow = () => flowFile(rows);

  it('leads with who lost what, under which paragraph, ahead of what followed', async () => {
    const moved = { 'contra:a': 5, rMMA: -5 };
    const result = await reconciled(
      flow(),
      printsOf(run(rows))
        .slice(0, -1)
        .map((print) => ({ ...print, qty: print.qty + (moved[print.sell] ?? 0) })),
    );
    expect(result.differences.map(({ kind, first }) => [kind, first])).toEqual([
      ['size', true],
      ['size', false],
      ['missing', false],
    ]);
    expect(result.differences[0]).toMatchObject({
      sentence:
        'The exchange printed 10 at 1.10 from rMMA to a; 6.74A(b)(3) gives 15 at 1.10 from rMMA to a. rMMA (MMA) lost 5 contracts, worth $550.',
      auction: 'XYZ/2006-03-01/a',
    });
    expect((await command(result)).stdout).toMatch(
      /gavel explain XYZ\/2006-03-01\/a[^]*--all lists the other 2 differences/,
    );
    expect((await readPilotReport(result.store, '2006-03')).basis.warnings).toContain(result.sentence);
  });

  it('cannot hide in a month, or a day, with nothing recorded', async () => {
    const none = await reconciled(flow(), []);
    expect(none).toMatchObject({ state: 'not reconciled', percent: null });
    expect(await command(none)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("holds none of the exchange's recorded trades"),
    });
    const nextDay = ['buy', 'sell'].map((side) => ({ ...order(0, side, side, 1, '1.00'), ts: at(0, 2) }));
    expect(await reconciled(flowFile([...rows, ...nextDay]), printsOf(run(rows)))).toMatchObject({
      state: 'differs',
      percent: '100.00',
      uncompared: { classDays: 1, trades: 1 },
    });
  });
});
