// Trades against a real server over HTTP, beside the rate of single committed INSERTs into the same Postgres. Each
// client has a token and a connection of its own. Last, a second server joins, with as many clients again. They send
// each message to their own server, whichever holds its class.
// Arguments: [SECONDS] [singles: only the loads of 50 clients]
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { createToken } from '#access';
import { SERVER } from '#base';
import { withServer, withStore } from './gavel.js';
import { inScratchFolder, whole } from './measure.js';
import { flow, percentile, post, sender, watchTimers } from './trading.js';

const SECONDS = Number(process.argv[2] ?? 15);
const CLIENTS = 50;
/** Clients, and messages in each request. */
const SINGLES = [CLIENTS, 1];
const LOADS = process.argv[3] === 'singles' ? [SINGLES] : [[1, 1], SINGLES, [8, 10], [4, 100]];
const WARM_UP_SECONDS = 5;
const MICROS_PER_TICK = 10_000;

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

/** The time that a server's main thread has had on a core, by Linux's /proc. That thread is what limits one server. */
function busyMicros({ pid }) {
  const fields = readFileSync(`/proc/${pid}/task/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ');
  return (Number(fields[11]) + Number(fields[12])) * MICROS_PER_TICK;
}

/** Gives how long each request took. */
async function drive({ tokens, next }, servers, [clients, size], seconds) {
  const [waits, until] = [[], performance.now() + seconds * 1000];
  const run = async (token, at) => {
    const { send, close } = sender(servers[at % servers.length].url, token);
    while (performance.now() < until) {
      const body = size === 1 ? next() : `[${Array.from({ length: size }, next).join()}]`;
      const sentAt = performance.now();
      await send(body);
      waits.push(performance.now() - sentAt);
    }
    close();
  };
  await Promise.all(tokens.slice(0, clients * servers.length).map(run));
  return waits;
}

/** Until the reports have every message, so that a baseline has the machine to itself. */
async function caughtUp({ dataSource }) {
  const query = `SELECT (SELECT sum(line_count) FROM live_commits) = (SELECT sum(messages) FROM interim.imports) AS done`;
  while (!(await dataSource.query(query))[0].done) await sleep(500);
  // The detectors follow.
  await sleep(4000);
}

async function measure(bench, servers, load) {
  await caughtUp(bench.store);
  const inserts = await insertRate(bench.store.url);
  const lateness = [];
  const watcher = watchTimers(servers[0].url, bench.tokens[0], lateness);
  const [since, before] = [performance.now(), servers.map(busyMicros)];
  const waits = await drive(bench, servers, load, SECONDS);
  const messages = waits.length * load[1];
  const rate = (messages * 1000) / (performance.now() - since);
  watcher.destroy();
  return {
    'Messages/s': whole(rate),
    'INSERTs/s': whole(inserts),
    Ratio: (rate / inserts).toFixed(2),
    'Server µs a message': servers.map((one, at) => whole((busyMicros(one) - before[at]) / messages)).join(' and '),
    'Ack p50 ms': percentile(waits, 0.5),
    'Ack p99 ms': percentile(waits, 0.99),
    Timers: lateness.length,
    'Late p50 ms': percentile(lateness, 0.5),
    'Late p99 ms': percentile(lateness, 0.99),
  };
}

async function trade(store, first) {
  const tokens = [];
  while (tokens.length < 2 * CLIENTS)
    tokens.push((await createToken(store, { roles: ['feed', 'analyst'] }, SERVER)).token);
  const { setUp, next } = flow();
  const [bench, table] = [{ store, tokens, next }, {}];
  await post(first.url, tokens[0], undefined, `[${setUp.join()}]`);
  await drive(bench, [first], SINGLES, WARM_UP_SECONDS);
  for (const load of LOADS) table[`${load[0]} clients x ${load[1]}`] = await measure(bench, [first], load);
  await withServer(store, async (url, pid) => {
    const servers = [first, { url, pid }];
    while ((await (await fetch(`${url}/readyz`)).json()).shards < 16) await sleep(100);
    await drive(bench, servers, SINGLES, WARM_UP_SECONDS);
    table[`${CLIENTS} clients x 1, at each of two servers`] = await measure(bench, servers, SINGLES);
  });
  console.table(table);
}

await inScratchFolder((folder) =>
  withStore(join(folder, 'data'), (store) => withServer(store, (url, pid) => trade(store, { url, pid }))),
);
