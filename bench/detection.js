// Plants every pattern in synthetic months, replays each into Postgres, and compares the flags with what was planted.
// Arguments: [SEEDS [MESSAGES [STRENGTH...]]]   A strength of 0 is an honest month.
import { rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import pg from 'pg';
import { PATTERNS } from '#base';
import { EmbeddedPostgres } from '#embedded-postgres';
import { ClassDayRunner, importFiles, replayPending } from '#replay';
import { Store } from '#store';
import { detectMonth, listFlags } from '#surveillance';
import { SyntheticMonth } from '#synthetic';
import { time } from './flows.js';
import { inScratchFolder, MONTH } from './measure.js';

/** Clear of the small seeds that tests and the demo use. */
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 2001);
const quiet = () => undefined;

async function admin(url, statement) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

async function runMonth({ url, folder, messages }, { seed, strength }) {
  const plant = Object.fromEntries(PATTERNS.map((pattern) => [pattern, strength]));
  const month = new SyntheticMonth({ month: MONTH, seed, messages, plant }, time);
  const name = `month_${seed}_${strength}`;
  const path = join(folder, `${name}.jsonl`);
  writeFileSync(path, [...month.lines()].join('\n'));
  await admin(url, `CREATE DATABASE ${name}`);
  const store = await Store.open(url.replace('/postgres?', `/${name}?`));
  await importFiles(store, { paths: [path], time, actor: { user: 'bench', as: null, via: 'cli' } }, quiet);
  const runner = new ClassDayRunner(store);
  let last = Promise.resolve();
  await replayPending(store, (job) => (last = last.then(() => runner.run(job, quiet))), quiet);
  await detectMonth(store, MONTH);
  const flags = (await listFlags(store, {})).map(({ pattern, group }) => ({ pattern, group }));
  await store.close();
  await admin(url, `DROP DATABASE ${name} WITH (FORCE)`);
  rmSync(path);
  return { seed, strength, planted: month.planted, flags };
}

function report(results, strengths) {
  const isSame = (a) => (b) => a.pattern === b.pattern && a.group === b.group;
  const share = (part, whole) => (whole === 0 ? 'n/a' : (part / whole).toFixed(2));
  const table = {};
  for (const strength of strengths) {
    const months = results.filter((result) => result.strength === strength);
    for (const pattern of PATTERNS) {
      const ofPattern = (list) => list.filter((one) => one.pattern === pattern);
      const planted = months.flatMap((month) => ofPattern(month.planted).map((one) => ({ ...one, month })));
      const missed = planted.filter((one) => !one.month.flags.some(isSame(one)));
      const wrong = months.flatMap((month) =>
        ofPattern(month.flags)
          .filter((flag) => !month.planted.some(isSame(flag)))
          .map((flag) => ({ ...flag, month })),
      );
      const found = planted.length - missed.length;
      (table[pattern] ??= {})[strength === 0 ? 'honest' : strength] =
        strength === 0
          ? `${wrong.length} flags`
          : `${share(found, found + wrong.length)} / ${share(found, planted.length)}`;
      for (const { month, group } of wrong)
        console.log(`false: ${pattern} ${group}, seed ${month.seed}, strength ${strength}`);
      for (const { month, group, how, planted: times } of strength >= 25 ? missed : []) {
        console.log(`missed: ${pattern} ${group} (${how}, ${times} times), seed ${month.seed}, strength ${strength}`);
      }
    }
  }
  const short = results.flatMap(({ planted }) => planted).filter(({ asked, planted }) => planted !== asked);
  console.log(`${short.length} plantings fell short of their strength, and count as planted all the same.`);
  console.log('Precision / recall, by the number of times that each pattern was planted in the month:');
  console.table(table);
}

async function main(folder) {
  const [seeds = 20, messages = 50_000, ...given] = process.argv.slice(2).map(Number);
  const strengths = given.length > 0 ? given : [0, 3, 6, 12, 25];
  const tasks = strengths.flatMap((strength) =>
    Array.from({ length: seeds }, (_, n) => ({ seed: FIRST_SEED + n, strength })),
  );
  const server = await EmbeddedPostgres.join(join(folder, 'data'));
  const results = [];
  const work = () =>
    new Promise((resolve, reject) => {
      const worker = new Worker(new URL(import.meta.url), { workerData: { url: server.url, folder, messages } });
      const next = () => (tasks.length > 0 ? worker.postMessage(tasks.pop()) : resolve(worker.terminate()));
      worker.on('error', reject).on('message', (result) => {
        console.error(`${results.push(result)} of ${seeds * strengths.length} months`);
        next();
      });
      next();
    });
  try {
    await Promise.all(Array.from({ length: Math.min(availableParallelism(), 8) }, work));
  } finally {
    await server.leave();
  }
  console.log(`${seeds} seeds, ${messages.toLocaleString('en-US')} synthetic messages a month`);
  report(results, strengths);
}

if (isMainThread) await inScratchFolder(main);
else parentPort.on('message', async (task) => parentPort.postMessage(await runMonth(workerData, task)));
