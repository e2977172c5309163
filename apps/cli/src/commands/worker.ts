import { workUntil } from '../../../worker/src/index.js';
import { readEnvironment } from '../environment.js';
import { askedToStop } from '../interrupt.js';
import { withServices } from '../services.js';

export function worker({ healthPort }: { readonly healthPort?: number }): Promise<void> {
  return withServices((services) => workUntil(askedToStop, services, healthPort), {
    ...readEnvironment(),
    patient: true,
  });
}
