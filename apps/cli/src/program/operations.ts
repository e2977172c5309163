import { Option, type Command } from 'commander';
import { count, declare, jsonOption, lazily, month } from './declare.js';

const backups = (): Promise<typeof import('../commands/backup.js')> => import('../commands/backup.js');

export function declareOperations(program: Command): void {
  declare(program, 'verify', {
    summary: 'check that nothing stored has changed',
    description:
      "Checks every stored row against the ledger, and prints the ledger's head. Keep that elsewhere: only a head " +
      'can show that the whole ledger was rewritten. Exits 1 and names the place if anything is damaged.',
    examples: [
      'gavel verify',
      'gavel verify --replay --head "$(cat head.txt)"',
      'gavel verify --since "$(cat head.txt)"',
      'gavel verify --pack referral.zip',
    ],
  })
    .option('--head <head>', 'check that the ledger still holds a head printed earlier')
    .option('--since <head>', 'check that head, and only what followed it')
    .option('--replay', 'also run the messages again, and compare')
    .addOption(new Option('--month <month>', 'replay this month only').argParser(month).implies({ replay: true }))
    .option('--processes <number>', 'check rows in at most this many processes, and not one for each core', count)
    .addOption(
      new Option(
        '--pack <file>',
        'check a filing pack or an evidence pack instead: its files, and that the ledger sealed its manifest',
      ).conflicts(['head', 'since', 'replay', 'month', 'processes']),
    )
    .option('--alone', 'with --pack, check only the files against the manifest, and open no database')
    .addOption(jsonOption())
    .action(lazily(() => import('../commands/verify.js'), 'verify'));

  declare(program, 'export', {
    audit: 'read',
    summary: "write a month's rows as Parquet or CSV",
    description:
      "Writes a month's messages, auctions, trades and flags as its report counts them, from one snapshot, with a manifest. " +
      'The files are confidential, and none is overwritten.',
    examples: ['gavel export --month 2006-03 --format parquet --out march'],
  })
    .requiredOption('--month <month>', 'YYYY-MM', month)
    .addOption(new Option('--format <format>', 'of the files').choices(['parquet', 'csv']).default('parquet'))
    .requiredOption('--out <folder>', 'where to write them; it is made if it does not exist')
    .option('--json', 'print the manifest')
    .action(lazily(() => import('../commands/export.js'), 'exportRows'));

  declare(program, 'backup', {
    audit: 'read',
    summary: 'write the whole record to one file',
    description: 'Writes the whole record to one gzipped file, from one snapshot, while others go on working.',
    examples: ['gavel backup gavel-2006-04-03.backup.gz'],
  })
    .argument('<file>', 'it must not exist yet')
    .action(lazily(backups, 'backup'));

  declare(program, 'compact', {
    summary: 'pack what an earlier release stored',
    description:
      'Packs the quotes and events that an earlier release stored as rows, and gives their room back to the disk. No hash changes. ' +
      'It can run beside other work, and if it is stopped, the same command goes on from there.',
    examples: ['gavel compact'],
  })
    .addOption(jsonOption())
    .action(lazily(() => import('../commands/compact.js'), 'compact'));

  declare(program, 'restore', {
    summary: 'fill an empty database from a backup',
    description: 'Fills an empty database from a backup, all or nothing, and then verifies it.',
    examples: ['gavel restore gavel-2006-04-03.backup.gz'],
  })
    .argument('<file>', 'from gavel backup')
    .action(lazily(backups, 'restore'));
}
