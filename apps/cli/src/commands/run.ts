import { Exchange } from '#engine';
import { mergeFiles } from '#intake';
import { presentEvent } from '#market';
import { exchangeTime } from '../environment.js';
import { write } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';

const MESSAGES_BETWEEN_WRITES = 1000;

export async function run(paths: readonly string[]): Promise<void> {
  const time = exchangeTime();
  const lines: string[] = [];
  const exchange = new Exchange({
    time,
    emit: (event): void => {
      lines.push(`${JSON.stringify(presentEvent(event, time))}\n`);
    },
  });
  await withProgress(
    async (onProgress) => {
      const { count, messages } = await mergeFiles(paths, time, onProgress);
      let done = 0;
      for (const message of messages) {
        exchange.accept(message);
        if (++done % MESSAGES_BETWEEN_WRITES !== 0) continue;
        await write(lines.splice(0).join(''));
        onProgress({ stage: 'Running', messages: done, share: done / count });
      }
      exchange.closeDay();
      await write(lines.join(''));
    },
    { quietIfBrief: true },
  );
}
