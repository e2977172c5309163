import type { JobProgress } from 'bullmq';
import { InputError, NotFoundError } from '#market';

const PROGRESS_EVERY_MS = 200;

export type Work<Data, Result, Progress> = (data: Data, onProgress: (progress: Progress) => void) => Promise<Result>;

/** A request that cannot be met is an answer, not a failed job. */
export type Answer<Result> = { readonly result: Result } | { readonly refusal: string; readonly notFound: boolean };

interface RunningJob {
  readonly data: unknown;
  updateProgress(progress: JobProgress): Promise<void>;
}

/** Makes a BullMQ processor of a plain function. */
export function answering<Data, Result, Progress>(
  work: Work<Data, Result, Progress>,
): (job: RunningJob) => Promise<Answer<Result>> {
  return async (job) => {
    let sentAt = -Infinity;
    let unsent: Progress | undefined;
    const send = (): Promise<void> => {
      const progress = unsent as JobProgress | undefined;
      [unsent, sentAt] = [undefined, performance.now()];
      return progress === undefined ? Promise.resolve() : job.updateProgress(progress).catch(() => undefined);
    };
    try {
      const result = await work(job.data as Data, (progress) => {
        unsent = progress;
        if (performance.now() - sentAt >= PROGRESS_EVERY_MS) void send();
      });
      await send();
      return { result };
    } catch (error) {
      if (error instanceof InputError) return { refusal: error.message, notFound: error instanceof NotFoundError };
      throw error;
    }
  };
}
