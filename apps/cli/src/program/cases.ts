import { Option, type Command } from 'commander';
import { CASE_ORIGINS, CASE_STATUSES, CLOSING_OUTCOMES } from '#base';
import { asOption, count, csvOption, day, declare, jsonOption, lazily, many, month } from './declare.js';

const cases = (): Promise<typeof import('../commands/cases.js')> => import('../commands/cases.js');
const files = (): Promise<typeof import('../commands/case-files.js')> => import('../commands/case-files.js');

const NAME = ['<case>', 'such as C-12'] as const;

function withItems(command: Command): Command {
  return command
    .option('--flag <id>', 'a flag; may be repeated', many(String))
    .option('--finding <auction>', "the audit's finding on CLASS/DAY/ID; may be repeated", many(String))
    .option('--auction <auction>', 'CLASS/DAY/ID; may be repeated', many(String));
}

function withTerms(command: Command): Command {
  return command
    .option('--owner <name>', 'whose it is, or none')
    .option('--due <day>', 'YYYY-MM-DD, or none', (text) => (text === 'none' ? text : day(text)))
    .option('--group <group>', 'the group or the firm that it is about, or none');
}

export function declareCases(program: Command): void {
  declare(program, 'cases', {
    audit: 'read',
    summary: 'list cases',
    description: 'Lists cases: undecided ones first, by due date, and then the newest.',
    examples: ['gavel cases --status open', 'gavel cases --group GRP1 --csv'],
  })
    .addOption(new Option('--status <status>', 'where it stands').choices(CASE_STATUSES))
    .option('--owner <name>', 'whose it is, or none')
    .option('--group <group>', 'a group, or one of its firms')
    .option('--holds <name>', "a flag's id, or an auction as CLASS/DAY/ID")
    .option('--overdue', 'only those whose due date has passed')
    .option('--search <words>', "looked for in titles, groups, notes and files' names")
    .addOption(jsonOption())
    .addOption(csvOption())
    .action(lazily(cases, 'cases'));

  const one = declare(program, 'case', {
    summary: 'open, work on and close a case',
    description:
      'A case gathers flags, audit findings and auctions, with notes and attachments, and ends in no action, a caution or a referral.',
    examples: ['gavel case open "Orders timed to RFRs" --flag 2006-03-5f0c21aa', 'gavel case show C-1'],
  });
  declare(one, 'show', {
    audit: 'read',
    summary: 'show a case in full',
    description: 'Shows what a case holds, its files and its history.',
    examples: ['gavel case show C-1'],
  })
    .argument(...NAME)
    .addOption(jsonOption())
    .action(lazily(cases, 'show'));

  const open = declare(one, 'open', {
    audit: 'change',
    summary: 'open a case',
    description:
      'Opens a case, which is yours unless you name an owner. One that comes from a tip or a complaint needs no flag.',
    examples: [
      'gavel case open "Orders timed to RFRs" --flag 2006-03-5f0c21aa',
      'gavel case open "A late fill" --origin complaint --group GRP1',
    ],
  });
  withTerms(withItems(open))
    .argument('<title>', 'one line')
    .addOption(new Option('--origin <origin>', 'where it comes from').choices(CASE_ORIGINS))
    .option('--note <text>', 'a first note')
    .addOption(asOption())
    .addOption(jsonOption())
    .action(lazily(cases, 'open'));

  declareChanges(one);
  declareFiles(one);

  declare(program, 'team', {
    audit: 'read',
    summary: "show the team's open cases, time to close and dismissed flags",
    description:
      "Shows open cases by age and owner, the time that cases took, and the share of each pattern's flags that were dismissed.",
    examples: ['gavel team', 'gavel team --from 2006-01 --to 2006-03 --out team.xlsx'],
  })
    .option('--from <month>', 'the first month', month)
    .option('--to <month>', 'the last month', month)
    .option('--out <file>', 'write a workbook (.xlsx)')
    .addOption(jsonOption())
    .action(lazily(cases, 'team'));
}

