import pLimit from 'p-limit';
import { ALL_CLASSES, compareText, groupBy, sumOf, type OnProgress } from '#market';
import type { AuditRecord, PublicationDraft, RevisionRef, StoredClassDay } from '#record';
import type { ClassDaysJob, PlannedDay } from './class-days.js';

/** Hands a job to whoever will run it, and waits for its revisions. */
export type RunJob = (job: ClassDaysJob, onProgress: (messages: number) => void) => Promise<RevisionRef[]>;

/** Small days share a job until it has about this many messages. */
const MESSAGES_IN_JOB = 100_000;
const CLASSES_AT_ONCE = 32;

type SharedDay = RevisionRef & Pick<StoredClassDay, 'importIds'>;

/**
 * Brings the record up to date with its imports: runs every class-day that the unreplayed ones could
 * change, and then makes the results current together. After a crash it finishes what was left,
 * reusing the revisions that were already stored.
 */
export function replayPending(record: AuditRecord, runJob: RunJob, onProgress: OnProgress): Promise<void> {
  return record.publisher.exclusively(async (draft) => {
    if (draft.pendingIds.length > 0) await new Replay(draft, runJob, onProgress).run();
  });
}

class Replay {
  private total = 0;
  private done = 0;
  private failure: { readonly error: unknown } | null = null;

  constructor(
    private readonly draft: PublicationDraft,
    private readonly runJob: RunJob,
    private readonly onProgress: OnProgress,
  ) {}

  async run(): Promise<void> {
    const atStake = await this.draft.classDaysAtStake();
    const byClass = groupBy(atStake, (classDay) => classDay.class);
    const before = await this.draft.revisionsBefore([...byClass.values()].flatMap((days) => days.slice(0, 1)));
    const carriedIn = new Map(before.map((revision) => [revision.class, revision.carriedOut]));
    this.total = sumOf(atStake, ({ messages }) => messages);
    this.advance(0);

    // Every class starts each day from the firms and base settings, so those go first.
    const sharedDays = byClass.get(ALL_CLASSES) ?? [];
    byClass.delete(ALL_CLASSES);
    const revisions = await this.runClass(ALL_CLASSES, plan(sharedDays, []), carriedIn.get(ALL_CLASSES) ?? null);
    const rerun = revisions.map((revision, index) => ({ ...revision, importIds: sharedDays[index]?.importIds ?? [] }));
    const byDay = new Map([...(await this.draft.sharedRevisions()), ...rerun].map((one) => [one.day, one]));
    const shared = [...byDay.values()].sort((a, b) => compareText(a.day, b.day));

    // The busiest classes take longest, so they start first. After a failure no new job starts.
    const size = (days: StoredClassDay[]): number => sumOf(days, ({ messages }) => messages);
    const busiestFirst = [...byClass].sort((a, b) => size(b[1]) - size(a[1]));
    await pLimit(CLASSES_AT_ONCE).map(busiestFirst, async ([root, days]) => {
      try {
        revisions.push(...(await this.runClass(root, plan(days, shared), carriedIn.get(root) ?? null)));
      } catch (error) {
        this.failure ??= { error };
      }
    });
    if (this.failure) throw this.failure.error;
    await this.draft.publish(revisions.map(({ id }) => id));
  }

  /** A class's days run in order, each from what the last handed on. */
  private async runClass(root: string, days: readonly PlannedDay[], carriedIn: string | null): Promise<RevisionRef[]> {
    const timeZone = this.draft.imports[0]?.timeZone ?? '';
    const revisions: RevisionRef[] = [];
    for (const jobDays of intoJobs(days)) {
      if (this.failure) break;
      let reported = 0;
      const report = (messages: number): void => {
        this.advance(Math.max(messages - reported, 0));
        reported = Math.max(messages, reported);
      };
      const job = { class: root, timeZone, carriedIn: revisions.at(-1)?.carriedOut ?? carriedIn, days: jobDays };
      revisions.push(...(await this.runJob(job, report)));
      report(sumOf(jobDays, ({ messages }) => messages));
    }
    return revisions;
  }

  private advance(messages: number): void {
    this.done += messages;
    this.onProgress({ stage: 'Replaying', messages: this.done, share: this.done / this.total });
  }
}

function plan(days: readonly StoredClassDay[], shared: readonly SharedDay[]): PlannedDay[] {
  return days.map(({ day, importIds, messages }) => {
    const sameDay = shared.find((one) => one.day === day)?.importIds ?? [];
    return {
      day,
      importIds: [...new Set([...importIds, ...sameDay])].sort((a, b) => a - b),
      sharedCarry: shared.findLast((one) => one.day < day)?.carriedOut ?? null,
      messages,
    };
  });
}

function* intoJobs(days: readonly PlannedDay[]): Generator<PlannedDay[]> {
  let job: PlannedDay[] = [];
  for (const day of days) {
    job.push(day);
    if (sumOf(job, ({ messages }) => messages) < MESSAGES_IN_JOB) continue;
    yield job;
    job = [];
  }
  if (job.length > 0) yield job;
}
