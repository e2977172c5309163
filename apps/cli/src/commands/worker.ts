import { once } from 'node:events';
import { createServer } from 'node:http';
import { Broker, Queues, ScheduleService } from '#jobs';
import { Log } from '../../../api/src/operations/log.js';
import { readEnvironment } from '../environment.js';
import { askedToStop } from '../interrupt.js';
import { withServices } from '../services.js';

export function worker({ healthPort }: { readonly healthPort?: number }): Promise<void> {
  return withServices(
    async (services, store) => {
      const log = new Log();
      const health = createServer((_, response) => {
        void store
          .ping()
          .then(
            () => services.get(Broker).isConnected,
            () => false,
          )
          .then((isReady) => response.writeHead(isReady ? 200 : 503).end());
      });
      if (healthPort !== undefined) await once(health.listen(healthPort, '127.0.0.1'), 'listening');
      services.get(ScheduleService).onError = log.failure;
      services.get(Queues).workOnAll();
      log.lines.info('Working. Ctrl-C stops it once the jobs in hand are done.');
      await askedToStop();
      health.close();
    },
    { ...readEnvironment(), patient: true },
  );
}
