import type { Command } from 'commander';
import { declare, jsonOption, lazily, many, month, wholeNumber } from './declare.js';
import { declareReading, ORDER_FLOW } from './reading.js';

export function declareTrials(program: Command): void {
  declare(program, 'demo', {
    summary: 'replay, report and flag a synthetic month',
    description:
      "Generates an exchange's record of a synthetic month with abuse planted in it, and replays it in a database apart from your own.",
    examples: ['gavel demo', 'gavel demo --console'],
  })
    .option('--out <file>', 'where to write the workbook', 'gavel-demo-2006-03.xlsx')
    .option('--console', "serve the console on the last demo's data, with a link that signs in")
    .option('--port <n>', "the console's port; 0 takes any free one", wholeNumber(0, 65_535), 0)
    .action(lazily(() => import('../commands/demo.js'), 'demo'));

  const check = declare(program, 'check', {
    summary: 'say how files would be read, and store nothing',
    description:
      'Reads each file to its end, and says how: its format, its columns, what became of every line, and its problems. ' +
      'Where the columns need a mapping, it proposes one. It exits 2 if a file could not be imported as it is.',
    examples: ['gavel check march/', 'gavel check quotes.csv --mapping vendor.yaml'],
  });
  declareReading(check.argument('<files...>', ORDER_FLOW).addOption(jsonOption())).action(
    lazily(() => import('../commands/check.js'), 'check'),
  );

  const run = declare(program, 'run', {
    summary: 'run the engine with no database and print its events',
    description: 'Runs the engine with no database, and prints its events as JSON Lines.',
    examples: [`gavel run flow.jsonl | grep '"type":"trade"'`],
  });
  declareReading(run.argument('<files...>', ORDER_FLOW)).action(lazily(() => import('../commands/run.js'), 'run'));

  declare(program, 'generate', {
    summary: 'write a synthetic month of order flow',
    description:
      'Writes a synthetic month of honest order flow or, with --plant, with abuse in it. What was planted goes to a ' +
      'file of its own, NAME.planted.json. The same options always give the same messages.',
    examples: [
      'gavel generate --month 2006-03 --seed 7 --messages 200000 --out march.jsonl.gz',
      'gavel generate --month 2006-03 --plant all=25 --plant order_splitting=60 --out march.jsonl.gz',
      'gavel generate --month 2006-03 --plant all --adaptive --out march.jsonl.gz',
    ],
  })
    .requiredOption('--month <month>', 'YYYY-MM', month)
    .option('--seed <n>', 'another seed gives another month', wholeNumber(0, 2 ** 31 - 1), 1)
    .option('--messages <n>', 'how many messages to write', wholeNumber(100, 1e10), 100_000)
    .option(
      '--plant <pattern=n>',
      'plant a pattern, or all, n times (25 by default); may be given more than once',
      many(String),
    )
    .option('--adaptive', 'the abusers know how they are watched, and hide where they can')
    .option('--record', "write it as an exchange's own record: with its auctions, trades and refusals")
    .requiredOption('--out <file>', 'JSON Lines; a name ending in .gz is gzipped')
    .action(lazily(() => import('../commands/generate.js'), 'generate'));
}
