import { AuditRecord, type RevisionRef } from '#record';
import { ClassDayRunner, type ClassDaysJob } from '#replay';
import { answering } from './work.js';

/* The engine runs here, in a worker thread: on the main one it would hold the event loop, and jobs would lose their locks. */

let runner: ClassDayRunner | undefined;

export default answering<ClassDaysJob, RevisionRef[], number>(async (job, onProgress) => {
  runner ??= new ClassDayRunner(await AuditRecord.open(process.env.DATABASE_URL ?? ''));
  return runner.run(job, onProgress);
});
