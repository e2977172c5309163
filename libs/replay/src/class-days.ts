import { isDeepStrictEqual } from 'node:util';
import { JobFailedError, messageOf, RunError } from '#base';
import { REPLAY_SEED, type ClassCarry } from '#engine';
import type { Day, ExchangeTime } from '#market';
import { FileGaps } from '#reconcile';
import { ENGINE_VERSION, isKnownVersion } from '#rules';
import {
  isOutage,
  type ClassDay,
  type ClassDayReader,
  type CurrentRevision,
  type EventSink,
  type Revision,
  type RevisionBatch,
  type RevisionOutcome,
  type RevisionPart,
  type RevisionRef,
  type Store,
} from '#store';
import { DayStarts, StoredSource, Tape, type DayStart } from '#tape';
import { DayViews, VIEW_VERSIONS } from './day-views.js';
import { outcomeOf, playDay, read, type OnRead } from './play-day.js';

/** Some days of one class, to be run in order. */
export interface ClassDaysJob {
  readonly class: string;
  /** What the day before the first handed on. */
  readonly carriedIn: string | null;
  readonly days: readonly PlannedDay[];
}

export interface PlannedDay {
  readonly day: Day;
  readonly importIds: number[];
  /** The firms and base settings as the day began. */
  readonly sharedCarry: string | null;
  /** For a live day: what it really began from and which engine ran it, whatever has been imported or upgraded since. */
  readonly began?: { readonly carriedIn: string | null; readonly engineVersion?: string };
  /** Set if the day is to be run again whatever it holds. */
  readonly rerunId: number | null;
  /** Set if the re-run is to keep the tape, and build only its views again. */
  readonly viewsOnly?: boolean;
  /** Set if nobody asked for that re-run, which Gavel makes for the sake of its detectors. */
  readonly unasked?: boolean;
  readonly setAside?: boolean;
  readonly current: CurrentRevision | null;
  /** The class's own stored messages, for showing progress. */
  readonly messages: number;
}

/** A stored revision that a second run did not reproduce. */
export interface Divergence extends ClassDay {
  readonly revisionId: number;
  /** Its events, or one of its views. */
  readonly part: RevisionPart;
  /** Where the two first part. */
  readonly at: string;
  /** The versions of the engine, or of the view. */
  readonly storedUnder: string;
  readonly runUnder: string;
}

export function startOf({ began }: PlannedDay, handedOn: string | null): string | null {
  return began ? began.carriedIn : handedOn;
}

/** The day's current revision, if it read the same messages from the same start. A newer engine alone changes no day. */
export function stillCurrent(day: PlannedDay, handedOn: string | null): CurrentRevision | null {
  const { current, importIds, sharedCarry, rerunId } = day;
  const carriedIn = startOf(day, handedOn);
  const before = current && [current.importIds, current.sharedCarry, current.carriedIn];
  return rerunId === null && isDeepStrictEqual(before, [importIds, sharedCarry, carriedIn]) ? current : null;
}

const runners = new WeakMap<Store, ClassDayRunner>();

/** Runs jobs on one record. It needs no files, so it can be on any machine. */
export class ClassDayRunner {
  private readonly dayStarts: DayStarts;
  private readonly gaps: FileGaps;
  private time: ExchangeTime | undefined;

  constructor(private readonly store: Store) {
    this.dayStarts = new DayStarts(store);
    this.gaps = new FileGaps(store);
  }

  /** The same one each time, with what it has already read. */
  static of(store: Store): ClassDayRunner {
    const runner = runners.get(store) ?? new ClassDayRunner(store);
    runners.set(store, runner);
    return runner;
  }

  /** In one transaction. `onProgress` is given how many of their messages are done. */
  run(jobs: readonly ClassDaysJob[], onProgress: (messages: number) => void): Promise<RevisionRef[][]> {
    const days = jobs.flatMap((job) =>
      job.days.map((day) => ({ ...day, class: job.class, carries: [day.sharedCarry, startOf(day, job.carriedIn)] })),
    );
    const work = async (batch: RevisionBatch): Promise<RevisionRef[][]> => {
      const all: RevisionRef[][] = [];
      let done = 0;
      for (const job of jobs) {
        const revisions: RevisionRef[] = [];
        for (const planned of job.days) {
          const before = done;
          const onRead = (count: number): void => {
            onProgress(before + Math.min(count, planned.messages));
          };
          const carriedIn = startOf(planned, revisions.at(-1)?.carriedOut ?? job.carriedIn);
          const { id, carriedOut } =
            stillCurrent(planned, carriedIn) ?? (await this.obtain(batch, job.class, planned, carriedIn, onRead));
          revisions.push({ class: job.class, day: planned.day, id, carriedOut });
          done += planned.messages;
        }
        all.push(revisions);
      }
      return all;
    };
    return this.store.revisions.together(days, work).catch(blameTheDay);
  }

