// Opens every page of the console in Chromium, on one large synthetic month, and times it until it is drawn.
// Usage: npm run bench:console -- [MESSAGES]   With GAVEL_BENCH_DATA, a data directory that already holds 2006-03.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { addUser, createLink, linkPath } from '#access';
import { medianOf, SERVER } from '#market';
import { AuditRecord, EmbeddedPostgres } from '#record';
import { GAVEL, machine, measureGavel, whole } from './measure-gavel.js';

const MONTH = '2006-03';
const VISITS = 3;
const folder = mkdtempSync(join(tmpdir(), 'gavel-bench-'));
const dataDir = process.env.GAVEL_BENCH_DATA ?? join(folder, 'data');

if (!process.env.GAVEL_BENCH_DATA) {
  const [messages = '5000000', flow] = [process.argv[2], join(folder, 'flow.jsonl')];
  await measureGavel(
    ['generate', '--month', MONTH, '--seed', '5', '--messages', messages, '--plant', 'all=200', '--out', flow],
    dataDir,
  );
  await measureGavel(['replay', flow], dataDir);
}

async function pathsOf(page) {
  const get = async (path) => (await page.request.get(`/v1${path}`)).json();
  const [flag] = await get('/flags');
  const [busiest] = await get(`/months/${MONTH}/coverage`);
  // The book is worked out from the start of the day, so the last auction of the busiest class takes longest.
  const [auction] = await get(`/auctions?class=${busiest.class}&limit=1`);
  return [
    ...[`/months/${MONTH}`, '/flags', `/flags/${flag.id}`, `/group?name=${flag.group}&month=${MONTH}`],
    ...[
      '/auctions',
      '/auctions?firm=MM01&reason=quote_lock',
      `/auction?class=${auction.class}&day=${auction.day}&id=${auction.auction}`,
    ],
    ...['', '?figure=14/count', '?figure=3/percent', '?figure=4/percent'].map((query) => `/reports/${MONTH}${query}`),
    ...[
      `/reconciliation/${MONTH}`,
      '/what-if',
      '/data',
      '/data/imports/1?line=90000',
      '/thresholds',
      '/users',
      '/audit',
    ],
  ];
}

/** In a drill-down, until its rows show. Their sum reads the whole month, and follows. */
async function timeOf(page, path) {
  await page.goto('about:blank');
  const since = performance.now();
  await page.goto(path);
  const isDrawn = path.includes('figure=')
    ? 'document.querySelector("[role=dialog] tbody")'
    : 'document.querySelector("h1") && !document.querySelector("[aria-busy]")';
  await page.waitForFunction(isDrawn);
  const ms = performance.now() - since;
  await page.waitForFunction('!document.querySelector("[aria-busy]")', null, { timeout: 0 });
  return [ms, performance.now() - since];
}

const postgres = await EmbeddedPostgres.join(dataDir);
const record = await AuditRecord.open(postgres.url);
const user = `bench-${Date.now()}`;
await addUser(record, user, ['supervisor', 'admin']);
const link = await createLink(record, user, SERVER);
await record.close();
const env = { ...process.env, DATABASE_URL: postgres.url, REDIS_URL: '' };
const server = spawn(process.execPath, [GAVEL, 'serve', '--port', '0', '--no-link'], {
  env,
  stdio: ['ignore', 'pipe', 'ignore'],
});
const listening = once(server.stdout, 'data');
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
try {
  const page = await browser.newPage({ baseURL: /http\S+/.exec(await listening)[0], bypassCSP: true });
  await page.goto(linkPath(link, false));
  await page.getByRole('navigation').waitFor();
  const table = {};
  for (const path of await pathsOf(page)) {
    const times = [];
    while (times.length < VISITS) times.push(await timeOf(page, path));
    table[path] = {
      'First, ms': whole(times[0][0]),
      'Median, ms': whole(medianOf(times.map(([ms]) => ms))),
      'With all on it, ms': whole(medianOf(times.map(([, ms]) => ms))),
    };
  }
  console.log(machine());
  console.table(table);
} finally {
  await browser.close();
  server.kill();
  await once(server, 'exit');
  await postgres.leave();
  rmSync(folder, { recursive: true, force: true });
}
