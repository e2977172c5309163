import type { TrialJob } from '#reconcile';
import { ClassDayRunner, type ClassDaysJob, type Divergence } from '#replay';
import { Store, type RevisionRef } from '#store';
import { answering } from './work.js';

/* The engine runs here, in a worker thread: on the main one it would hold the event loop, and jobs would lose their locks. */

export type EngineJob =
  | { readonly run: ClassDaysJob }
  | { readonly compare: readonly number[] }
  | { readonly checkRerun: readonly number[] }
  | { readonly trial: TrialJob };
export type EngineResult = RevisionRef[] | Divergence[] | null;

let opened: { readonly store: Store; readonly runner: ClassDayRunner } | undefined;

async function open(): Promise<NonNullable<typeof opened>> {
  const store = await Store.open(process.env.DATABASE_URL ?? '');
  return { store, runner: new ClassDayRunner(store) };
}

export default answering<EngineJob, EngineResult, number>(async (job, onProgress) => {
  const { store, runner } = (opened ??= await open());
  if ('run' in job) return runner.run(job.run, onProgress);
  if ('compare' in job) return runner.compare(job.compare);
  if ('checkRerun' in job) return runner.checkRerun(job.checkRerun).then(() => null);
  // Loaded only now, since it brings the whole report with it.
  await (await import('#reconcile')).runTrial(store, job.trial, onProgress);
  return null;
});
