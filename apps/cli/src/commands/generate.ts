import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { counted, InputError, monthName, type ExchangeTime } from '#market';
import { syntheticMonth, type MonthRecipe } from '#synthetic';
import { exchangeTime } from '../environment.js';
import { checkWritable, writeWhole } from '../output-file.js';
import { write } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';

export interface GenerateOptions extends MonthRecipe {
  readonly out: string;
}

const LINES_IN_CHUNK = 1000;

export async function generate(options: GenerateOptions): Promise<void> {
  const { month, messages, out } = options;
  if (/\.(csv|xlsx)(\.gz)?$/i.test(out))
    throw new InputError(`generate writes JSON Lines; name the file .jsonl, not ${out}`);
  await checkWritable(out);
  await writeMonth(options, exchangeTime());
  await write(`Wrote ${counted(messages, 'synthetic message')} for ${monthName(month)} to ${out}\n`);
}

export function writeMonth(options: GenerateOptions, time: ExchangeTime): Promise<void> {
  return withProgress(async (onProgress) => {
    function* chunks(): Generator<string> {
      const lines: string[] = [];
      let count = 0;
      onProgress({ stage: 'Generating', messages: 0, share: 0 });
      for (const line of syntheticMonth(options, time)) {
        lines.push(`${line}\n`);
        if (++count % LINES_IN_CHUNK !== 0 && count < options.messages) continue;
        yield lines.splice(0).join('');
        onProgress({ stage: 'Generating', messages: count, share: count / options.messages });
      }
    }
    await writeWhole(options.out, (temporary) =>
      options.out.endsWith('.gz')
        ? pipeline(chunks(), createGzip({ level: 3 }), createWriteStream(temporary))
        : pipeline(chunks(), createWriteStream(temporary)),
    );
  });
}
