import { addUser, createLink, linkPath } from '#access';
import { ExchangeTime, SERVER, USER_ROLES } from '#market';
import type { Environment } from '../environment.js';
import { serverSettings } from '../server-settings.js';
import { serveUntilStopped } from './serve.js';

const USER = 'demo';

/** On loopback, and with none of the real server's addresses. */
export function serveDemo(environment: Environment, port: number): Promise<void> {
  const usual = serverSettings({ host: '127.0.0.1', port, worker: true, live: false });
  const settings = { ...usual, time: new ExchangeTime(), publicUrl: null, oidc: null, logsRequests: false };
  return serveUntilStopped(settings, environment, async (record, url) => {
    if (!(await record.accounts.user({ name: USER }))) await addUser(record, USER, USER_ROLES);
    return `This link signs you in, once. Ctrl-C stops the server.\n  ${url}${linkPath(await createLink(record, USER, SERVER), false)}\n`;
  });
}
