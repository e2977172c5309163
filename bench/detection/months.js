// Generates months, replays each into a store of its own and runs the detectors, on a thread for each core.
import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { isMainThread, parentPort, threadId, Worker, workerData } from 'node:worker_threads';
import { ClassDayRunner, importFiles, replayPending } from '#replay';
import { detectForCases } from '#cases';
import { SyntheticMonth } from '#synthetic';
import { time } from '../flows.js';
import { writeLines } from '../gavel.js';
import { inScratchFolder, MONTH, secondsOf } from '../measure.js';
import { withNewStore, withScratchPostgres } from './scratch-postgres.js';
import { flagsIn } from './score.js';

const quiet = () => undefined;

async function replay(store, path) {
  await importFiles(store, { paths: [path], time, actor: { user: 'bench', as: null, via: 'cli' } }, quiet);
  const runner = new ClassDayRunner(store);
  let last = Promise.resolve();
  await replayPending(store, (jobs) => (last = last.then(() => runner.run(jobs, quiet))), quiet);
}

async function runMonth({ url, folder }, recipe) {
  const month = new SyntheticMonth({ month: MONTH, ...recipe }, time);
  const name = `month_${threadId}`;
  const path = join(folder, `${name}.jsonl`);
  await writeLines(path, month.lines());
  return withNewStore(url, name, async (store) => {
    const replaySeconds = await secondsOf(() => replay(store, path));
    const detectorSeconds = await secondsOf(() => detectForCases(store, MONTH));
    rmSync(path);
    return { ...recipe, planted: month.planted, flags: await flagsIn(store), replaySeconds, detectorSeconds };
  });
}

/** Gives each recipe back, in order, with what was planted, what was flagged and how long it took. */
export function runMonths(recipes, threads = Math.min(availableParallelism(), 8)) {
  const results = [];
  let [begun, done] = [0, 0];
  const work = (shared) =>
    new Promise((resolve, reject) => {
      const worker = new Worker(new URL(import.meta.url), { workerData: shared });
      let at;
      const next = () =>
        (at = begun++) < recipes.length ? worker.postMessage(recipes[at]) : resolve(worker.terminate());
      worker.on('error', reject).on('message', (result) => {
        results[at] = result;
        console.error(`${++done} of ${recipes.length} months`);
        next();
      });
      next();
    });
  return inScratchFolder((folder) =>
    withScratchPostgres(join(folder, 'data'), async (url) => {
      await Promise.all(Array.from({ length: threads }, () => work({ url, folder })));
      return results;
    }),
  );
}

if (!isMainThread)
  parentPort.on('message', async (recipe) => parentPort.postMessage(await runMonth(workerData, recipe)));
