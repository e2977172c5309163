import { Option, type Command } from 'commander';
import { count, declare, jsonOption, lazily } from './declare.js';

const load = (): Promise<typeof import('../commands/alerts.js')> => import('../commands/alerts.js');

export function declareAlerts(program: Command): void {
  const alerts = declare(program, 'alerts', {
    summary: 'list, send or try out mail and webhook alerts',
    description:
      'Alerts tell of urgent flags, assignments, due dates and gaps. They go only where GAVEL_SMTP_URL or GAVEL_WEBHOOK_URL says.',
    examples: ['gavel alerts', 'gavel alerts test'],
  });
  alerts.addCommand(
    declare(alerts.createCommand().copyInheritedSettings(alerts), 'list', {
      summary: 'list what was sent, is waiting or failed',
      description: 'Lists the alerts of the last 90 days, newest first, with why any has not been sent.',
      examples: ['gavel alerts list --state retrying'],
    })
      .addOption(
        new Option('--state <state>', 'only these').choices(['waiting', 'retrying', 'sent', 'failed', 'dropped']),
      )
      .option('--limit <n>', 'how many to list', count, 50)
      .addOption(jsonOption())
      .action(lazily(load, 'list')),
    { isDefault: true },
  );
  declare(alerts, 'send', {
    summary: 'find and send what is due, once',
    description: 'Does once what a server does by itself, as from cron. Exits 1 if a delivery fails.',
    examples: ['gavel alerts send', 'gavel alerts send --now'],
  })
    .option('--now', 'also try those that are waiting for a later time')
    .addOption(jsonOption())
    .action(lazily(load, 'send'));
  declare(alerts, 'test', {
    summary: 'send a trial',
    description: 'Sends a trial to the team and the webhook, and says how each went. Exits 1 if one fails.',
    examples: ['gavel alerts test', 'gavel alerts test --owner analyst@example.com'],
  })
    .option('--owner <name>', 'mail this owner instead')
    .addOption(jsonOption())
    .action(lazily(load, 'trial'));
}
