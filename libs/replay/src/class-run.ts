import { JobFailedError, messageOf, RunError, sumOf } from '#base';
import { ENGINE_VERSION } from '#rules';
import { digestOf, type FailedDay, type RevisionRef } from '#store';
import { startOf, stillCurrent, type PlannedDay } from './class-days.js';
import { firstJobOf, type RunJob } from './shared-jobs.js';

export interface RunSetting {
  readonly runJob: RunJob;
  /** Those that are not to be tried again on the same input. */
  readonly knownFailures: readonly FailedDay[];
  readonly onDone: (messages: number) => void;
  readonly onSkipped: (messages: number) => void;
  readonly isCalledOff: () => boolean;
}

/** One class's days in order, each from what the last handed on. A day that fails holds up only those that start from it. */
export class ClassRun {
  readonly revisions: RevisionRef[] = [];
  readonly failures: Omit<FailedDay, 'rerunIds'>[] = [];
  private readonly left: PlannedDay[];
  /** After a job has failed, this many days go one to a job, to find which it was and whether it fails again. */
  private suspects = 0;

  constructor(
    private readonly root: string,
    days: readonly PlannedDay[],
    private handedOn: string | null,
    private readonly setting: RunSetting,
  ) {
    this.left = [...days];
  }

  /** It throws only for a cause outside the class, such as a server that is out of reach. */
  async run(): Promise<void> {
    const { root, left, setting } = this;
    for (let [next] = left; next && !setting.isCalledOff(); [next] = left) {
      const kept = stillCurrent(next, this.handedOn);
      const inputKey = this.keyOf(next);
      const known = setting.knownFailures.find((failure) => failure.inputKey === inputKey);
      if (kept) {
        setting.onSkipped(next.messages);
        this.add([{ class: root, day: next.day, id: kept.id, carriedOut: kept.carriedOut }]);
      } else if (known) this.fail(next, known.cause);
      else await this.runNext(next);
    }
  }

  private async runNext(next: PlannedDay): Promise<void> {
    const { root, left, setting } = this;
    const hasFailed = ({ day }: PlannedDay): boolean =>
      setting.knownFailures.some((failure) => failure.class === root && failure.day === day);
    const until = this.suspects > 0 ? 1 : left.findIndex((day) => day !== next && hasFailed(day));
    const days = firstJobOf(until < 0 ? left : left.slice(0, until));
    let reported = 0;
    const report = (messages: number): void => {
      setting.onDone(Math.max(messages - reported, 0));
      reported = Math.max(messages, reported);
    };
    try {
      this.add(await setting.runJob({ class: root, carriedIn: this.handedOn, days }, report));
      report(sumOf(days, ({ messages }) => messages));
    } catch (error) {
      const dates = [...new Set([next.day, days.at(-1)?.day])].join(' to ');
      if (!(error instanceof JobFailedError))
        throw new RunError(`Class ${root} on ${dates} failed: ${messageOf(error)}`);
      setting.onDone(-reported);
      if (this.suspects > 0) this.fail(next, error.message);
      else this.suspects = days.length;
    }
  }

  private add(revisions: readonly RevisionRef[]): void {
    this.revisions.push(...revisions);
    this.left.splice(0, revisions.length);
    this.suspects = Math.max(this.suspects - revisions.length, 0);
    this.handedOn = revisions.at(-1)?.carriedOut ?? this.handedOn;
  }

  /** A live day starts from what it really began with, so the class goes on from there. */
  private fail(failed: PlannedDay, cause: string): void {
    const { left } = this;
    const goesOnAt = left.findIndex((day) => day !== failed && day.began);
    const blocked = left.splice(0, goesOnAt < 0 ? left.length : goesOnAt);
    const laterDays = blocked.slice(1).map(({ day }) => day);
    this.failures.push({ class: this.root, day: failed.day, laterDays, cause, inputKey: this.keyOf(failed) });
    this.setting.onSkipped(sumOf(blocked, ({ messages }) => messages));
    this.suspects = 0;
  }

  private keyOf(planned: PlannedDay): string {
    const { day, importIds, sharedCarry, rerunId } = planned;
    return digestOf([this.root, day, importIds, sharedCarry, startOf(planned, this.handedOn), rerunId, ENGINE_VERSION]);
  }
}
