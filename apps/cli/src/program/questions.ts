import { Argument, Option, type Command } from 'commander';
import { RULEBOOK_NAMES } from '#market';
import { asOption, declare, jsonOption, lazily, many, month, root } from './declare.js';
import { declareReading } from './reading.js';

export function declareQuestions(program: Command): void {
  declare(program, 'reconcile', {
    audit: 'read',
    summary: "audit the exchange's recorded auctions and trades against the rules",
    description:
      'Judges each recorded auction alone, and says which paragraph was broken and who lost how much. In a simulated class, ' +
      'it compares the recorded trades with what the rules give. It exits 1 if anything differs and is not explained, or if nothing could be compared.',
    examples: ['gavel reconcile --month 2006-03', 'gavel reconcile --month 2006-03 --out findings.xlsx'],
  })
    .requiredOption('--month <month>', 'YYYY-MM', month)
    .option('--all', 'list every finding and difference; the JSON always does')
    .option('--out <file>', "also write the audit's workbook (.xlsx)")
    .addOption(jsonOption())
    .action(lazily(() => import('../commands/reconcile.js'), 'reconcile'));

  declare(program, 'finding', {
    audit: 'read',
    summary: 'show what the audit found in one auction',
    description:
      "Shows a finding of the audit: the paragraph, the exchange's fills beside the rules', and who lost how much.",
    examples: ['gavel finding XYZ/2006-03-01/A17'],
  })
    .argument('<auction>', 'CLASS/DAY/ID, from gavel reconcile')
    .addOption(jsonOption())
    .action(lazily(() => import('../commands/findings.js'), 'finding'));

  declare(program, 'mark-finding', {
    audit: 'change',
    summary: 'mark a finding as explained, or as open again',
    description:
      'An explained finding is still listed, with your reason, and no longer makes gavel reconcile exit 1. If new data changes it, it is open again.',
    examples: ['gavel mark-finding explained XYZ/2006-03-01/A17 --reason "fault 4411, customer repaid"'],
  })
    .addArgument(new Argument('<state>', 'what it is to be').choices(['explained', 'open']))
    .argument('<auction>', 'CLASS/DAY/ID, from gavel reconcile')
    .requiredOption('--reason <text>', 'why')
    .addOption(asOption())
    .action(lazily(() => import('../commands/findings.js'), 'mark'));

  declare(program, 'what-if', {
    audit: 'read',
    summary: 'run a month under other class settings',
    description:
      "Runs a month under other settings, with members' behaviour held fixed, and shows its figures beside the real ones. It stores nothing.",
    examples: [
      'gavel what-if --month 2006-03 --set aimMinSize=50',
      'gavel what-if --month 2006-03 --set aimQuoteLockEnds=false',
      'gavel what-if --month 2006-03 --set aimMinMs=1000 aimMaxMs=1000',
      'gavel what-if --month 2006-03 --rulebook 2017',
    ],
  })
    .requiredOption('--month <month>', 'YYYY-MM', month)
    .option('--set <values...>', 'NAME=VALUE, as in a class message')
    .addOption(new Option('--rulebook <year>', 'the same as --set rulebook=YEAR').choices(RULEBOOK_NAMES))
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
