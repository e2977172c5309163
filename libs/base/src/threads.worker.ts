import { on } from 'node:events';
import { parentPort } from 'node:worker_threads';
import type { ThreadWork } from './threads.js';

/* The program that each of `Threads` runs. */

type Call = Omit<ThreadWork<unknown, unknown>, 'run'> & { readonly input: unknown };
type Exports = Record<string, ThreadWork<unknown, unknown>>;

if (parentPort) {
  for await (const [{ module, name, input }] of on(parentPort, 'message') as AsyncIterable<[Call]>)
    parentPort.postMessage(((await import(module)) as Exports)[name]?.run(input));
}
