// Whether time keeps in step with a month's size, and memory stays flat: one replay of each size, through the real command.
// Arguments: [MESSAGES...]   The sizes, smallest first. The largest of the usual two needs 30 GB of disk.
import { join } from 'node:path';
import { monthFile } from './flows.js';
import { measureGavel, withStore } from './gavel.js';
import { inScratchFolder, whole } from './measure.js';
import { sizeFigures, sizesOf } from './stored.js';

const SIZES = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [10_000_000, 100_000_000];

const [table, runs] = [{}, []];
for (const messages of SIZES) {
  await inScratchFolder(async (folder) => {
    const dataDir = join(folder, 'data');
    const run = await measureGavel(['replay', await monthFile(messages, folder)], dataDir);
    runs.push(run);
    const grown = (name) => `${whole(run[name])}, ${(run[name] / runs[0][name]).toFixed(2)}x`;
    const figures = {
      'Replay, seconds': grown('seconds'),
      'Peak MB of gavel': grown('peakMb'),
      'Peak MB of Postgres': grown('postgresPeakMb'),
      ...sizeFigures(await withStore(dataDir, sizesOf), messages),
    };
    for (const [figure, value] of Object.entries(figures))
      (table[figure] ??= {})[`${whole(messages)} messages`] = value;
  });
}
console.table(table);
