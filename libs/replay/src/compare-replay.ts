import pLimit from 'p-limit';
import { JOBS_AT_ONCE, sumOf, type OnProgress } from '#base';
import type { Month } from '#market';
import type { Store } from '#store';
import type { Divergence } from './class-days.js';
import { firstJobOf } from './shared-jobs.js';

export interface Comparison {
  readonly revisions: number;
  readonly divergences: readonly Divergence[];
}

/** Runs again every revision that a report could have read, and compares it with what is stored. */
export async function compareReplay(
  store: Store,
  month: Month | null,
  runJob: (revisionIds: readonly number[]) => Promise<Divergence[]>,
  onProgress: OnProgress,
  /** Only what these entries of the ledger published. */
  entries?: readonly [after: number, upTo: number],
): Promise<Comparison> {
  const left = await store.revisions.published(month, entries);
  const [revisions, total] = [left.length, sumOf(left, ({ messages }) => messages)];
  const jobs: (typeof left)[] = [];
  while (left.length > 0) jobs.push(left.splice(0, firstJobOf(left).length));
  let done = 0;
  onProgress({ stage: 'Replaying', messages: 0, share: 0 });
  const found = await pLimit(JOBS_AT_ONCE).map(jobs, async (job) => {
    const divergences = await runJob(job.map(({ id }) => id));
    done += sumOf(job, ({ messages }) => messages);
    onProgress({ stage: 'Replaying', messages: done, share: done / total });
    return divergences;
  });
  return { revisions, divergences: found.flat() };
}
