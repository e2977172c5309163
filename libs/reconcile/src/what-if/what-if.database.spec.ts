import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { readPilotReport } from '#report';
import { closeStores, newStore, quiet, replay, sql } from '#test/database';
import { fixtureText, flowFile, parseLines } from '#test/files';
import { aim, at, market, order, response, settings } from '#test/flows';
import { readChange, runTrial, whatIf } from '../index.js';

const flow = parseLines(fixtureText('flows/all.jsonl.gz'));
let store;

async function replayed(rows) {
  const made = await newStore();
  await replay(made, flowFile(rows));
  return made;
}

function ask(of, values, classes?) {
  let last: Promise<unknown> = Promise.resolve();
  return whatIf(
    of,
    '2006-03',
    readChange(values, classes),
    (job) => (last = last.catch(quiet).then(() => runTrial(of, job, quiet))) as any,
    quiet,
  );
}

async function outcomeOf(of) {
  const { items, terminations, basis } = await readPilotReport(of, '2006-03');
  return {
    items,
    terminations,
    auctions: basis.auctions,
    trades: basis.trades,
    contracts: basis.contracts,
    rejects: basis.rejects,
  };
}

/** The flow as it would be written had the exchange set these for every class. */
function under(values, rows = flow) {
  const base = { ts: '2006-01-03T08:00:00', type: 'class', class: '*', ...values };
  return [base, ...rows.map((row) => (row.type === 'class' ? { ...row, ...values } : row))];
}

beforeAll(async () => {
  store = await replayed(flow);
});
afterAll(closeStores);

describe('what-if', () => {
  it('with no change gives the real figures, and leaves the record as it was', async () => {
    const { head } = await store.verify(null, quiet);
    const result = await ask(store, {});
    expect(result).toMatchObject({ changed: [], firms: [], timersDrawnAgain: 0 });
    expect([result.real, result.whatIf]).toEqual([await outcomeOf(store), await outcomeOf(store)]);
    expect((await store.verify(null, quiet)).head).toBe(head);
    expect(await sql(store.url, 'SELECT FROM trial_days UNION ALL SELECT FROM trial_auctions')).toEqual([]);
  });

  it.each([{ aimMinSize: 50 }, { aimQuoteLockEnds: false }, { algorithm: 'price_time', lead: 'none', sal: false }])(
    'with %j gives what a replay under that setting gives',
    async (values) => {
      const result = await ask(store, values);
      expect(result.whatIf).toEqual(await outcomeOf(await replayed(under(values))));
      expect(result.changed.length).toBeGreaterThan(0);
    },
  );

  it('draws again a recorded timer that is outside the new range', async () => {
    const values = { aimMinMs: 1000, aimMaxMs: 1000 };
    const result = await ask(store, values);
    const untimed = flow.map((row) => (row.type === 'aim' ? { ...row, durationMs: undefined } : row));
    expect(result.whatIf).toEqual(await outcomeOf(await replayed(under(values, untimed))));
    expect(result.timersDrawnAgain).toBe(
      flow.filter(({ type, durationMs }) => type === 'aim' && durationMs && durationMs !== 1000).length,
    );
  });

  it('says who gains and who loses', async () => {
    const rows = [
      ...market(),
      aim(10, 'a', 'buy', 20, { stopPrice: '1.14' }),
      response(2000, 'r', 'a', 'MMA', '1.10', 20),
    ];
    const { firms } = await ask(await replayed(rows), { aimMinMs: 1000, aimMaxMs: 1000 });
    // The order had 5 cents on 20 contracts from MMA, and now has 1 cent from its own broker.
    expect(firms).toMatchObject([
      { firm: 'MMA', gain: 100, real: { wonInAuctions: 20, improvementGiven: 100 }, whatIf: { wonInAuctions: 0 } },
      {
        firm: 'INI',
        gain: -100,
        real: { improvementReceived: 100 },
        whatIf: { improvementReceived: 20, improvementGiven: 20, wonInAuctions: 20 },
      },
    ]);
  });

  it("carries the trial's own GTC orders to the next day, and changes only the classes named", async () => {
    const rows = [
      settings({ tick: 'standard' }),
      order(5, 'g', 'buy', 5, '1.01', { tif: 'gtc' }),
      { ...order(0, 's', 'sell', 5, '1.00'), ts: at(0, 2) },
    ];
    const own = await replayed([...rows, { ...order(5, 'k', 'buy', 1, '1.01'), series: 'ABC060318C00050000' }]);
    const { real, whatIf: other } = await ask(own, { tick: 'penny' }, ['XYZ']);
    expect([real.trades, other.trades, other.rejects]).toEqual([0, 1, [{ reason: 'bad_increment', count: 1 }]]);
  });
});
