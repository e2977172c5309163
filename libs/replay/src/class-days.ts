import {
  ENGINE_VERSION,
  Exchange,
  NO_CLASS_CARRY,
  NO_SHARED_CARRY,
  REPLAY_SEED,
  type ClassCarry,
  type SharedCarry,
} from '#engine';
import { ALL_CLASSES, ExchangeTime, messageOf, RunError, type Day, type Message } from '#market';
import type { AuditRecord, ClassDayReader, RevisionInput, RevisionOutcome, RevisionRef, RevisionWriter } from '#record';
import { DaySummary } from './day-summary.js';

/** Some days of one class, to be run in order. Each is a transaction of its own. */
export interface ClassDaysJob {
  readonly class: string;
  readonly timeZone: string;
  /** What the day before the first handed on. */
  readonly carriedIn: string | null;
  readonly days: readonly PlannedDay[];
}

export interface PlannedDay {
  readonly day: Day;
  readonly importIds: number[];
  /** The firms and base settings as the day began. */
  readonly sharedCarry: string | null;
  /** The class's own stored messages, for showing progress. */
  readonly messages: number;
}

/** Runs jobs on one record. It needs no files, so it can be on any machine. */
export class ClassDayRunner {
  private time = new ExchangeTime();
  /** Carries are mostly the same from one day to the next. */
  private readonly lastCarry: Partial<Record<'shared' | 'own', { digest: string; state: object }>> = {};

  constructor(private readonly record: AuditRecord) {}

  /** `onProgress` is given how many of the job's messages are done. */
  async run(job: ClassDaysJob, onProgress: (messages: number) => void): Promise<RevisionRef[]> {
    if (this.time.zone !== job.timeZone) this.time = new ExchangeTime(job.timeZone);
    const revisions: RevisionRef[] = [];
    let done = 0;
    for (const { messages, ...planned } of job.days) {
      const carriedIn = revisions.at(-1)?.carriedOut ?? job.carriedIn;
      const input = { class: job.class, ...planned, carriedIn, engineVersion: ENGINE_VERSION, seed: REPLAY_SEED };
      const before = done;
      const { id, carriedOut } = await this.record.revisions
        .obtain(input, (reader, writer) =>
          this.runDay(input, reader, writer, (count) => {
            onProgress(before + count);
          }),
        )
        .catch((error: unknown) => {
          throw new RunError(`Class ${job.class} on ${planned.day} failed: ${messageOf(error)}`, { cause: error });
        });
      revisions.push({ class: job.class, day: planned.day, id, carriedOut });
      done += messages;
    }
    return revisions;
  }

  private async runDay(
    input: RevisionInput,
    reader: ClassDayReader,
    writer: RevisionWriter,
    onProgress: (messages: number) => void,
  ): Promise<RevisionOutcome> {
    // The firms and base settings are run as a class of their own, `*`, whose carry every class starts from.
    const isShared = input.class === ALL_CLASSES;
    const shared = (await this.carry('shared', isShared ? input.carriedIn : input.sharedCarry)) ?? NO_SHARED_CARRY;
    const own = (await this.carry('own', isShared ? null : input.carriedIn)) ?? NO_CLASS_CARRY;
    const summary = new DaySummary();
    let cause: Message | null = null;
    const exchange = new Exchange({
      time: this.time,
      seed: input.seed,
      shared: shared as SharedCarry,
      carried: [[input.class, own as ClassCarry]],
      emit: (event): void => {
        summary.add(event);
        writer.add(event, cause);
      },
    });

    for await (const messages of reader.batches()) {
      for (const message of messages) {
        exchange.advanceTo(message.ts);
        cause = message;
        exchange.accept(message);
        cause = null;
        if (message.class === input.class) summary.countMessage(message);
      }
      await writer.flushFullBlocks();
      onProgress(summary.totals.messages + reader.repeats);
    }
    exchange.closeDay();
    return {
      messagesDigest: reader.contentDigest(),
      carry: isShared ? exchange.sharedCarry() : exchange.classCarry(input.class),
      auctions: summary.auctions,
      totals: { ...summary.totals, repeats: reader.repeats },
    };
  }

  private async carry(kind: 'shared' | 'own', digest: string | null): Promise<object | null> {
    if (digest === null) return null;
    let last = this.lastCarry[kind];
    if (last?.digest !== digest)
      this.lastCarry[kind] = last = { digest, state: await this.record.revisions.carry(digest) };
    return last.state;
  }
}
