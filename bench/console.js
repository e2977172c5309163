// Opens every page of the console in Chromium, on one large synthetic month, and times it until it is drawn.
// Arguments: [MESSAGES]   With GAVEL_BENCH_DATA, a data directory that already holds the month.
import { chromium } from 'playwright-core';
import { addUser, createLink, linkPath } from '#access';
import { medianOf, SERVER } from '#base';
import { withMonth } from './flows.js';
import { withServer } from './gavel.js';
import { MONTH, whole } from './measure.js';

const VISITS = 3;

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

/** In a drill-down, until its rows show. Their sum follows. */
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

async function visit(store, baseURL) {
  const user = `bench-${Date.now()}`;
  await addUser(store, user, ['supervisor', 'admin']);
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
  try {
    const page = await browser.newPage({ baseURL, bypassCSP: true });
    await page.goto(linkPath(await createLink(store, user, SERVER), false));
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
    console.table(table);
  } finally {
    await browser.close();
  }
}

await withMonth(Number(process.argv[2] ?? 5_000_000), (store) => withServer(store, (url) => visit(store, url)));
