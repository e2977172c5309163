// Three servers share live trading while they are killed, frozen and restarted at moments drawn from one seed. Nothing
// acknowledged may be lost or done twice, a stream may miss nothing, and every day must equal its replay. The checks are
// the suite's own. The seed fixes the victims and the moments, and not how the processes interleave.
// Arguments: [KILLS] [SEED]
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inScratchFolder, whole } from './measure.js';

const [KILLS = 100, SEED = 2006] = process.argv.slice(2).map(Number);
const JEST = ['--experimental-vm-modules', 'node_modules/jest/bin/jest.js', '--selectProjects', 'process'];

if (!Number.isInteger(KILLS) || KILLS < 1 || !Number.isInteger(SEED)) {
  console.error('Give a number of kills, from 1, and a whole number as the seed.');
  process.exit(2);
}

await inScratchFolder((folder) => {
  const file = join(folder, 'counts.json');
  const env = { ...process.env, CI: '', FUZZ_SEED: String(SEED), TAKEOVER_KILLS: String(KILLS), TAKEOVER_COUNTS: file };
  const cwd = fileURLToPath(new URL('..', import.meta.url));
  const { status } = spawnSync(process.execPath, [...JEST, '--', 'takeovers'], { cwd, env, stdio: 'inherit' });
  if (status !== 0) {
    process.exitCode = 1;
    return;
  }
  const { moments, days, requests, retries, messages, events } = JSON.parse(readFileSync(file, 'utf8'));
  console.table(Object.entries(moments).map(([during, kills]) => ({ During: during, Kills: kills })));
  console.log(
    `Seed ${SEED}: after ${KILLS} kills, all ${days} days equal their replays. Of ${whole(requests)} requests, with ` +
      `${whole(retries)} failed attempts, none that was acknowledged is lost or doubled. ` +
      `The journal has ${whole(messages)} messages, and the stream carried its ${whole(events)} events in order.`,
  );
});
