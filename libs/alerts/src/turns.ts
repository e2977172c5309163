import { LOCKS, type Store } from '#store';

/** Does the work unless another process is doing it. The turn ends with its connection, and so with a killed process. */
export async function ifFree<T>(store: Store, job: string, work: () => Promise<T>): Promise<T | undefined> {
  const runner = store.dataSource.createQueryRunner();
  try {
    const [{ taken }] = await runner.manager.query<[{ taken: boolean }]>(
      'SELECT pg_try_advisory_lock(hashtextextended($1, $2)) AS taken',
      [job, LOCKS.alerts],
    );
    return taken ? await work() : undefined;
  } finally {
    await runner.query('SELECT pg_advisory_unlock_all()').catch(() => undefined);
    await runner.release();
  }
}

/** Stops waiting for work that cannot itself be stopped. */
export function unlessAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      reject(signal.reason as Error);
    };
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => {
      signal.removeEventListener('abort', abort);
    });
  });
}
