// Trades against a real server over HTTP, beside the rate of single committed INSERTs into the same Postgres.
// Arguments: [SECONDS]
import { Agent, get, request } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { createToken } from '#access';
import { SERVER } from '#base';
import { monthLines, time } from './flows.js';
import { withServer, withStore } from './gavel.js';
import { inScratchFolder, whole } from './measure.js';

const SECONDS = Number(process.argv[2] ?? 15);
/** Connections, and messages in each request. */
const LOADS = [
  [1, 1],
  [32, 1],
  [8, 10],
  [4, 100],
];

const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(values.length * share)]?.toFixed(1);

async function insertRate(url) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(
    'CREATE TABLE IF NOT EXISTS baseline (id serial PRIMARY KEY, ts bigint, series text, firm text, price integer, qty integer)',
  );
  let count = 0;
  for (const until = performance.now() + 3000; performance.now() < until; count++) {
    await client.query('INSERT INTO baseline (ts, series, firm, price, qty) VALUES ($1, $2, $3, $4, $5)', [
      count,
      'XYZ060318C00050000',
      'MMA',
      115,
      10,
    ]);
  }
  await client.end();
  return count / 3;
}

/** A synthetic month's mix, as fast as it is taken. Timers are short, so that auctions also run their time. */
function flow() {
  const rows = [...monthLines(150_000)].map((line) =>
    JSON.stringify({ ...JSON.parse(line), ts: undefined, durationMs: undefined }),
  );
  const isSetUp = (row) => /"type":"(class|firm)"/.test(row);
  const [setUp, market] = [rows.filter(isSetUp), rows.filter((row) => !isSetUp(row))];
  setUp.push(
    JSON.stringify({
      type: 'class',
      class: '*',
      aimMinMs: 20,
      aimMaxMs: 40,
      salMs: 20,
      halExposureMs: 20,
      halAllocationMs: 20,
    }),
  );
  let sent = 0;
  const next = () => {
    const lap = Math.floor(sent / market.length);
    return market[sent++ % market.length].replace(/"(id|auction|forOrder)":"/g, `$&${lap}-`);
  };
  return { setUp, next };
}

function post(url, token, agent, body) {
  return new Promise((resolve, reject) => {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    request(`${url}/v1/messages`, { method: 'POST', agent, headers }, (answer) => {
      if (answer.statusCode === 200) answer.resume().on('end', resolve);
      else reject(new Error(`The server answered ${answer.statusCode}`));
    })
      .on('error', reject)
      .end(body);
  });
}

/** From when a timer was due until a reader of the stream has its auction's end. */
function watchTimers(url, token, lateness) {
  return get(`${url}/v1/stream`, { headers: { authorization: `Bearer ${token}` } }, (stream) => {
    createInterface(stream)
      .on('error', () => undefined)
      .on('line', (line) => {
        if (line.includes('"reason":"timer"'))
          lateness.push(Date.now() - time.parse(JSON.parse(line.slice(6)).ts) / 1000);
      });
  }).on('error', () => undefined);
}

async function measure({ url, token, databaseUrl, next }, [connections, size]) {
  const inserts = await insertRate(databaseUrl);
  const [agent, waits, lateness] = [new Agent({ keepAlive: true }), [], []];
  const watcher = watchTimers(url, token, lateness);
  const since = performance.now();
  const sender = async () => {
    while (performance.now() - since < SECONDS * 1000) {
      const body = `[${Array.from({ length: size }, next).join()}]`;
      const sentAt = performance.now();
      await post(url, token, agent, body);
      waits.push(performance.now() - sentAt);
    }
  };
  await Promise.all(Array.from({ length: connections }, sender));
  const rate = (waits.length * size * 1000) / (performance.now() - since);
  watcher.destroy();
  agent.destroy();
  // The reports catch up, so that the next baseline has the machine to itself.
  await sleep(8000);
  return {
    'Messages/s': whole(rate),
    'INSERTs/s': whole(inserts),
    Ratio: (rate / inserts).toFixed(2),
    'Ack p50 ms': percentile(waits, 0.5),
    'Ack p99 ms': percentile(waits, 0.99),
    Timers: lateness.length,
    'Late p50 ms': percentile(lateness, 0.5),
    'Late p99 ms': percentile(lateness, 0.99),
  };
}

async function trade(store, url) {
  const { token } = await createToken(store, { roles: ['feed', 'analyst'] }, SERVER);
  const { setUp, next } = flow();
  await post(url, token, undefined, `[${setUp.join()}]`);
  const table = {};
  for (const load of LOADS)
    table[`${load[0]} connections x ${load[1]}`] = await measure({ url, token, databaseUrl: store.url, next }, load);
  console.table(table);
}

await inScratchFolder((folder) =>
  withStore(join(folder, 'data'), (store) => withServer(store, (url) => trade(store, url))),
);
