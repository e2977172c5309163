import { MessageChannel } from 'node:worker_threads';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Piscina } from 'piscina';
import type { OnProgress } from '#base';
import { Store } from '#store';
import { runTask, type TaskInput, type TaskName, type TaskResult } from './tasks.js';
import type { TaskCall } from './tasks.thread.js';
import { resultOf, THREAD_FLAGS, type Answer } from './work.js';

/** One follows the live day, and some may wait their turn to import. */
const MOST_THREADS = 8;
const IDLE_MS = 600_000;

/** Runs tasks in this thread, which suits a command, until it is told that there are requests to serve. */
@Injectable()
export class TaskService implements OnModuleDestroy {
  private pool: Piscina<TaskCall, Answer<unknown>> | null = null;

  constructor(@Inject(Store) private readonly store: Store) {}

  useThreads(): void {
    const filename = new URL('./tasks.thread.js', import.meta.url).href;
    this.pool ??= new Piscina({
      filename,
      minThreads: 1,
      maxThreads: MOST_THREADS,
      idleTimeout: IDLE_MS,
      // With atomics, an idle thread would not hear that its connections had closed.
      atomics: 'disabled',
      execArgv: THREAD_FLAGS,
    });
  }

  async run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    onProgress: OnProgress = (): void => undefined,
    signal?: AbortSignal,
  ): Promise<TaskResult<Name>> {
    if (!this.pool) return (await runTask(this.store, name, input, onProgress)) as TaskResult<Name>;
    const { port1, port2: port } = new MessageChannel();
    port1.on('message', onProgress);
    try {
      const call = { url: this.store.url, name, input, port };
      return resultOf(await this.pool.run(call, { transferList: [port], signal })) as TaskResult<Name>;
    } finally {
      port1.close();
    }
  }

  async onModuleDestroy(): Promise<void> {
    await this.pool?.destroy();
  }
}
