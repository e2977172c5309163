import type { MessagePort } from 'node:worker_threads';
import { Store } from '#store';
import { runTask, type TaskName } from './tasks.js';
import { answerOf, type Answer } from './work.js';

export interface TaskCall {
  readonly url: string;
  readonly name: TaskName;
  readonly input: unknown;
  /** For its progress. */
  readonly port: MessagePort;
}

let store: Store | undefined;

export default function run({ url, name, input, port }: TaskCall): Promise<Answer<unknown>> {
  return answerOf(async () =>
    runTask((store ??= await Store.open(url)), name, input, (progress) => {
      port.postMessage(progress);
    }),
  );
}
