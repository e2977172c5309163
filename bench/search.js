// Searches one large synthetic month through a real server, and asks for all that each page shows. It gives the slowest
// answer of each kind, beside a baseline: one scan of the messages for an id, as a search with no index would make.
// Arguments: [MESSAGES [record]]   With GAVEL_BENCH_DATA, a data directory that already holds the month.
import { URLSearchParams } from 'node:url';
import { createToken } from '#access';
import { medianOf, SERVER } from '#base';
import { withMonth } from './flows.js';
import { withServer } from './gavel.js';
import { medians, MONTH, secondsOf, whole } from './measure.js';

const ROUNDS = 3;
const SAMPLES = 5;

/** The busiest of each kind, and others spread through the month. */
async function namesIn({ dataSource }) {
  const column = async (query) => (await dataSource.query(query)).map(({ name }) => name);
  const spread = (query) => column(`SELECT name FROM (${query}) named ORDER BY md5(name::text) LIMIT ${SAMPLES}`);
  const busiest = (field, table) =>
    column(
      `SELECT ${field} AS name FROM ${table} WHERE ${field} IS NOT NULL GROUP BY 1 ORDER BY count(*) DESC LIMIT 2`,
    );
  const ref = "class || '/' || trading_day || '/' || id";
  const [root] = await busiest('class', 'events');
  const accounts = await dataSource.query(
    'SELECT account, count(*) AS orders FROM messages WHERE account IS NOT NULL GROUP BY 1 ORDER BY 2 DESC, 1',
  );
  // An account is slowest just before it is busy enough to be cut short, so one of each size is tried.
  const bySize = [3000, 1000, 300, 100, 30, 10, 3].flatMap(
    (most) => accounts.find(({ orders }) => orders <= most)?.account ?? [],
  );
  return {
    orders: await spread(`SELECT ${ref} AS name FROM messages WHERE type = 'order' AND class = '${root}'`),
    lasting: await spread(
      `SELECT ${ref} AS name FROM messages WHERE tif = 'gtc' AND class = '${root}' AND extract(day FROM trading_day) < 4`,
    ),
    auctions: await spread('SELECT auction AS name FROM auctions'),
    prints: await spread("SELECT detail ->> 'tradeId' AS name FROM messages WHERE type = 'recorded_trade'"),
    lines: await spread("SELECT import_id || ':' || first_line AS name FROM message_blocks"),
    busyAccounts: accounts.slice(0, 2).map(({ account }) => account),
    accounts: bySize,
    firms: [...(await busiest('firm', 'auctions')), ...(await busiest('buy_firm', 'events'))],
    groups: await busiest('firm_group', 'analysis.auctions'),
    series: await busiest('series', 'events'),
  };
}

