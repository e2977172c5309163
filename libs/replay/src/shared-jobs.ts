import { JobFailedError, JOBS_AT_ONCE } from '#base';
import type { RevisionRef } from '#store';
import type { ClassDaysJob } from './class-days.js';

/** Hands some classes' days to whoever will run them, as one job, and waits for each class's revisions. */
export type RunJobs = (
  jobs: readonly ClassDaysJob[],
  onProgress: (messages: number) => void,
) => Promise<RevisionRef[][]>;
export type RunJob = (job: ClassDaysJob, onProgress: (messages: number) => void) => Promise<RevisionRef[]>;

/** Small days share a job until it has about this many messages. */
const MESSAGES_IN_JOB = 100_000;
/** A job locks its classes, and Postgres has room for only so many locks. */
const CLASSES_IN_JOB = 50;

/** As many from the front as make one job. */
export function firstJobOf<T extends { readonly messages: number }>(days: readonly T[]): T[] {
  let messages = 0;
  const last = days.findIndex((day) => (messages += day.messages) >= MESSAGES_IN_JOB);
  return days.slice(0, last < 0 ? undefined : last + 1);
}

/** Classes, busiest first, in groups whose days are few enough for one job. A busy class is a group by itself. */
export function groupsOf<T extends { readonly messages: number }>(classes: readonly T[]): T[][] {
  const groups: T[][] = [];
  // They share only as far as still leaves a job for every worker.
  const most = Math.min(Math.ceil(classes.length / JOBS_AT_ONCE), CLASSES_IN_JOB);
  let messages = Infinity;
  for (const one of classes) {
    const last = groups.at(-1) ?? [];
    // Half a job's worth, so that the last jobs of a replay end close together.
    const fits = messages + one.messages <= MESSAGES_IN_JOB / 2 && last.length < most;
    if (fits) last.push(one);
    else groups.push([one]);
    messages = (fits ? messages : 0) + one.messages;
  }
  return groups;
}

/** Makes one job of those that are asked for at the same moment. If it fails, each is run alone, to find whose fault it was. */
export function sharingJobs(runJobs: RunJobs): RunJob {
  let gathering: { readonly jobs: ClassDaysJob[]; readonly shared: Promise<RevisionRef[][] | null> } | null = null;
  const share = async (jobs: readonly ClassDaysJob[]): Promise<RevisionRef[][] | null> => {
    await Promise.resolve();
    gathering = null;
    if (jobs.length === 1) return null;
    return runJobs(jobs, () => undefined).catch((error: unknown) => {
      if (error instanceof JobFailedError) return null;
      throw error;
    });
  };
  return async (job, onProgress) => {
    const jobs: ClassDaysJob[] = [];
    gathering ??= { jobs, shared: share(jobs) };
    const place = gathering.jobs.push(job) - 1;
    return (await gathering.shared)?.[place] ?? (await runJobs([job], onProgress)).flat();
  };
}
