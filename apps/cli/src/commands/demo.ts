import { mkdir, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { ReportService } from '#jobs';
import { ExchangeTime, InputError, messageOf, RunError } from '#market';
import { isEmbeddedRunning } from '#record';
import { commandLineActor, dataDirectory } from '../environment.js';
import { withServices } from '../services.js';
import { write } from '../terminal/output.js';
import { headlineReport } from '../terminal/report-text.js';
import { writeMonth } from './generate.js';
import { replayAndSummarize } from './replay.js';
import { checkWorkbookPath, saveWorkbook } from './report.js';

export interface DemoOptions {
  readonly out: string;
}

const RECIPE = { month: '2006-03', seed: 1, messages: 200_000 };

/** The demo has a database of its own, made afresh each time. It never looks at DATABASE_URL or REDIS_URL. */
export async function demo({ out }: DemoOptions): Promise<void> {
  const dataDir = join(dataDirectory(), 'demo');
  const flow = join(dataDir, `synthetic-${RECIPE.month}.jsonl.gz`);
  const time = new ExchangeTime();
  await checkWorkbookPath(out);
  await makeEmpty(dataDir);

  await writeMonth({ ...RECIPE, out: flow }, time);
  const report = await withServices({ databaseUrl: null, redisUrl: null, dataDir }, async (services) => {
    await replayAndSummarize(services, { paths: [flow], time, actor: commandLineActor(undefined) });
    return services.get(ReportService).report(RECIPE.month);
  });
  await saveWorkbook(report, out);
  await write(
    [
      `\n${headlineReport(report)}`,
      `Workbook:   ${resolve(out)}`,
      `Order flow: ${flow}`,
      `All tables: DATABASE_URL= GAVEL_DATA_DIR=${shellWord(dataDir)} npx gavel report ${RECIPE.month}\n`,
    ].join('\n'),
  );
}

async function makeEmpty(dataDir: string): Promise<void> {
  if (isEmbeddedRunning(dataDir))
    throw new RunError(`Another gavel is using the demo's data in ${dataDir}; let it finish`);
  try {
    await rm(dataDir, { recursive: true, force: true });
    await mkdir(dataDir, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new InputError(`Cannot keep the demo's data in ${dataDir} (${messageOf(error)}); set GAVEL_DATA_DIR`);
  }
}

function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
