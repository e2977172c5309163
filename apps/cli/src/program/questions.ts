import { Option, type Command } from 'commander';
import { declare, jsonOption, lazily, many, month, root } from './declare.js';
import { declareReading } from './reading.js';

export function declareQuestions(program: Command): void {
  declare(program, 'reconcile', {
    audit: 'read',
    summary: "compare the exchange's recorded trades with the rules",
    description:
      "Compares a month's recorded trades with what the rules give, and leads with the first difference in each series and day. " +
      'It exits 1 unless everything agrees, and so also if nothing was recorded.',
    examples: ['gavel reconcile --month 2006-03'],
  })
    .requiredOption('--month <month>', 'YYYY-MM', month)
    .option('--all', 'list every difference; the JSON always does')
    .addOption(jsonOption())
    .action(lazily(() => import('../commands/reconcile.js'), 'reconcile'));

  declare(program, 'what-if', {
    audit: 'read',
    summary: 'run a month under other class settings',
    description:
      "Runs a month under other settings, with members' behaviour held fixed, and shows its figures beside the real ones. It stores nothing.",
    examples: [
      'gavel what-if --month 2006-03 --set aimMinSize=50',
      'gavel what-if --month 2006-03 --set aimQuoteLockEnds=false',
      'gavel what-if --month 2006-03 --set aimMinMs=1000 aimMaxMs=1000',
    ],
  })
    .requiredOption('--month <month>', 'YYYY-MM', month)
    .option('--set <values...>', 'NAME=VALUE, as in a class message')
    .option('--class <class>', 'change only this class; may be given more than once', many(root))
    .addOption(jsonOption())
    .action(lazily(() => import('../commands/what-if.js'), 'whatIf'));

  const prints = declare(program, 'prints', {
    summary: "set the public tape's auction prints against the quote",
    description:
      "Reads vendors' files of option trades, with no database and no mapping. For each OPRA condition, and within it by exchange, size and spread, " +
      'it counts the prints inside, at and outside the quote, and sets the effective spread against the quoted one.',
    examples: ['gavel prints spy-trade-quote.csv', 'gavel prints downloads/ --out prints.xlsx'],
  })
    .argument('<files...>', 'CSV or xlsx from ThetaData, Barchart or Cboe, gzipped or not; directories of them; or -')
    .addOption(
      new Option('--codes <vendor>', 'whose numbers the conditions are, in a layout that is not known').choices([
        'thetadata',
        'datashop',
      ]),
    )
    .option('--out <file>', 'also write a workbook')
    .addOption(jsonOption());
  declareReading(prints, ['encoding', 'dateOrder', 'decimal', 'sheet']).action(
    lazily(() => import('../commands/prints.js'), 'prints'),
  );
}