  /** Runs stored revisions again, storing nothing: each under the engine that made it, and under this one. */
  async compare(revisionIds: readonly number[], onRead: OnRead = ignore): Promise<Divergence[]> {
    const divergences: Divergence[] = [];
    for (const revisionId of revisionIds) {
      const revision = await this.store.revisions.byId(revisionId);
      const { class: root, day, engineVersion: own } = revision;
      const start = await this.dayStarts.of(revision);
      const versions = [...new Set([own, ENGINE_VERSION])].filter(isKnownVersion);
      for (const engineVersion of versions) {
        const { partings } = await this.runAgain(revision, { ...start, engineVersion }, onRead);
        for (const { part, at } of partings) {
          const [storedUnder, runUnder] =
            part === 'tape' ? [own, engineVersion] : [String(revision.views?.[part] ?? 1), String(VIEW_VERSIONS[part])];
          if (part === 'tape' || engineVersion === versions[0])
            divergences.push({ class: root, day, revisionId, part, at, storedUnder, runUnder });
        }
      }
    }
    return divergences;
  }

  /** Notes which of a class's days a rerun would change. Each starts from what the rerun of the day before would leave. */
  async checkRerun(revisionIds: readonly number[], onRead: OnRead = ignore): Promise<void> {
    let last: { readonly stored: string; readonly carry: ClassCarry } | null = null;
    for (const revisionId of revisionIds) {
      const revision = await this.store.revisions.byId(revisionId);
      const start = await this.dayStarts.of(revision);
      const own: ClassCarry = last?.stored === revision.carriedIn ? last.carry : start.own;
      const { partings, carry } = await this.runAgain(
        revision,
        { ...start, own, engineVersion: ENGINE_VERSION },
        onRead,
      );
      await this.store.rerunChecks.note(
        revisionId,
        partings.some(({ part }) => part === 'tape'),
      );
      last = { stored: revision.carriedOut, carry: carry as ClassCarry };
    }
  }

  private runAgain(revision: Revision, start: DayStart, onRead: OnRead): ReturnType<Store['revisions']['compare']> {
    return this.store.revisions
      .compare(revision, (reader, sink) => this.runDay(start, reader, sink, onRead))
      .catch((error: unknown) => failed(revision, error));
  }

  private obtain(
    batch: RevisionBatch,
    root: string,
    planned: PlannedDay,
    carriedIn: string | null,
    onRead: OnRead,
  ): Promise<Revision> {
    const kept = planned.viewsOnly ? stillCurrent({ ...planned, rerunId: null }, carriedIn) : null;
    if (kept) return this.renew(batch, kept.id, planned, onRead);
    const { day, importIds, sharedCarry, rerunId, setAside } = planned;
    const engine = { engineVersion: planned.began?.engineVersion ?? ENGINE_VERSION, seed: REPLAY_SEED, rerunId };
    const input = { class: root, day, importIds, sharedCarry, carriedIn, setAside, ...engine };
    return batch.obtain(input, async (reader, sink) =>
      this.runDay(await this.dayStarts.of(input, batch), reader, sink, onRead),
    );
  }

  private async runDay(
    start: DayStart,
    reader: ClassDayReader,
    sink: EventSink,
    onRead: OnRead,
  ): Promise<RevisionOutcome> {
    const time = (this.time ??= await this.store.journal.time());
    return playDay({ start, time, reader, sink, missing: () => this.gaps.of(reader.selection) }, onRead);
  }

  /** A rebuild that nobody asked for must not fail a good day, nor move a figure that may have been signed. */
  private async renew(
    batch: RevisionBatch,
    revisionId: number,
    { rerunId, unasked }: PlannedDay,
    onRead: OnRead,
  ): Promise<Revision> {
    const old = await this.store.revisions.byId(revisionId);
    if (!unasked) return this.rebuild(batch, old, rerunId, onRead);
    if (old.views?.sightings === VIEW_VERSIONS.sightings) return old;
    const rebuilt = await this.rebuild(batch, old, rerunId, onRead).catch((error: unknown) => {
      if (isOutage(error)) throw error;
      return old;
    });
    return rebuilt.contentDigest === old.contentDigest ? rebuilt : old;
  }

  /** A new revision with the same tape, whose events are not stored again. */
  private rebuild(batch: RevisionBatch, old: Revision, rerunId: number | null, onRead: OnRead): Promise<Revision> {
    const { class: root, day, importIds, sharedCarry, carriedIn, engineVersion, seed } = old;
    const input = { class: root, day, importIds, sharedCarry, carriedIn, engineVersion, seed, rerunId };
    return batch.obtain({ ...input, tapeId: old.tapeId ?? old.id }, async (reader) => {
      const tape = new Tape(await this.dayStarts.of(old));
      const views = new DayViews(tape);
      const source = new StoredSource(tape, this.store, old);
      await read(reader, views, onRead, (messages) => source.play(messages));
      await source.finish(Infinity);
      const built = await views.close(old.source ?? 'simulation', () => this.gaps.of(old));
      return outcomeOf(reader, await batch.carry(old.carriedOut), built);
    });
  }
}

const ignore: OnRead = () => undefined;

function failed({ class: root, day }: ClassDay, error: unknown): never {
  throw new (isOutage(error) ? RunError : JobFailedError)(`Class ${root} on ${day} failed: ${messageOf(error)}`, {
    cause: error,
  });
}

/** Unless Postgres or the disk let it down, the day itself is at fault. */
function blameTheDay(error: unknown): never {
  throw isOutage(error) ? error : new JobFailedError(messageOf(error), { cause: error });
}
