import { InvalidArgumentError, Option, type Command } from 'commander';
import { ROLES, USER_ROLES } from '#base';
import { DEFAULT_PORT } from '../environment.js';
import { asOption, count, declare, jsonOption, lazily, wholeNumber } from './declare.js';

const serving = (): Promise<typeof import('../commands/serve.js')> => import('../commands/serve.js');
const access = (): Promise<typeof import('../commands/access.js')> => import('../commands/access.js');

function roleOption(roles: readonly string[]): Option {
  return new Option('--role <role>', `${roles.join(', ')}; may be given more than once`).argParser(
    (role, earlier: string[] | undefined) => {
      if (!roles.includes(role)) throw new InvalidArgumentError(`Give one of ${roles.join(', ')}.`);
      return [...(earlier ?? []), role];
    },
  );
}

export function declareService(program: Command): void {
  declare(program, 'serve', {
    summary: 'serve the console, the API and live trading',
    description:
      'Serves the console at / and the API under /v1, executes live auctions, and works on jobs. The first start prints a link to sign in with.',
    examples: ['gavel serve', 'gavel serve --host 0.0.0.0 --port 8080 --no-worker'],
  })
    .option('--port <n>', 'the port; 0 takes any free one', wholeNumber(0, 65_535), DEFAULT_PORT)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--no-worker', 'leave the jobs to gavel worker')
    .option('--no-live', 'never trade, or take live messages')
    .option('--no-link', 'print no sign-in link, as where standard output is logged; gavel invite makes one')
    .action(lazily(serving, 'serve'));

  declare(program, 'worker', {
    summary: 'work on jobs until stopped',
    description:
      'Takes replay, report and detection jobs from the queue until it is stopped. Any number can run, on any machine.',
    examples: ['gavel worker'],
  })
    .option('--health-port <n>', 'answer /readyz on this port of loopback', wholeNumber(1, 65_535))
    .action(lazily(() => import('../commands/worker.js'), 'worker'));

  const token = declare(program, 'token', {
    summary: 'create, list or revoke API tokens',
    description: 'Tokens are for programs. Only their hashes are stored.',
    examples: ['gavel token create --role analyst', 'gavel token list'],
  });
  declare(token, 'create', {
    audit: 'change',
    summary: 'print a new token',
    description: 'Prints a new token, alone on standard output. It cannot be shown again.',
    examples: ['gavel token create --role member --firm MMA'],
  })
    .addOption(roleOption(ROLES).makeOptionMandatory())
    .option('--firm <firm>', 'the firm that a member trades for')
    .option('--name <name>', 'what it does is recorded under this name')
    .option('--days <n>', 'how long it lasts (default: 90)', wholeNumber(1, 3650))
    .addOption(asOption())
    .action(lazily(access, 'newToken'));
  declare(token, 'list', {
    summary: 'list tokens',
    description: 'Lists every token, newest first.',
    examples: ['gavel token list'],
  })
    .addOption(jsonOption())
    .action(lazily(access, 'tokens'));
  declare(token, 'revoke', {
    audit: 'change',
    summary: 'revoke a token',
    description: 'Revokes a token, at once.',
    examples: ['gavel token revoke 1'],
  })
    .argument('<id>', 'from gavel token list', count)
    .addOption(asOption())
    .action(lazily(access, 'revoke'));

  const user = declare(program, 'user', {
    summary: "list, disable or enable the console's users",
    description: 'Users are people, who sign in. gavel invite adds one.',
    examples: ['gavel user list', 'gavel user disable analyst@example.com'],
  });
  declare(user, 'list', {
    summary: 'list users',
    description: 'Lists every user, with the tokens that disabling them would revoke.',
    examples: ['gavel user list'],
  })
    .addOption(jsonOption())
    .action(lazily(access, 'users'));
  declare(user, 'disable', {
    audit: 'change',
    summary: 'disable a user, and revoke their tokens',
    description:
      "Ends a user's sessions, and revokes the links and tokens that they made, those that have their name, and any that such tokens made.",
    examples: ['gavel user disable analyst@example.com'],
  })
    .argument('<name>', 'from gavel user list')
    .option('--keep-tokens', 'leave their tokens working')
    .addOption(asOption())
    .action(lazily(access, 'disable'));
  declare(user, 'enable', {
    audit: 'change',
    summary: 'enable a user again',
    description: 'Lets a user sign in again. Revoked tokens stay revoked.',
    examples: ['gavel user enable analyst@example.com'],
  })
    .argument('<name>', 'from gavel user list')
    .addOption(asOption())
    .action(lazily(access, 'enable'));

  declare(program, 'invite', {
    audit: 'change',
    summary: 'print a link that signs a user in',
    description:
      'Prints a one-time link with which a user signs in and sets a password. With --role, adds the user first.',
    examples: ['gavel invite analyst@example.com --role analyst', 'gavel invite admin'],
  })
    .argument('<name>', 'for OpenID Connect, their email address')
    .addOption(roleOption(USER_ROLES))
    .addOption(asOption())
    .action(lazily(access, 'invite'));

  declare(program, 'audit-log', {
    summary: 'list who did what, and how it ended',
    description: 'Lists the audit log, newest first, with one row for each action.',
    examples: ['gavel audit-log', 'gavel audit-log --search failed --limit 200'],
  })
    .option('--search <text>', 'only rows that show this text')
    .option('--limit <n>', 'how many to list at most', count, 50)
    .addOption(jsonOption())
    .action(lazily(access, 'auditLog'));
}
