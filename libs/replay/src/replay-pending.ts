import { isDeepStrictEqual } from 'node:util';
import pLimit from 'p-limit';
import { compareText, groupBy, JOBS_AT_ONCE, messageOf, RunError, sumOf, type OnProgress } from '#base';
import { ALL_CLASSES, type Day, monthOf } from '#market';
import {
  countOf,
  isBlocked,
  type ClassDay,
  type FailedDay,
  type LiveDay,
  type PublicationDraft,
  type Rerun,
  type RevisionRef,
  type Store,
  type StoredClassDay,
} from '#store';
import { startIn } from '#tape';
import type { PlannedDay } from './class-days.js';
import { ClassRun } from './class-run.js';
import { groupsOf, sharingJobs, type RunJob, type RunJobs } from './shared-jobs.js';

type SharedDay = RevisionRef & Pick<StoredClassDay, 'importIds'>;

/**
 * Brings the record up to date with its imports, withdrawals and re-runs: runs every class-day that
 * the unfinished ones could change, and then makes the results current together. After a crash it
 * finishes what was left, reusing the revisions that were already stored. A class-day that fails is
 * published as failed, and is tried again once its input changes, or on `retry`.
 */
export function replayPending(
  store: Store,
  runJobs: RunJobs,
  onProgress: OnProgress,
  retry: boolean = false,
): Promise<void> {
  return store.publisher.exclusively(async (draft) => {
    const { pending, failedDays } = draft.log;
    if (countOf(pending) > 0 || (retry && failedDays.length > 0))
      await new Replay(draft, runJobs, onProgress, retry ? [] : failedDays).run();
  });
}

class Replay {
  private total = 0;
  private done = 0;
  /** What stopped the whole replay. */
  private readonly outages: string[] = [];
  private readonly failedDays: FailedDay[] = [];
  private readonly liveDays = new Map<Day, Pick<LiveDay, 'importId' | 'engineVersion' | 'starts'>>();
  private readonly changed: (ClassDay & { readonly id: number | null })[] = [];

  constructor(
    private readonly draft: PublicationDraft,
    private readonly runJobs: RunJobs,
    private readonly onProgress: OnProgress,
    private readonly knownFailures: readonly FailedDay[],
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

    // Every class starts each day from the firms and base settings, so those go first, and nothing can go without them.
    const sharedDays = byClass.get(ALL_CLASSES) ?? [];
    byClass.delete(ALL_CLASSES);
    const since = sharedDays[0]?.day;
    const untouched = (await this.draft.sharedRevisions()).filter(({ day }) => since === undefined || day < since);
    const rerun = await this.runClass(ALL_CLASSES, this.plan(sharedDays, []), carriedIn.get(ALL_CLASSES) ?? null);
    for (const { day, cause } of this.failedDays) this.outages.push(`Class ${ALL_CLASSES} on ${day} failed: ${cause}`);
    const importsOn = new Map(sharedDays.map(({ day, importIds }) => [day, importIds]));
    const shared = [
      ...untouched,
      ...rerun.map((revision) => ({ ...revision, importIds: importsOn.get(revision.day) ?? [] })),
    ];

    // The busiest classes take longest, so they start first.
    const busiestFirst = [...byClass]
      .map(([root, days]) => ({ root, days, messages: sumOf(days, ({ messages }) => messages) }))
      .sort((a, b) => b.messages - a.messages || compareText(a.root, b.root));
    await pLimit(JOBS_AT_ONCE).map(groupsOf(busiestFirst), (group) => {
      const runJob = sharingJobs(this.runJobs);
      return Promise.all(
        group.map(({ root, days }) =>
          this.runClass(root, this.plan(days, shared), carriedIn.get(root) ?? null, runJob),
        ),
      );
    });

    for (const cause of this.outages) await this.draft.noteFailure(cause);
    if (this.outages.length > 0) throw new RunError(this.outages.join('\n'));
    this.failedDays.sort((a, b) => compareText(a.day, b.day) || compareText(a.class, b.class));
    await this.draft.publish(this.changed, this.failedDays);
  }

