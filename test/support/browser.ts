import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { chromium } from 'playwright-core';
import { until } from './gavel.js';

const found = spawnSync(
  'sh',
  ['-c', 'command -v chromium || command -v chromium-browser || command -v google-chrome'],
  { encoding: 'utf8' },
);

/** Empty if there is none. */
export const browserPath = process.env.CHROMIUM ?? found.stdout.trim();

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** An answer that has just come is drawn, and asks for what it needs next, within two frames. */
const IS_DRAWN = `new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))).then(
  () => document.querySelector('h1') && !document.querySelector('[aria-busy]') && document.getAnimations().length === 0)`;

export function launchBrowser() {
  return chromium.launch({ executablePath: browserPath, args: ['--disable-gpu', '--disable-quic'] });
}

/** A laptop's window, in a zone that is not the exchange's. `faults` gathers scripts' errors, dialogs and outside requests. */
export async function newPage(browser, origin, colorScheme = 'light') {
  const context = await browser.newContext({
    baseURL: origin,
    viewport: { width: 1366, height: 768 },
    timezoneId: 'Asia/Tokyo',
    colorScheme,
  });
  const page = await context.newPage();
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(String(error)));
  page.on('dialog', (dialog) => faults.push(`dialog: ${dialog.message()}`));
  page.on('console', (line) => line.text().includes('Content Security Policy') && faults.push(line.text()));
  page.on('request', (request) => request.url().startsWith(origin) || faults.push(request.url()));
  const loading = new Set();
  page.on('request', (request) => loading.add(request));
  for (const end of ['requestfinished', 'requestfailed']) page.on(end, (request) => loading.delete(request));
  // What the last document asked for may never be heard of again.
  page.on('domcontentloaded', () => loading.clear());
  return Object.assign(page, { faults, loading });
}

/** Until the page has a heading and nothing on it is loading. */
export async function drawn(page) {
  await until(async () => page.loading.size === 0 && (await page.evaluate(IS_DRAWN)) && page.loading.size === 0);
}

/** What axe calls serious or critical, by all its rules or by those named. */
export async function seriousFaults(page, rules?) {
  await page.evaluate(AXE);
  const { violations } = await page.evaluate(
    `axe.run(${JSON.stringify({ resultTypes: ['violations'], runOnly: rules })})`,
  );
  return violations
    .filter(({ impact }) => ['serious', 'critical'].includes(impact))
    .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)} ${nodes[0].failureSummary}`);
}
