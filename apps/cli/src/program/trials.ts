import type { Command } from 'commander';
import { declare, FILES, lazily, many, month, wholeNumber } from './declare.js';

export function declareTrials(program: Command): void {
  declare(program, 'demo', {
    summary: 'replay, report and flag a synthetic month',
    description:
      'Generates a synthetic month with abuse planted in it, and replays it in a database apart from your own.',
    examples: ['gavel demo'],
  })
    .option('--out <file>', 'where to write the workbook', 'gavel-demo-2006-03.xlsx')
    .action(lazily(() => import('../commands/demo.js'), 'demo'));

  declare(program, 'run', {
    summary: 'run the engine with no database and print its events',
    description: 'Runs the engine with no database, and prints its events as JSON Lines.',
    examples: [`gavel run flow.jsonl | grep '"type":"trade"'`],
  })
    .argument('<files...>', FILES)
    .action(lazily(() => import('../commands/run.js'), 'run'));

  declare(program, 'generate', {
    summary: 'write a synthetic month of order flow',
    description:
      'Writes a synthetic month of honest order flow or, with --plant, with abuse in it. What was planted goes to a ' +
      'file of its own, NAME.planted.json. The same options always give the same messages.',
    examples: [
      'gavel generate --month 2006-03 --seed 7 --messages 200000 --out march.jsonl.gz',
      'gavel generate --month 2006-03 --plant all=25 --plant order_splitting=60 --out march.jsonl.gz',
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
    .requiredOption('--out <file>', 'JSON Lines; a name ending in .gz is gzipped')
    .action(lazily(() => import('../commands/generate.js'), 'generate'));
}
