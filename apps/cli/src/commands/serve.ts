import { firstLink, linkPath } from '#access';
import { Log } from '#jobs';
import type { Store } from '#store';
import { startServer, type Settings } from '../../../api/src/index.js';
import { readEnvironment, type Environment } from '../environment.js';
import { askedToStop } from '../interrupt.js';
import { serverSettings, type ServeOptions } from '../server-settings.js';
import { withBroker } from '../services.js';
import { write } from '../terminal/output.js';

export function serve(options: ServeOptions & { readonly link: boolean }): Promise<void> {
  return serveUntilStopped(serverSettings(options), readEnvironment(), async (store, url) => {
    const link = options.link ? await firstLink(store) : null;
    return link === null
      ? ''
      : `Nobody has signed in yet. This link works once, and sets the password of the user admin:\n  ${url}${linkPath(link)}\n`;
  });
}

/** The greeting goes to standard output, and the log to standard error. */
export function serveUntilStopped(
  settings: Settings,
  environment: Environment,
  greeting: (store: Store, url: string) => Promise<string>,
): Promise<void> {
  return withBroker(
    async (store, broker) => {
      const server = await startServer(store, broker, settings);
      const stopped = askedToStop();
      await write(`Gavel is listening on ${server.url}\n${await greeting(store, server.url)}`);
      await stopped;
      if (await server.stop()) return;
      new Log().lines.warn('stopped with work in hand, which the next start finishes');
      process.exit(1);
    },
    { ...environment, patient: true },
  );
}
