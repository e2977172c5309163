import { Exchange } from '#engine';
import { mergeFiles } from '#intake';
import { presentEvent } from '#market';
import { exchangeTime } from '../environment.js';
import { readingOptions, type ReadingFlags } from '../program/reading.js';
import { passedOverText, readingNotes } from '../terminal/check-text.js';
import { write } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';

const MESSAGES_BETWEEN_WRITES = 1000;

export async function run(paths: readonly string[], flags: ReadingFlags): Promise<void> {
  const time = exchangeTime();
  const options = await readingOptions(flags);
  const lines: string[] = [];
  const exchange = new Exchange({
    time,
    emit: (event): void => {
      lines.push(`${JSON.stringify(presentEvent(event, time))}\n`);
    },
  });
  const notes = await withProgress(
    async (onProgress) => {
      const { count, messages, files, passedOver } = await mergeFiles(paths, time, onProgress, options);
      let done = 0;
      for (const message of messages) {
        exchange.accept(message);
        if (++done % MESSAGES_BETWEEN_WRITES !== 0) continue;
        await write(lines.splice(0).join(''));
        onProgress({ stage: 'Running', messages: done, share: done / count });
      }
      exchange.closeDay();
      await write(lines.join(''));
      return [...files.flatMap(({ file, account }) => readingNotes(file, account)), passedOverText(passedOver)];
    },
    { quietIfBrief: true },
  );
  for (const note of notes) if (note !== '') console.error(`gavel: ${note}`);
}
