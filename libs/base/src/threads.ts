import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { entryOf } from './collections.js';

/** A pure function of plain data, which any thread can run. `module` is the URL of the file that exports it as `name`. */
export interface ThreadWork<Input, Output> {
  readonly module: string;
  readonly name: string;
  readonly run: (input: Input) => Output;
}

/** Runs work somewhere. */
export type Spread = <Input, Output>(work: ThreadWork<Input, Output>, input: Input) => Promise<Output>;

export const inThisThread: Spread = (work, input) => Promise.resolve(input).then(work.run);

/** The thread that hands out the work cannot keep more than these busy. */
const MOST_THREADS = 6;
/** Nearly all that a thread makes dies young. */
const LIMITS = { maxYoungGenerationSizeMb: 8 };

/** Starting a thread takes as long as working through so much. */
const BYTES_FOR_THREADS = 4 * 2 ** 20;

/** `work` says how many bytes it has to get through, and is given threads if they are worth starting. */
export async function withThreads<T>(work: (spreadFor: (bytes: number) => Spread) => Promise<T>): Promise<T> {
  let threads: Threads | undefined;
  try {
    return await work((bytes) => (bytes < BYTES_FOR_THREADS ? inThisThread : (threads ??= new Threads()).spread));
  } finally {
    await threads?.close();
  }
}

interface Waiter {
  readonly resolve: (output: never) => void;
  readonly reject: (error: unknown) => void;
}

/** A thread for each core but this one. Each answers in the order in which it was asked. */
class Threads {
  private readonly waiting = new Map<Worker, Waiter[]>();
  private failure: Error | null = null;

  constructor() {
    const count = Math.min(Math.max(availableParallelism() - 1, 1), MOST_THREADS);
    while (this.waiting.size < count) this.start();
  }

  readonly spread: Spread = ({ module, name }, input) => {
    const answer = new Promise<never>((resolve, reject) => {
      if (this.failure) throw this.failure;
      const [thread, waiters] = [...this.waiting].reduce((a, b) => (b[1].length < a[1].length ? b : a));
      waiters.push({ resolve, reject });
      thread.postMessage({ module, name, input });
    });
    // Work is handed out ahead of its turn, and whoever asked may have failed by then.
    answer.catch(() => undefined);
    return answer;
  };

  async close(): Promise<void> {
    await Promise.all([...this.waiting.keys()].map((thread) => thread.terminate()));
  }

  private start(): void {
    const thread = new Worker(new URL('./threads.worker.js', import.meta.url), { resourceLimits: LIMITS });
    const waiters = entryOf(this.waiting, thread, () => []);
    thread.on('message', (output: unknown) => waiters.shift()?.resolve(output as never));
    thread.on('error', (error) => {
      this.failure = error;
      for (const { reject } of waiters.splice(0)) reject(error);
    });
  }
}
