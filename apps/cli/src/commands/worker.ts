import { Queues } from '#jobs';
import { askedToStop } from '../interrupt.js';
import { withServices } from '../services.js';

export function worker(): Promise<void> {
  return withServices(async (services) => {
    services.get(Queues).workOnAll();
    console.error('Working. Ctrl-C stops it once the jobs in hand are done.');
    await askedToStop();
  });
}
