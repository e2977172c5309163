import { isDeepStrictEqual } from 'node:util';
import { messageOf, RunError } from '#base';
import { ENGINE_VERSION, REPLAY_SEED } from '#engine';
import type { Day, ExchangeTime } from '#market';
import type {
  ClassDay,
  ClassDayReader,
  CurrentRevision,
  EventSink,
  RevisionInput,
  RevisionOutcome,
  RevisionRef,
  Store,
} from '#store';
import { DayStarts } from '#tape';
import { ClassDayRun } from './class-day.js';

/** Some days of one class, to be run in order. Each is a transaction of its own. */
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
  /** For a live day: what it really began from, whatever has been imported before it since. */
  readonly began?: { readonly carriedIn: string | null };
  /** Set if the day is to be run again whatever it holds. */
  readonly rerunId: number | null;
  readonly current: CurrentRevision | null;
  /** The class's own stored messages, for showing progress. */
  readonly messages: number;
}

/** A stored revision that a second run did not reproduce. */
export interface Divergence extends ClassDay {
  readonly revisionId: number;
  /** Where the two first part. */
  readonly at: string;
  readonly storedUnder: string;
  readonly runUnder: string;
}

function startOf({ began }: PlannedDay, handedOn: string | null): string | null {
  return began ? began.carriedIn : handedOn;
}

/** The day's current revision, if it read the same messages from the same start. A newer engine alone changes no day. */
export function stillCurrent(day: PlannedDay, handedOn: string | null): CurrentRevision | null {
  const { current, importIds, sharedCarry, rerunId } = day;
  const carriedIn = startOf(day, handedOn);
  const before = current && [current.importIds, current.sharedCarry, current.carriedIn];
  return rerunId === null && isDeepStrictEqual(before, [importIds, sharedCarry, carriedIn]) ? current : null;
}

/** Runs jobs on one record. It needs no files, so it can be on any machine. */
export class ClassDayRunner {
  private readonly dayStarts: DayStarts;
  private time: ExchangeTime | undefined;

  constructor(private readonly store: Store) {
    this.dayStarts = new DayStarts(store);
  }

  /** `onProgress` is given how many of the job's messages are done. */
  async run(job: ClassDaysJob, onProgress: (messages: number) => void): Promise<RevisionRef[]> {
    const revisions: RevisionRef[] = [];
    let done = 0;
    for (const planned of job.days) {
      const { day, importIds, sharedCarry, rerunId, messages } = planned;
      const carriedIn = startOf(planned, revisions.at(-1)?.carriedOut ?? job.carriedIn);
      const engine = { engineVersion: ENGINE_VERSION, seed: REPLAY_SEED, rerunId };
      const input = { class: job.class, day, importIds, sharedCarry, carriedIn, ...engine };
      const before = done;
      const onRead = (count: number): void => {
        onProgress(before + Math.min(count, messages));
      };
      const { id, carriedOut } =
        stillCurrent(planned, carriedIn) ??
        (await this.store.revisions
          .obtain(input, (reader, sink) => this.runDay(input, reader, sink, onRead))
          .catch((error: unknown) => failed(input, error)));
      revisions.push({ class: job.class, day, id, carriedOut });
      done += messages;
    }
    return revisions;
  }

  /** Runs stored revisions again under this engine, storing nothing. */
  async compare(revisionIds: readonly number[]): Promise<Divergence[]> {
    const divergences: Divergence[] = [];
    for (const revisionId of revisionIds) {
      const revision = await this.store.revisions.byId(revisionId);
      const { class: root, day, engineVersion: storedUnder } = revision;
      const at = await this.store.revisions
        .compare(revision, (reader, sink) => this.runDay(revision, reader, sink, () => undefined))
        .catch((error: unknown) => failed(revision, error));
      if (at !== null) divergences.push({ class: root, day, revisionId, at, storedUnder, runUnder: ENGINE_VERSION });
    }
    return divergences;
  }

  private async runDay(
    input: RevisionInput,
    reader: ClassDayReader,
    sink: EventSink,
    onRead: (messages: number) => void,
  ): Promise<RevisionOutcome> {
    const run = new ClassDayRun(await this.dayStarts.of(input), (this.time ??= await this.store.journal.time()), sink);
    let count = 0;
    for await (const messages of reader.batches()) {
      if (reader.hasRecordedTrades) run.reconcile();
      for (const message of messages) run.accept(message);
      await sink.flushFullBlocks();
      onRead((count += messages.length));
    }
    const outcome = run.close();
    return {
      ...outcome,
      messagesDigest: reader.contentDigest(),
      totals: { ...outcome.totals, repeats: reader.repeats },
    };
  }
}

function failed({ class: root, day }: ClassDay, error: unknown): never {
  throw new RunError(`Class ${root} on ${day} failed: ${messageOf(error)}`, { cause: error });
}
