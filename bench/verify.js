// Verifies synthetic months through the real command: in full on every core and on one, and then since a head, after a
// small addition. Arguments: [MESSAGES...]   The sizes, smallest first.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { monthLines } from './flows.js';
import { measureGavel, withStore, writeLines } from './gavel.js';
import { inScratchFolder, medians, secondsOf, whole } from './measure.js';

const SIZES = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1_000_000, 5_000_000];
const ADDED = 10_000;
const ROUNDS = 3;

const quiet = () => undefined;

/** Linux's taskset holds this process to one core, and so all that it starts, Postgres included. */
async function onOneCore(work) {
  const taskset = (...cores) => {
    const { status, stdout } = spawnSync('taskset', ['-cp', ...cores, String(process.pid)], { encoding: 'utf8' });
    if (status !== 0) throw new Error('This benchmark needs taskset');
    return stdout.trim().split(' ').at(-1);
  };
  const all = taskset();
  taskset(String(Number.parseInt(all)));
  return work().finally(() => taskset(all));
}

async function measure(messages, folder) {
  const [flow, dataDir] = [join(folder, 'flow.jsonl'), join(folder, 'data')];
  const seconds = async (...args) => (await measureGavel(args, dataDir)).seconds;
  const replay = (lines) => writeLines(flow, lines).then(() => seconds('replay', flow));
  rmSync(dataDir, { recursive: true, force: true });
  await replay(monthLines(messages));
  const { head } = await withStore(dataDir, (store) => store.verify(null, quiet));
  await replay(monthLines(ADDED, '2006-04'));
  return medians(ROUNDS, async () => ({
    all: await seconds('verify'),
    oneProcess: await seconds('verify', '--processes', '1'),
    oneCore: await onOneCore(() => seconds('verify')),
    since: await seconds('verify', '--since', head),
    // The command's start-up, and Postgres's, are most of that.
    sinceAlone: await withStore(dataDir, (store) => secondsOf(() => store.verify(null, quiet, { since: head }))),
  }));
}

await inScratchFolder(async (folder) => {
  const results = [];
  for (const messages of SIZES) results.push(await measure(messages, folder));
  const row = (show) => Object.fromEntries(results.map((one, at) => [whole(SIZES[at]), show(one, results[0])]));
  const times = (ratio) => `${ratio.toFixed(2)}x`;
  console.table({
    [`In full on ${availableParallelism()} cores, s`]: row(({ all }) => all.toFixed(2)),
    'In one process, s': row(({ oneProcess }) => oneProcess.toFixed(2)),
    'On one core, s': row(({ oneCore }) => oneCore.toFixed(2)),
    'Speed of all cores over one': row(({ all, oneCore }) => times(oneCore / all)),
    'The same over one process': row(({ all, oneProcess }) => times(oneProcess / all)),
    [`Since a head, ${whole(ADDED)} messages later, s`]: row(({ since }) => since.toFixed(2)),
    'Its time over a full one': row(({ since, all }) => times(since / all)),
    'Its time without start-up, s': row(({ sinceAlone }) => sinceAlone.toFixed(2)),
    'That over the first size': row(({ sinceAlone }, first) => times(sinceAlone / first.sinceAlone)),
  });
});
