// One month through the real command: simulated, then as an exchange's record, which is counted and audited.
// Arguments: [MESSAGES] [ROUNDS]
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readReconciliation } from '#reconcile';
import { monthLines } from './flows.js';
import { measureGavel, withStore, writeLines } from './gavel.js';
import { inScratchFolder, medians, MONTH, whole } from './measure.js';
import { besideCopy } from './stored.js';

const MESSAGES = Number(process.argv[2] ?? 1_000_000);
const ROUNDS = Number(process.argv[3] ?? 3);

/** Many auctions then differ, and each is run again under other settings. */
function* withWrongSettings(lines) {
  for (const line of lines) {
    yield line.includes('"type":"class"')
      ? JSON.stringify({ ...JSON.parse(line), algorithm: 'price_time', aimShareAfterCustomers: true })
      : line;
  }
}

const FLOWS = {
  Simulated: () => monthLines(MESSAGES),
  'Recorded and audited': () => monthLines(MESSAGES, MONTH, { record: true }),
  'The same, under wrong settings': () => withWrongSettings(monthLines(MESSAGES, MONTH, { record: true })),
};

await inScratchFolder(async (folder) => {
  const [names, dataDir, audits] = [Object.keys(FLOWS), join(folder, 'data'), {}];
  const pathOf = (name) => join(folder, `${names.indexOf(name)}.jsonl`);
  for (const name of names) await writeLines(pathOf(name), FLOWS[name]());
  const figures = await medians(ROUNDS, async () => {
    const round = {};
    for (const name of names) {
      rmSync(dataDir, { recursive: true, force: true });
      const { seconds, peakMb } = await measureGavel(['replay', pathOf(name)], dataDir);
      audits[name] = (await withStore(dataDir, (store) => readReconciliation(store, MONTH))).audit;
      round[`${name} COPY`] = (await withStore(dataDir, besideCopy)).copy / seconds;
      Object.assign(round, { [name]: seconds, [`${name} MB`]: peakMb });
      round[`${name} ratio`] = seconds / round.Simulated;
    }
    return round;
  });
  const rowOf = (name) => ({
    Seconds: figures[name].toFixed(1),
    'Over simulated': figures[`${name} ratio`].toFixed(2),
    'Speed over COPY': figures[`${name} COPY`].toFixed(2),
    'Peak MB': whole(figures[`${name} MB`]),
    'Agreed, findings, undecided': audits[name]
      ? ['agreed', 'findings', 'undecided'].map((one) => whole(audits[name][one])).join('; ')
      : '',
  });
  console.table(Object.fromEntries(names.map((name) => [name, rowOf(name)])));
});
