import type { Command } from 'commander';
import { declare, jsonOption, lazily, many, month, root } from './declare.js';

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
}