async function measure(store, url) {
  const { token } = await createToken(store, { roles: ['analyst'] }, SERVER);
  const ask = async (path, query) => {
    const given = Object.entries(query).filter(([, value]) => value !== null && value !== undefined);
    const answer = await fetch(`${url}/v1/${path}?${new URLSearchParams(given)}`, {
      headers: { authorization: `Bearer ${token}` },
    });
    if (!answer.ok) throw new Error(`${answer.url}: ${await answer.text()}`);
    return Object.assign(await answer.json(), { next: answer.headers.get('next-cursor') });
  };
  const find = (kind) => async (q) => {
    const hits = await ask('search', { q, limit: 25 });
    if (kind === null ? hits.length > 0 : !hits.some((hit) => hit.kind === kind))
      throw new Error(`Wrong hits for ${q}`);
  };
  const partsOf = (ref) => Object.fromEntries(ref.split('/').map((part, at) => [['class', 'day', 'id'][at], part]));
  const lists = (paths, query) => Promise.all(paths.map((path) => ask(path, { ...query, limit: 10 })));
  const order = (ref) => ask('order', partsOf(ref)).then(() => ask('order/steps', partsOf(ref)));
  const account = (first) => async (name) => {
    const { from } = await ask('account', { account: name, from: first });
    await lists(['orders', 'trades'], { account: name, from });
  };
  const page = (kind) => (name) =>
    ask(kind, { name }).then(() => lists(['orders', 'trades', 'auctions'], { [kind]: name }));

  const names = await namesIn(store);
  const trades = (await ask('trades', { series: names.series[0], limit: SAMPLES })).map(({ ref }) => ref);
  const idOf = (ref) => partsOf(ref).id.toLowerCase();
  const spelt = (symbol) =>
    symbol.replace(
      /^(.+)(\d\d)(\d\d)(\d\d)([CP])(\d{8})$/,
      (_, root, y, m, d, right, strike) => `${root} ${m}/${d}/${y} ${strike / 1000} ${right}`,
    );
  const work = {
    'Search: an order': [find('order'), [...names.orders.map(idOf), ...names.orders]],
    'Search: an auction': [find('auction'), names.auctions],
    'Search: a trade': [find('trade'), [...trades, ...names.prints]],
    'Search: an account': [find('account'), [...names.busyAccounts, ...names.accounts]],
    'Search: a firm': [find('firm'), names.firms],
    'Search: a group': [find('group'), names.groups],
    'Search: a series': [find('series'), [...names.series, ...names.series.map(spelt)]],
    'Search: a line': [find('message'), names.lines],
    'Search: one letter': [(q) => ask('search', { q }), ['b', 'm', 's', 'o']],
    'Search: a miss': [find(null), ['nothing', '999999999', 'NONE060318C00050000', `${names.orders[0]}x`]],
    'Page: an order': [order, names.orders],
    'Page: a GTC order': [order, names.lasting],
    'Page: a trade': [(ref) => ask('trade', partsOf(ref)), trades],
    'Page: an account': [account(), names.accounts],
    'Page: the busiest accounts': [account(), names.busyAccounts],
    'The same, for all their days': [account(`${MONTH}-01`), names.busyAccounts],
    'Page: the busiest firms': [page('firm'), names.firms],
    'Page: the busiest series': [page('series'), names.series],
    "Page: a group's firms and auctions": [(group) => lists(['affiliations', 'auctions'], { group }), names.groups],
    'The same group beside its peers': [(group) => ask(`groups/${group}`, { month: MONTH }), names.groups.slice(0, 1)],
    'Page: auctions': [
      (query) => ask('auctions', query),
      [{}, { firm: 'nobody' }, { firm: names.firms[0], reason: 'quote_lock' }],
    ],
  };

  const { baseline } = await medians(ROUNDS, async () => ({
    baseline: await secondsOf(() => store.dataSource.query("SELECT FROM messages WHERE lower(id) = 'nothing'")),
  }));
  const table = { 'Baseline: a scan for an id': { 'Median, ms': whole(baseline * 1000) } };
  for (const [name, [run, inputs]] of Object.entries(work)) {
    const times = [];
    for (let round = 0; round < ROUNDS; round++)
      for (const input of inputs) times.push(await secondsOf(() => run(input)));
    const slowest = Math.max(...times);
    table[name] = {
      'Median, ms': whole(medianOf(times) * 1000),
      'Slowest, ms': whole(slowest * 1000),
      'Slowest / baseline': (slowest / baseline).toFixed(2),
    };
  }
  console.table(table);
}

async function printSizes({ dataSource }) {
  const [{ messages }] = await dataSource.query('SELECT sum(row_count) AS messages FROM message_blocks');
  const parts = await dataSource.query(
    `SELECT name, (SELECT sum(pg_relation_size(relid))::bigint FROM pg_partition_tree(name::regclass)) AS bytes
     FROM unnest($1::text[]) AS name UNION ALL SELECT 'tape_names', pg_total_relation_size('tape_names')`,
    [
      [
        'messages_by_id',
        'messages_by_trade_id',
        'messages_by_account',
        'messages_by_contra_account',
        'responses_for_orders',
      ],
    ],
  );
  console.log(`${whole(messages)} messages`);
  console.table(
    Object.fromEntries(parts.map(({ name, bytes }) => [name, { 'Bytes a message': (bytes / messages).toFixed(2) }])),
  );
}

await withMonth(
  Number(process.argv[2] ?? 10_000_000),
  async (store) => {
    await printSizes(store);
    await withServer(store, (url) => measure(store, url));
  },
  process.argv[3] === 'record',
);
