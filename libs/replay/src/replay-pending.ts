import pLimit from 'p-limit';
import { compareText, groupBy, JOBS_AT_ONCE, messageOf, RunError, sumOf, type OnProgress } from '#base';
import { ALL_CLASSES, type Day, monthOf } from '#market';
import {
  countOf,
  type ClassDay,
  type LiveDay,
  type PublicationDraft,
  type RevisionRef,
  type Store,
  type StoredClassDay,
} from '#store';
import { startIn } from '#tape';
import { stillCurrent, type ClassDaysJob, type PlannedDay } from './class-days.js';

/** Hands a job to whoever will run it, and waits for its revisions. */
export type RunJob = (job: ClassDaysJob, onProgress: (messages: number) => void) => Promise<RevisionRef[]>;

/** Small days share a job until it has about this many messages. */
const MESSAGES_IN_JOB = 100_000;

type SharedDay = RevisionRef & Pick<StoredClassDay, 'importIds'>;

/**
 * Brings the record up to date with its imports, withdrawals and re-runs: runs every class-day that
 * the unfinished ones could change, and then makes the results current together. After a crash it
 * finishes what was left, reusing the revisions that were already stored.
 */
export function replayPending(store: Store, runJob: RunJob, onProgress: OnProgress): Promise<void> {
  return store.publisher.exclusively(async (draft) => {
    if (countOf(draft.log.pending) > 0) await new Replay(draft, runJob, onProgress).run();
  });
}

class Replay {
  private total = 0;
  private done = 0;
  private readonly failures: string[] = [];
  private readonly liveDays = new Map<Day, Pick<LiveDay, 'importId' | 'engineVersion' | 'starts'>>();
  private readonly changed: (ClassDay & { readonly id: number | null })[] = [];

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
    const read = new Set(atStake.flatMap(({ importIds }) => importIds));
    for (const { importId, day, engineVersion } of this.draft.log.liveDays) {
      if (read.has(importId))
        this.liveDays.set(day, { importId, engineVersion, starts: await this.draft.liveStarts(importId) });
    }

    // Every class starts each day from the firms and base settings, so those go first.
    const sharedDays = byClass.get(ALL_CLASSES) ?? [];
    byClass.delete(ALL_CLASSES);
    const since = sharedDays[0]?.day;
    const untouched = (await this.draft.sharedRevisions()).filter(({ day }) => since === undefined || day < since);
    const rerun = await this.runClass(ALL_CLASSES, this.plan(sharedDays, []), carriedIn.get(ALL_CLASSES) ?? null);
    const importsOn = new Map(sharedDays.map(({ day, importIds }) => [day, importIds]));
    const shared = [
      ...untouched,
      ...rerun.map((revision) => ({ ...revision, importIds: importsOn.get(revision.day) ?? [] })),
    ];

    // The busiest classes take longest, so they start first.
    const size = (days: StoredClassDay[]): number => sumOf(days, ({ messages }) => messages);
    const busiestFirst = [...byClass].sort((a, b) => size(b[1]) - size(a[1]) || compareText(a[0], b[0]));
    await pLimit(JOBS_AT_ONCE).map(busiestFirst, ([root, days]) =>
      this.runClass(root, this.plan(days, shared), carriedIn.get(root) ?? null),
    );

    for (const cause of this.failures) await this.draft.noteFailure(cause);
    if (this.failures.length > 0) throw new RunError(this.failures.join('\n'));
    await this.draft.publish(this.changed);
  }

  /** A day that a withdrawal has emptied is not run, and a live one runs again only for a late bust. */
  private plan(days: readonly StoredClassDay[], shared: readonly SharedDay[]): PlannedDay[] {
    return days.flatMap(({ class: root, day, importIds, messages, current }) => {
      if (importIds.length === 0) {
        if (current) this.changed.push({ class: root, day, id: null });
        return [];
      }
      const reruns = this.draft.log.pending.reruns.filter(({ month }) => month === monthOf(day));
      const live = this.liveDays.get(day);
      if (live && importIds.includes(live.importId)) {
        const { sharedCarry, carriedIn } = startIn(live.starts, root);
        const rerunId = reruns.findLast(({ viewsOnly }) => viewsOnly)?.id ?? null;
        const began = { carriedIn, engineVersion: live.engineVersion };
        const own = importIds.filter((id) => id >= live.importId);
        return { day, messages, current, importIds: own, sharedCarry, began, rerunId, viewsOnly: true };
      }
      const sameDay = shared.find((one) => one.day === day)?.importIds ?? [];
      return {
        day,
        messages,
        current,
        importIds: [...new Set([...importIds, ...sameDay])].sort((a, b) => a - b),
        sharedCarry: shared.findLast((one) => one.day < day)?.carriedOut ?? null,
        rerunId: reruns.at(-1)?.id ?? null,
        viewsOnly: reruns.every((rerun) => rerun.viewsOnly),
      };
    });
  }

  /** A class's days run in order, each from what the last handed on. After a failure anywhere, no new job starts. */
  private async runClass(root: string, days: readonly PlannedDay[], first: string | null): Promise<RevisionRef[]> {
    const revisions: RevisionRef[] = [];
    for (let next = days[0]; next && this.failures.length === 0; next = days[revisions.length]) {
      const carriedIn = revisions.at(-1)?.carriedOut ?? first;
      const kept = stillCurrent(next, carriedIn);
      if (kept) {
        revisions.push({ class: root, day: next.day, id: kept.id, carriedOut: kept.carriedOut });
        this.total -= next.messages;
      } else {
        revisions.push(
          ...(await this.runOne({ class: root, carriedIn, days: firstJobOf(days.slice(revisions.length)) })),
        );
      }
    }
    this.changed.push(...revisions.filter(({ id }, index) => id !== days[index]?.current?.id));
    return revisions;
  }

  private async runOne(job: ClassDaysJob): Promise<RevisionRef[]> {
    let reported = 0;
    const report = (messages: number): void => {
      this.advance(Math.max(messages - reported, 0));
      reported = Math.max(messages, reported);
    };
    try {
      const revisions = await this.runJob(job, report);
      report(sumOf(job.days, ({ messages }) => messages));
      return revisions;
    } catch (error) {
      // A worker that died could not say which day it was on.
      const cause = messageOf(error);
      const days = [...new Set([job.days[0]?.day, job.days.at(-1)?.day])].join(' to ');
      this.failures.push(
        cause.startsWith(`Class ${job.class} on `) ? cause : `Class ${job.class} on ${days} failed: ${cause}`,
      );
      return [];
    }
  }

  private advance(messages: number): void {
    this.done += messages;
    this.onProgress({ stage: 'Replaying', messages: this.done, share: this.total > 0 ? this.done / this.total : 0 });
  }
}

/** As many from the front as make one job. */
export function firstJobOf<T extends { readonly messages: number }>(days: readonly T[]): T[] {
  let messages = 0;
  const last = days.findIndex((day) => (messages += day.messages) >= MESSAGES_IN_JOB);
  return days.slice(0, last < 0 ? undefined : last + 1);
}
