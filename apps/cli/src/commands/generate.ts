import { createWriteStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { counted, InputError, PATTERNS, quoted } from '#base';
import { monthName, type ExchangeTime } from '#market';
import { SyntheticMonth, type MonthRecipe, type Planted, type Strengths } from '#synthetic';
import { exchangeTime } from '../environment.js';
import { checkWritable, writeWhole } from '../output-file.js';
import { write } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';

interface GenerateOptions extends Omit<MonthRecipe, 'plant'> {
  readonly plant?: readonly string[];
  readonly out: string;
}

const LINES_IN_CHUNK = 1000;
const USUAL_STRENGTH = 25;

export async function generate({ plant = [], ...options }: GenerateOptions): Promise<void> {
  const { month, messages, out } = options;
  if (/\.(csv|xlsx)(\.gz)?$/i.test(out))
    throw new InputError(`generate writes JSON Lines; name the file .jsonl, not ${out}`);
  if (options.adaptive && plant.length === 0)
    throw new InputError('--adaptive needs --plant, to say what the abusers do');
  await checkWritable(out);
  const planted = await writeMonth({ ...options, plant: strengthsOf(plant) }, exchangeTime());
  const more = options.record ? ', and the auctions and trades that came of them,' : '';
  await write(`Wrote ${counted(messages, 'synthetic message')}${more} for ${monthName(month)} to ${out}\n`);
  if (plant.length === 0) return;
  const truth = `${out.replace(/(\.jsonl)?(\.gz)?$/, '')}.planted.json`;
  await writeWhole(truth, (temporary) => writeFile(temporary, `${JSON.stringify(planted, null, 2)}\n`));
  const short = planted.filter((one) => !one.optional).filter((one) => one.planted < one.asked);
  for (const one of short)
    console.error(`The month had room for ${one.pattern} ${one.planted} times of ${one.asked}; give it more messages.`);
  await write(`What was planted is in ${truth}\n`);
}

/** A later word beats an earlier. */
export function strengthsOf(words: readonly string[]): Strengths {
  const entries = words.flatMap((word) => {
    const [, name, times = USUAL_STRENGTH] = /^(\w+)(?:=(\d{1,6}))?$/.exec(word) ?? [];
    const patterns = PATTERNS.filter((pattern) => name === 'all' || name === pattern);
    if (patterns.length === 0)
      throw new InputError(`Cannot plant ${quoted(word)}. Write PATTERN=N, with all or one of ${PATTERNS.join(', ')}`);
    return patterns.map((pattern) => [pattern, Number(times)] as const);
  });
  return Object.fromEntries(entries);
}

export function writeMonth(options: MonthRecipe & { readonly out: string }, time: ExchangeTime): Promise<Planted[]> {
  const month = new SyntheticMonth(options, time);
  return withProgress(async (onProgress) => {
    function* chunks(): Generator<string> {
      const lines: string[] = [];
      let count = 0;
      onProgress({ stage: 'Generating', messages: 0, share: 0 });
      for (const line of month.lines()) {
        lines.push(`${line}\n`);
        if (++count % LINES_IN_CHUNK !== 0) continue;
        yield lines.splice(0).join('');
        onProgress({ stage: 'Generating', messages: count, share: month.progress });
      }
      yield lines.join('');
    }
    await writeWhole(options.out, (temporary) =>
      options.out.endsWith('.gz')
        ? pipeline(chunks(), createGzip({ level: 3 }), createWriteStream(temporary))
        : pipeline(chunks(), createWriteStream(temporary)),
    );
    return month.planted;
  });
}