  /** A day that a withdrawal has emptied is not run, and a live one runs again only for a late bust. */
  private plan(days: readonly StoredClassDay[], shared: readonly SharedDay[]): PlannedDay[] {
    return days.flatMap((stored) => {
      const { class: root, day, importIds, messages, current } = stored;
      if (importIds.length === 0) {
        if (current) this.changed.push({ class: root, day, id: null });
        return [];
      }
      const reruns = this.rerunsOf(stored);
      const unasked = reruns.every(({ actor }) => actor.via === 'server');
      const live = this.liveDays.get(day);
      if (live && importIds.includes(live.importId)) {
        const { sharedCarry, carriedIn } = startIn(live.starts, root);
        const rerunId = reruns.findLast(({ viewsOnly }) => viewsOnly)?.id ?? null;
        const began = { carriedIn, engineVersion: live.engineVersion };
        const own = importIds.filter((id) => id >= live.importId);
        return unlessSetAside(
          { day, messages, current, importIds: own, sharedCarry, began, rerunId, viewsOnly: true, unasked },
          reruns,
        );
      }
      const sameDay = shared.find((one) => one.day === day)?.importIds ?? [];
      const planned = {
        day,
        messages,
        current,
        importIds: [...new Set([...importIds, ...sameDay])].sort((a, b) => a - b),
        sharedCarry: shared.findLast((one) => one.day < day)?.carriedOut ?? null,
        rerunId: reruns.at(-1)?.id ?? null,
        viewsOnly: reruns.every((rerun) => rerun.viewsOnly),
        unasked,
      };
      return unlessSetAside(planned, reruns);
    });
  }

  /** Those that are pending, and those that a failure kept from reaching it. Oldest first. */
  private rerunsOf(classDay: ClassDay): Rerun[] {
    const { reruns, pending, failedDays } = this.draft.log;
    const owed = failedDays.find((failed) => isBlocked(failed, classDay))?.rerunIds ?? [];
    return reruns.filter(
      (rerun) =>
        (pending.reruns.includes(rerun) || owed.includes(rerun.id)) &&
        (rerun.setAside
          ? rerun.setAside.class === classDay.class && rerun.setAside.day === classDay.day
          : rerun.month === monthOf(classDay.day)),
    );
  }

  /** After an outage anywhere, no new job starts. */
  private async runClass(
    root: string,
    days: readonly PlannedDay[],
    first: string | null,
    runJob: RunJob = sharingJobs(this.runJobs),
  ): Promise<RevisionRef[]> {
    const run = new ClassRun(root, days, first, {
      runJob,
      knownFailures: this.knownFailures,
      onDone: this.advance.bind(this),
      onSkipped: (messages): void => void (this.total -= messages),
      isCalledOff: (): boolean => this.outages.length > 0,
    });
    await run.run().catch((error: unknown) => this.outages.push(messageOf(error)));
    const current = new Set(days.map((day) => day.current?.id));
    this.changed.push(...run.revisions.filter(({ id }) => !current.has(id)));
    for (const failure of run.failures) {
      const owed = [failure.day, ...failure.laterDays].flatMap((day) => this.rerunsOf({ class: root, day }));
      this.failedDays.push({ ...failure, rerunIds: [...new Set(owed.map(({ id }) => id))] });
    }
    return run.revisions;
  }

  private advance(messages: number): void {
    this.done += messages;
    this.onProgress({ stage: 'Replaying', messages: this.done, share: this.total > 0 ? this.done / this.total : 0 });
  }
}

/** A day stays set aside until its files change, or its month is run again. */
function unlessSetAside(planned: PlannedDay, reruns: readonly Rerun[]): PlannedDay {
  const { current, importIds } = planned;
  const last = reruns.findLast(({ viewsOnly }) => !viewsOnly);
  if (!last?.setAside && !current?.setAside) return planned;
  const setAside = last ? last.setAside !== null : isDeepStrictEqual(current?.importIds, importIds);
  return { ...planned, rerunId: last?.id ?? null, viewsOnly: false, setAside };
}
