import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { PATTERNS } from '#base';
import { Exchange } from '#engine';
import { messageParser } from '#intake';
import { ExchangeTime } from '#market';
import { SyntheticMonth } from '#synthetic';
import { measureGavel, withStore, writeLines } from './gavel.js';
import { inScratchFolder, MONTH } from './measure.js';

export const time = new ExchangeTime();

export const eachPattern = (times) => Object.fromEntries(PATTERNS.map((pattern) => [pattern, times]));

/** The synthetic month that the benchmarks share, with abuse planted so that the detectors have work. */
export function benchMonth(messages, month = MONTH, more = {}) {
  const plant = eachPattern(Math.min(200, Math.ceil(messages / 5000)));
  return new SyntheticMonth({ month, seed: 5, messages, plant, ...more }, time);
}

export const monthLines = (...recipe) => benchMonth(...recipe).lines();

/** Writes the month to a file in `folder`. With GAVEL_BENCH_FLOWS it is kept in that folder instead, for later runs. */
export async function monthFile(messages, folder, record = false) {
  const path = join(process.env.GAVEL_BENCH_FLOWS ?? folder, `${messages}${record ? '-record' : ''}.jsonl`);
  if (existsSync(path)) return path;
  await writeLines(`${path}.part`, monthLines(messages, MONTH, { record }));
  renameSync(`${path}.part`, path);
  return path;
}

/** `work` is given a store that holds the month. With GAVEL_BENCH_DATA, that is a data directory which already does. */
export function withMonth(messages, work, record = false) {
  return inScratchFolder(async (folder) => {
    const dataDir = process.env.GAVEL_BENCH_DATA ?? join(folder, 'data');
    if (!process.env.GAVEL_BENCH_DATA)
      await measureGavel(['replay', await monthFile(messages, folder, record)], dataDir);
    await withStore(dataDir, work);
  });
}

const parse = messageParser(time, 0, (line, field, problem) => {
  throw new Error(`Line ${line}: ${field}: ${problem}`);
});

export const toMessages = (lines) => lines.map((text, line) => parse({ line, values: JSON.parse(text) }));

/** Messages that all come at one instant, in the order given. */
export const messagesOf = (rows) =>
  toMessages(rows.map((row) => JSON.stringify({ ts: `${MONTH}-01T09:00:00`, ...row })));

export function exchangeAfter(messages, emit = () => undefined) {
  return feed(new Exchange({ time, emit }), messages);
}

export function feed(exchange, messages) {
  for (const message of messages) exchange.accept(message);
  return exchange;
}
