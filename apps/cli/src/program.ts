import { createRequire } from 'node:module';
import { Command, InvalidArgumentError } from 'commander';
import { messageOf, parseMonth, type Month } from '#market';
import type { DemoOptions } from './commands/demo.js';
import type { GenerateOptions } from './commands/generate.js';
import type { ReplayOptions } from './commands/replay.js';
import type { ReportOptions } from './commands/report.js';

const OVERVIEW = `
Start here:
  $ gavel demo                                 see it work on a synthetic month
  $ gavel replay march/*.jsonl.gz              store a month of order flow
  $ gavel report 2006-03 --out 2006-03.xlsx    write the SEC report

Environment:
  DATABASE_URL    a Postgres, 15 or later; without it an embedded one starts by itself
  GAVEL_DATA_DIR  where the embedded Postgres keeps its data (default: your data directory)
  REDIS_URL       runs the job queues on Redis instead of Postgres
  GAVEL_TIMEZONE  the exchange's time zone (default: America/Chicago)

Exit status: 0 done, 1 the run failed, 2 bad usage or bad input.`;

const FILES = 'messages as JSON Lines or CSV, gzipped or not, in any order';

/** Each command's code loads only when it runs, so that `run` and `--help` do not wait for the database's. */
export function buildProgram(): Command {
  const { version } = createRequire(import.meta.url)('gavel/package.json') as { version: string };
  const program = new Command('gavel')
    .description("Replays options auctions under CBOE's rules and writes the monthly AIM pilot report for the SEC.")
    .version(version)
    .addHelpText('after', OVERVIEW)
    .showHelpAfterError('(add --help for usage and an example)')
    .exitOverride();

  program
    .command('demo')
    .summary('replay and report a synthetic month')
    .description('Generates a synthetic month, replays it and reports on it, in a database apart from your own.')
    .option('--out <file>', 'where to write the workbook', 'gavel-demo-2006-03.xlsx')
    .addHelpText('after', examples('gavel demo'))
    .action(async (options: DemoOptions) => (await import('./commands/demo.js')).demo(options));

  program
    .command('replay')
    .summary('store order flow, run the engine and store every event')
    .description(
      'Stores the messages, runs the engine and stores every event. Bad input stores nothing. ' +
        'A message that another file has already supplied counts once.',
    )
    .argument('<files...>', FILES)
    .option('--as <name>', 'a name to record beside your system user name')
    .addHelpText('after', examples('gavel replay quotes.csv.gz orders.jsonl'))
    .action(async (files: string[], options: ReplayOptions) =>
      (await import('./commands/replay.js')).replay(files, options),
    );

  program
    .command('report')
    .summary("give a month's 25 pilot figures")
    .description("Computes a month's AIM pilot report from what is stored, as tables, JSON or a workbook.")
    .argument('<month>', 'YYYY-MM', month)
    .option('--json', 'print JSON instead of tables')
    .option('--out <file>', 'write the workbook (.xlsx) and print only the headline figures')
    .addHelpText('after', examples('gavel report 2006-03', 'gavel report 2006-03 --out aim-2006-03.xlsx'))
    .action(async (period: Month, options: ReportOptions) =>
      (await import('./commands/report.js')).report(period, options),
    );

  program
    .command('run')
    .summary('run the engine with no database and print its events')
    .description('Runs the engine with no database, and prints its events as JSON Lines.')
    .argument('<files...>', FILES)
    .addHelpText('after', examples(`gavel run flow.jsonl | grep '"type":"trade"'`))
    .action(async (files: string[]) => (await import('./commands/run.js')).run(files));

  program
    .command('generate')
    .summary('write a synthetic month of order flow')
    .description('Writes a synthetic month of order flow. The same options always give the same messages.')
    .requiredOption('--month <month>', 'YYYY-MM', month)
    .option('--seed <n>', 'another seed gives another month', wholeNumber(0, 2 ** 31 - 1), 1)
    .option('--messages <n>', 'how many messages to write', wholeNumber(100, 1e10), 100_000)
    .requiredOption('--out <file>', 'JSON Lines; a name ending in .gz is gzipped')
    .addHelpText('after', examples('gavel generate --month 2006-03 --seed 7 --messages 200000 --out march.jsonl.gz'))
    .action(async (options: GenerateOptions) => (await import('./commands/generate.js')).generate(options));

  return program;
}

function examples(...commands: string[]): string {
  return `\nExample${commands.length > 1 ? 's' : ''}:\n${commands.map((command) => `  $ ${command}`).join('\n')}`;
}

function month(text: string): Month {
  try {
    return parseMonth(text);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const number = /^\d+$/.test(text) ? Number(text) : NaN;
    if (number >= least && number <= most) return number;
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}
