import { join } from 'node:path';
import { benchMonth } from '../flows.js';
import { detectorSeconds, measureGavel, withStore, writeLines } from '../gavel.js';
import { inScratchFolder, MONTH, percent, whole } from '../measure.js';
import { falseText, flagsIn, isSame, missText, score } from './score.js';

/** GRP1 has the busiest broker. Exposed orders are shown to market makers, and BRK05 is the busiest with none. */
const ABUSERS = {
  early_termination: 'GRP1',
  self_termination: 'GRP1',
  quote_manipulation: 'GRP1',
  front_running: 'GRP1',
  information_leakage: 'BRK05',
};

export function busiest({ messages, seeds: [seed], adaptive }) {
  return inScratchFolder(async (folder) => {
    const [flow, dataDir] = [join(folder, 'flow.jsonl'), join(folder, 'data')];
    const month = benchMonth(messages, MONTH, { seed, adaptive, abusers: ABUSERS });
    await writeLines(flow, month.lines());
    const { seconds } = await measureGavel(['replay', flow], dataDir);
    const [flags, detectors] = await withStore(dataDir, async (store) => [
      await flagsIn(store),
      await detectorSeconds(store),
    ]);
    const { plants, missed, wrong } = score({ planted: month.planted, flags });
    console.log(
      `\nThe busiest groups, ${adaptive ? 'adaptive' : 'plain'}: seed ${seed}, ${whole(messages)} synthetic messages`,
    );
    console.table(
      plants.map((plant) => ({
        Pattern: plant.pattern,
        Group: `${plant.group}${plant.pattern in ABUSERS ? ', the busiest' : ''}`,
        Planted: plant.planted,
        Flagged: flags.find(isSame(plant))?.instances ?? 'no',
      })),
    );
    for (const text of [...missed.map(missText), ...wrong.map(falseText)]) console.log(text);
    console.log(`Found ${plants.length - missed.length} of ${plants.length}, with ${wrong.length} false.`);
    console.log(
      `Replay ${seconds.toFixed(1)} s; detectors ${detectors.toFixed(2)} s, ${percent(detectors / seconds)} of it.`,
    );
  });
}
