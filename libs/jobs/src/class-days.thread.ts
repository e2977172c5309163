import { AuditRecord, type RevisionRef } from '#record';
import { ClassDayRunner, type ClassDaysJob, type Divergence } from '#replay';
import { answering } from './work.js';

/* The engine runs here, in a worker thread: on the main one it would hold the event loop, and jobs would lose their locks. */

export type EngineJob = { readonly run: ClassDaysJob } | { readonly compare: readonly number[] };
export type EngineResult = RevisionRef[] | Divergence[];

let runner: ClassDayRunner | undefined;

export default answering<EngineJob, EngineResult, number>(async (job, onProgress) => {
  runner ??= new ClassDayRunner(await AuditRecord.open(process.env.DATABASE_URL ?? ''));
  return 'run' in job ? runner.run(job.run, onProgress) : runner.compare(job.compare);
});