function declareChanges(parent: Command): void {
  const change = (name: string, summary: string, description: string, example: string, note: string): Command =>
    declare(parent, name, {
      audit: 'change',
      summary,
      description,
      examples: [`gavel case ${name} C-1 ${example}`.trim()],
    })
      .argument(...NAME)
      .option('--note <text>', note)
      .option('--seen <version>', 'do nothing if the case has moved past this version', count)
      .addOption(asOption())
      .addOption(jsonOption())
      .action(lazily(cases, 'change'));

  change('note', 'add a note', 'Adds a note, at any time.', '--note "spoke to the firm"', 'the note');
  withTerms(
    change(
      'change',
      'change its title, owner, due date or group',
      'Its flags follow its owner. To take it from its owner, give --seen.',
      '--owner none',
      'why',
    ),
  ).option('--title <title>', 'one line');
  withItems(
    change(
      'add',
      'add flags, findings or auctions',
      'Adds to an open case. A flag can be in one undecided case at a time.',
      '--auction XYZ/2006-03-01/A17',
      'why',
    ),
  );
  withItems(
    change(
      'remove',
      'take out flags, findings or auctions',
      'Takes them out of an open case. The history keeps them.',
      '--flag 2006-03-5f0c21aa --note "another matter"',
      'the reason',
    ),
  );
  change(
    'detach',
    'remove an attachment',
    'Keeps an attachment out of later packs. It stays in the record.',
    '--file 3 --note "the wrong file"',
    'the reason',
  ).requiredOption('--file <number>', 'from gavel case show', count);
  change(
    'escalate',
    'put it before a supervisor',
    'Escalates a case and its flags, so that another person can refer it.',
    '--note "timed to the RFR"',
    'the reason',
  );
  change(
    'refer',
    'refer it to enforcement',
    'Refers an escalated case and its flags. This is final, and the escalator may not do it.',
    '',
    'the reason',
  );
  change(
    'close',
    'close it with no action or a caution',
    'Closes a case. Its flags are dismissed, or marked as cautioned.',
    '--outcome no_action --note "hedging"',
    'the reason',
  ).addOption(new Option('--outcome <outcome>', 'how it ends').choices(CLOSING_OUTCOMES).makeOptionMandatory());
  change(
    'result',
    "record a referral's result",
    'Records what enforcement made of a referral, and closes the case.',
    '--note "censured and fined"',
    'the result',
  );
  change(
    'reopen',
    'send it back, or reopen it',
    'Opens an escalated or closed case again, unless it was referred.',
    '--note "a new reply"',
    'the reason',
  );
}

function declareFiles(parent: Command): void {
  declare(parent, 'attach', {
    audit: 'change',
    summary: 'attach files',
    description: 'Stores files with a case and seals them in the ledger: all of them, or none.',
    examples: ['gavel case attach C-1 reply.pdf'],
  })
    .argument(...NAME)
    .argument('<files...>', 'of any kind')
    .addOption(asOption())
    .action(lazily(files, 'attach'));

  declare(parent, 'pack', {
    audit: 'change',
    summary: 'make the evidence pack',
    description:
      'Makes a zip of the executions, messages, method, history and attachments, and stores it with the case. gavel verify --pack checks it.',
    examples: ['gavel case pack C-1 --out referral.zip'],
  })
    .argument(...NAME)
    .requiredOption('--out <file>', 'where to write it; it must not exist yet')
    .addOption(asOption())
    .action(lazily(files, 'pack'));

  declare(parent, 'request', {
    audit: 'change',
    summary: 'make a request to a member for information',
    description:
      "Makes a workbook of your questions and of that firm's own business in the case, and stores it with the case. Gavel does not send it.",
    examples: ['gavel case request C-1 --firm BRK1 --questions "Why were these orders sent?" --out request.xlsx'],
  })
    .argument(...NAME)
    .requiredOption('--firm <firm>', 'the member')
    .requiredOption('--questions <text>', 'they go out as they are written')
    .option('--reply-by <day>', 'YYYY-MM-DD', day)
    .requiredOption('--out <file>', 'where to write it; it must not exist yet')
    .addOption(asOption())
    .action(lazily(files, 'request'));

  declare(parent, 'save', {
    audit: 'read',
    summary: "write one of a case's files",
    description: 'Writes an attachment, a pack or a request, byte for byte as it was stored.',
    examples: ['gavel case save C-1 3 --out reply.pdf'],
  })
    .argument(...NAME)
    .argument('<file>', 'its number, from gavel case show', count)
    .requiredOption('--out <file>', 'where to write it; it must not exist yet')
    .action(lazily(files, 'save'));
}
