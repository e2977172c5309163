import { checkFiles } from '#intake';
import { exchangeTime } from '../environment.js';
import { readingOptions, type ReadingFlags } from '../program/reading.js';
import { checkText } from '../terminal/check-text.js';
import { write, writeJson, type JsonOptions } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';

const BAD_INPUT = 2;

export async function check(paths: readonly string[], flags: ReadingFlags & JsonOptions): Promise<void> {
  const request = { paths, time: exchangeTime(), options: await readingOptions(flags) };
  const result = await withProgress((onProgress) => checkFiles(request, onProgress), { quietIfBrief: true });
  if (!result.ok) process.exitCode = BAD_INPUT;
  await (flags.json ? writeJson(result) : write(checkText(result)));
}
