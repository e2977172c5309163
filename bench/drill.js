// Asks a real server for the sums behind figures of one large synthetic month, and for their first rows. The baseline is one
// scan of the month's trades on one core. Arguments: [MESSAGES]   With GAVEL_BENCH_DATA, a data directory that already holds the month.
import { URLSearchParams } from 'node:url';
import { createToken } from '#access';
import { groupBy, SERVER } from '#base';
import { withMonth } from './flows.js';
import { withServer } from './gavel.js';
import { medians, MONTH, secondsOf, whole } from './measure.js';

const ROUNDS = 3;
const SHOWN = 8;

function scanTrades({ dataSource }) {
  return dataSource.transaction(async (manager) => {
    await manager.query('SET LOCAL max_parallel_workers_per_gather = 0');
    await manager.query("SELECT count(*), sum(qty) FROM events WHERE type = 'trade'");
  });
}

/** Each item's first percentage, which has the most rows, and its last figure, which often has few. */
function chosen(figures) {
  const known = figures.filter(({ value }) => value !== null);
  const items = groupBy(known, ({ path }) => path.slice(0, path[0] === 'other' ? 2 : 1).join('/'));
  const ofItem = (its) => [its.find(({ path }) => path.at(-1) === 'percent') ?? its[0], its.at(-1)];
  return new Set([...items.values()].flatMap(ofItem).map(({ name }) => name));
}

async function measure(store, url) {
  const { token } = await createToken(store, { roles: ['analyst'] }, SERVER);
  const ask = async (path, query) => {
    const answer = await fetch(`${url}/v1/reports/${MONTH}/${path}?${new URLSearchParams(query)}`, {
      headers: { authorization: `Bearer ${token}` },
    });
    if (!answer.ok) throw new Error(`${answer.url}: ${await answer.text()}`);
    return answer.json();
  };
  const timed = [];
  for (const figure of chosen((await ask('figures', {})).figures)) {
    const times = await medians(ROUNDS, async () => {
      let totals;
      const sum = await secondsOf(async () => (totals = await ask('sum', { figure })));
      if (!totals.agrees) throw new Error(`The rows of ${figure} do not add up to it`);
      return { sum, rows: totals.rows, page: await secondsOf(() => ask('rows', { figure, limit: 50 })) };
    });
    timed.push({ figure, ...times });
  }
  const { scan } = await medians(ROUNDS, async () => ({ scan: await secondsOf(() => scanTrades(store)) }));
  const line = ({ figure, rows, sum, page }) => [
    figure,
    {
      Rows: whole(rows),
      'Sum, ms': whole(sum * 1000),
      'Over the baseline': `${(sum / scan).toFixed(1)}x`,
      'First rows, ms': whole(page * 1000),
    },
  ];
  const slowest = (by) => timed.toSorted((a, b) => b[by] - a[by]);
  console.log(`The slowest of ${timed.length} figures. The baseline took ${whole(scan * 1000)} ms.`);
  console.table(Object.fromEntries([...slowest('sum').slice(0, SHOWN), slowest('page')[0]].map(line)));
}

await withMonth(Number(process.argv[2] ?? 5_000_000), (store) => withServer(store, (url) => measure(store, url)));
