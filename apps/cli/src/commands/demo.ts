import { mkdir, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { ReportService } from '#jobs';
import { ExchangeTime, InputError, messageOf, RunError } from '#market';
import { renderWorkbook } from '#pilot-report';
import { isEmbeddedRunning } from '#record';
import { listFlags } from '#surveillance';
import { commandLineActor, dataDirectory } from '../environment.js';
import { checkWorkbookPath, saveWorkbook } from '../output-file.js';
import { withServices } from '../services.js';
import { flagsText } from '../terminal/flag-text.js';
import { writeSections } from '../terminal/output.js';
import { headlineReport } from '../terminal/report-text.js';
import { shellWord } from '../terminal/tables.js';
import { replayAndSummarize } from './changes.js';
import { strengthsOf, writeMonth } from './generate.js';

export interface DemoOptions {
  readonly out: string;
}

const PLANTED = ['all=60', 'order_splitting=30', 'not_bona_fide=6', 'solicited_market_maker=4', 'exposure_violation=9'];
const RECIPE = { month: '2006-03', seed: 1, messages: 150_000, plant: strengthsOf(PLANTED) };

/** The demo has a database of its own, made afresh each time. It never looks at DATABASE_URL or REDIS_URL. */
export async function demo({ out }: DemoOptions): Promise<void> {
  const dataDir = join(dataDirectory(), 'demo');
  const flow = join(dataDir, `synthetic-${RECIPE.month}.jsonl.gz`);
  const time = new ExchangeTime();
  await checkWorkbookPath(out);
  await makeEmpty(dataDir);

  await writeMonth({ ...RECIPE, out: flow }, time);
  const [report, flags] = await withServices(
    async (services, record) => {
      await replayAndSummarize(services, record, { paths: [flow], time, actor: commandLineActor({}) });
      return [await services.get(ReportService).report(RECIPE.month), await listFlags(record, {})] as const;
    },
    { databaseUrl: null, redisUrl: null, dataDir },
  );
  await saveWorkbook(await renderWorkbook(report), out);
  await writeSections([
    `\n${headlineReport(report).trimEnd()}`,
    flagsText(flags, [RECIPE.month]),
    `Workbook:   ${resolve(out)}\nOrder flow: ${flow}`,
    [
      "To look further, point this shell at the demo's data:",
      `  export DATABASE_URL= REDIS_URL= GAVEL_TIMEZONE= GAVEL_DATA_DIR=${shellWord(dataDir)}`,
      ...flags.slice(0, 1).map(({ id }) => `  npx gavel flag ${id}`),
      `  npx gavel report ${RECIPE.month}`,
    ].join('\n'),
  ]);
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
