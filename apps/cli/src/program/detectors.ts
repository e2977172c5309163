import { Argument, Option, type Command } from 'commander';
import { PRIORITIES } from '#base';
import { asOption, count, declare, jsonOption, lazily, month, wholeNumber } from './declare.js';

const commands = (): Promise<typeof import('../commands/detectors.js')> => import('../commands/detectors.js');

const name = (): Argument => new Argument('<name>', 'it begins with own_');
const version = (): Argument => new Argument('[version]', 'without it, the latest').argParser(count);

export function declareDetectors(program: Command): void {
  const detectors = declare(program, 'detectors', {
    summary: 'write, back-test and adopt detectors of your own',
    description: 'A detector of your own is a saved SQL query, whose rows become flags once it is adopted.',
    examples: ['gavel detectors', 'gavel detectors test own_late_cancels'],
  }).action(() => lazily(commands, 'list')({}));

  declare(detectors, 'list', {
    summary: 'list the saved detectors',
    description: 'Lists the saved detectors, and which version of each is in force.',
    examples: ['gavel detectors list --json'],
  })
    .addOption(jsonOption())
    .action(lazily(commands, 'list'));

  declare(detectors, 'show', {
    audit: 'read',
    summary: "show a version's query and back-test, and the history",
    description: 'Shows one version of a detector with its last back-test, and the history of all its versions.',
    examples: ['gavel detectors show own_late_cancels', 'gavel detectors show own_late_cancels 1 --query'],
  })
    .addArgument(name())
    .addArgument(version())
    .addOption(new Option('--query', 'print the query alone').conflicts('json'))
    .addOption(jsonOption())
    .action(lazily(commands, 'show'));

  declare(detectors, 'save', {
    audit: 'change',
    summary: 'save a new detector, or its next version',
    description:
      'Checks a query and saves it. The first version needs a file and --about; in a later one, what is left out stays as it was. ' +
      'The query gives a row for each instance, with the columns firm, at, class and what, and any of series, auction, message, harm and premium.',
    examples: ['gavel detectors save own_late_cancels late.sql --about "Responses cancelled at the last moment"'],
  })
    .addArgument(name())
    .argument('[file]', 'it holds one SELECT')
    .option('--about <text>', 'what it looks for, in a sentence that its flags will carry')
    .option('--rule <rule>', 'the rule that its flags cite; at first, 4.1')
    .option('--least-instances <count>', 'how many a group needs in a month to be flagged; at first, 1', count)
    .addOption(new Option('--priority <priority>', 'of its flags; at first, medium').choices(PRIORITIES))
    .option('--seen <version>', 'do nothing if a later version has been saved', wholeNumber(0, 2 ** 31 - 1))
    .addOption(asOption())
    .action(lazily(commands, 'save'));

  declare(detectors, 'test', {
    audit: 'read',
    summary: 'show what a version would flag',
    description: 'Runs a version over every stored month. It raises no flag, and notes what it found in the history.',
    examples: ['gavel detectors test own_late_cancels'],
  })
    .addArgument(name())
    .addArgument(version())
    .addOption(jsonOption())
    .addOption(asOption())
    .action(lazily(commands, 'test'));

  declare(detectors, 'adopt', {
    audit: 'change',
    summary: 'put a back-tested version in force',
    description: 'Puts a version in force and runs it. It must have been back-tested on every stored month.',
    examples: ['gavel detectors adopt own_late_cancels 1 --reason "agreed at the quarterly review"'],
  })
    .addArgument(name())
    .argument('<version>', 'the one that was back-tested', count)
    .option('--from <month>', 'only for this month and later ones', month)
    .requiredOption('--reason <text>', 'why')
    .addOption(asOption())
    .action(lazily(commands, 'adopt'));

  declare(detectors, 'retire', {
    audit: 'change',
    summary: 'stop running a detector',
    description: 'Stops a detector. Its flags keep their history, and those that nobody has taken up leave the queue.',
    examples: ['gavel detectors retire own_late_cancels --reason "the rule has changed"'],
  })
    .addArgument(name())
    .requiredOption('--reason <text>', 'why')
    .addOption(asOption())
    .action(lazily(commands, 'retire'));
}
