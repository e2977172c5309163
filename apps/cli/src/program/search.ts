import { InvalidArgumentError, Option, type Command } from 'commander';
import { messageOf } from '#base';
import { parseRef } from '#market';
import { csvOption, day, declare, jsonOption, lazily, root, type Words } from './declare.js';

const commands = (): Promise<typeof import('../commands/search.js')> => import('../commands/search.js');

function messageRef(text: string): string {
  try {
    return Object.values(parseRef(text)).join(':');
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

export function declareSearch(program: Command): void {
  const lookup = (name: keyof typeof import('../commands/search.js'), words: Words): Command =>
    declare(program, name, { audit: 'read', ...words })
      .addOption(jsonOption())
      .addOption(csvOption())
      .action(lazily(commands, name));
  const withLists = (command: Command, ...lists: [string, ...string[]]): Command =>
    command.addOption(
      new Option('--list <list>', `only this list, whole with --csv or --json; --csv alone gives ${lists[0]}`).choices(
        lists,
      ),
    );
  const withDays = (command: Command): Command =>
    command.option('--from <day>', 'the first day', day).option('--to <day>', 'the last day', day);

  lookup('search', {
    summary: 'find an order, trade, auction, account, firm, group or series',
    description:
      'Finds whatever in the current record has this id, name or symbol, in any case. Firms, groups, accounts and series are also found by how they begin.',
    examples: ['gavel search A17', 'gavel search "XYZ 18 Mar 2006 50 call"', 'gavel search 1:207'],
  }).argument('<text...>', 'an id, a name, a symbol, CLASS/DAY/ID or IMPORT:LINE');

  lookup('order', {
    summary: "tell an order's whole life",
    description: 'Tells what became of an order or a response, step by step, and across days for a GTC order.',
    examples: ['gavel order XYZ/2006-03-01/O39', 'gavel order O39 --csv'],
  })
    .argument('<id>', 'CLASS/DAY/ID, or the id alone')
    .option('--message <message>', 'IMPORT:LINE, if several messages of the day have the id', messageRef);

  lookup('trade', {
    summary: 'show one trade',
    description: 'Shows a trade with its parties and its paragraph, and whether the exchange broke or corrected it.',
    examples: ['gavel trade XYZ/2006-03-01/T1'],
  }).argument('<id>', "CLASS/DAY/ID, or the exchange's id alone");

  const account = lookup('account', {
    summary: "show an account's trading",
    description: "Adds up an account's trading, and lists its orders and trades, newest first.",
    examples: ['gavel account ACCT-7', 'gavel account ACCT-7 --list orders --csv'],
  })
    .argument('<account>', 'its name')
    .option('--firm <firm>', 'only at this firm');
  withDays(withLists(account, 'trades', 'orders'));

  const firm = lookup('firm', {
    summary: "show a firm's group, orders, trades and auctions",
    description: 'Shows which group a firm is in, and lists its orders, trades and auctions, newest first.',
    examples: ['gavel firm BRK01', 'gavel firm BRK01 --from 2006-03-14 --to 2006-03-14 --csv'],
  }).argument('<firm>', 'its name');
  withDays(withLists(firm, 'trades', 'orders', 'auctions', 'groups'));

  const group = lookup('group', {
    summary: "list a group's firms and auctions",
    description:
      "Lists a group's firms, and the auctions that they started or ended. With no name, it lists the groups.",
    examples: ['gavel group', 'gavel group GRP1 --list auctions --csv'],
  }).argument('[group]', 'a firm with its affiliates');
  withDays(withLists(group, 'firms', 'auctions'));

  const series = lookup('series', {
    summary: "list a series' orders, trades and auctions",
    description: 'Lists the orders, trades and auctions in one series, newest first.',
    examples: ['gavel series XYZ060318C00050000', 'gavel series .XYZ060318C50 --list auctions'],
  }).argument('<series>', 'its symbol, as OSI or a vendor writes it');
  withDays(withLists(series, 'trades', 'orders', 'auctions'));

  const auctions = lookup('auctions', {
    summary: 'list auctions',
    description: 'Lists auctions, newest first. The terminal shows the first few; --csv and --json give them all.',
    examples: ['gavel auctions --firm MM01 --reason quote_lock', 'gavel auctions --group GRP1 --csv'],
  })
    .option('--class <class>', 'in this class', root)
    .option('--series <series>', 'in this series')
    .option('--firm <firm>', 'started or ended by this firm')
    .option('--group <group>', 'started or ended by a firm that was then in this group')
    .option('--mechanism <mechanism>', "aim, sal, hal, coa, or an exchange's own word")
    .option('--reason <reason>', 'how it ended, such as timer or quote_lock');
  withDays(auctions);
}
