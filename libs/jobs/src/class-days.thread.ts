import { AuditRecord, type RevisionRef } from '#record';
import { ClassDayRunner, type ClassDaysJob, type Divergence } from '#replay';
import type { TrialJob } from '#what-if';
import { answering } from './work.js';

/* The engine runs here, in a worker thread: on the main one it would hold the event loop, and jobs would lose their locks. */

export type EngineJob =
  { readonly run: ClassDaysJob } | { readonly compare: readonly number[] } | { readonly trial: TrialJob };
export type EngineResult = RevisionRef[] | Divergence[] | null;

let opened: { readonly record: AuditRecord; readonly runner: ClassDayRunner } | undefined;

async function open(): Promise<NonNullable<typeof opened>> {
  const record = await AuditRecord.open(process.env.DATABASE_URL ?? '');
  return { record, runner: new ClassDayRunner(record) };
}

export default answering<EngineJob, EngineResult, number>(async (job, onProgress) => {
  const { record, runner } = (opened ??= await open());
  if ('run' in job) return runner.run(job.run, onProgress);
  if ('compare' in job) return runner.compare(job.compare);
  // Loaded only now, since it brings the whole report with it.
  await (await import('#what-if')).runTrial(record, job.trial, onProgress);
  return null;
});
