import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Alerter, Attempt } from './alerter.js';
import { CHANNELS } from './destinations.js';
import { KINDS } from './kinds/index.js';

const LOOK_MS = 10_000;
const SEND_MS = 2000;
const PRUNE_MS = 3_600_000;

export interface Watchers {
  readonly onAttempt: (attempt: Attempt) => void;
  readonly onError: (error: unknown) => void;
}

/**
 * For a server. Each kind and each channel has a loop of its own, so that a slow report or a mail server that hangs
 * holds up nothing else. It gives the way to stop them, which waits for neither.
 */
export function keepAlerting(alerter: Alerter, { onAttempt, onError }: Watchers): () => Promise<void> {
  const stopping = new AbortController();
  const { signal } = stopping;
  setMaxListeners(0, signal);
  const repeat = async (everyMs: number, work: () => Promise<void>): Promise<void> => {
    while (!signal.aborted) {
      await work().catch((error: unknown) => {
        if (!signal.aborted) onError(error);
      });
      await sleep(everyMs, undefined, { signal }).catch(() => undefined);
    }
  };
  const loops = [
    ...KINDS.map((kind) => repeat(kind.everyMs ?? LOOK_MS, () => alerter.look(kind))),
    ...CHANNELS.map((channel) =>
      repeat(SEND_MS, async () => {
        (await alerter.send(channel)).forEach(onAttempt);
      }),
    ),
    repeat(PRUNE_MS, () => alerter.prune()),
  ];
  return async () => {
    stopping.abort();
    alerter.stop();
    await Promise.all(loops);
  };
}
