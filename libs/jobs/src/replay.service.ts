import { Inject, Injectable } from '@nestjs/common';
import { RunError, statement, type Actor, type OnProgress } from '#base';
import { endMisdatedDay, endPastDay } from '#live';
import { monthOf, type Month } from '#market';
import {
  requestRerun,
  requestSetAside,
  summarizeReplay,
  withdrawImports,
  type Imported,
  type ImportRequest,
  type ReplaySummary,
  type SetAsideRequest,
  type WithdrawalRequest,
} from '#replay';
import { describeFailedDay, isBlocked, monthsBlockedBy, Store, type FailedDay, type LiveDayState } from '#store';
import { Broker } from './broker.js';
import { EngineService } from './engine.service.js';
import { SurveillanceService } from './surveillance.service.js';
import { TaskService } from './task.service.js';

export interface ReplayResult extends ReplaySummary, Imported {}

/**
 * Every way of changing the data. Each stores its request first, and returns once figures and flags have
 * caught up. It fails for a class-day that it asked for and that failed, and never for another.
 */
@Injectable()
export class ReplayService {
  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(Broker) private readonly broker: Broker,
    @Inject(TaskService) private readonly tasks: TaskService,
    @Inject(EngineService) private readonly engine: EngineService,
    @Inject(SurveillanceService) private readonly surveillance: SurveillanceService,
  ) {}

  /** The files are stored here, where they are, and replayed as a job. Giving them again tries again what failed. */
  async replay({ time, ...request }: ImportRequest, onProgress: OnProgress): Promise<ReplayResult> {
    if (this.broker.worksHere) this.tasks.prepare();
    const imported = await this.tasks.run('import', { ...request, zone: time.zone }, { onProgress });
    const importIds = imported.files.map(({ stored }) => stored.id);
    const own = await this.store.publisher.classDaysOf(importIds);
    const isOwn = (failed: FailedDay): boolean => own.some((classDay) => isBlocked(failed, classDay));
    const retry = imported.files.every(({ known }) => known) && (await this.store.publisher.failedDays()).some(isOwn);
    await this.catchUp(
      onProgress,
      retry,
      own.map(({ day }) => monthOf(day)),
    );
    await this.failFor(isOwn);
    return { ...imported, ...(await summarizeReplay(this.store, importIds)) };
  }

  async withdraw(request: WithdrawalRequest, onProgress: OnProgress): Promise<void> {
    statement('A reason', request.reason);
    if (await this.seal(await endMisdatedDay(this.store, request), onProgress)) await this.catchUp(onProgress);
    await withdrawImports(this.store, request, onProgress);
    await this.catchUp(onProgress);
  }

  async rerun(month: Month, reason: string, actor: Actor, onProgress: OnProgress, viewsOnly?: boolean): Promise<void> {
    await requestRerun(this.store, month, reason, actor, onProgress, viewsOnly);
    await this.catchUp(onProgress, false, [month]);
    await this.failFor((failed) => monthsBlockedBy(failed).includes(month));
  }

  async setAside(request: SetAsideRequest, onProgress: OnProgress): Promise<void> {
    await requestSetAside(this.store, request, onProgress);
    await this.catchUp(onProgress);
    await this.failFor((failed) => isBlocked(failed, request));
  }

  /** Finishes whatever the record shows to be unfinished or failed, a past day of live trading included. */
  async resume(onProgress: OnProgress): Promise<void> {
    await this.seal(await endPastDay(this.store), onProgress);
    await this.catchUp(onProgress, true);
    await this.failFor(() => true);
  }

  /**
   * Brings figures and flags up to date with what is stored. Detectors that fail in some month are this caller's
   * trouble only on a retry, or if that month is one of `months` or has changed meanwhile.
   */
  async catchUp(onProgress: OnProgress, retry: boolean = false, months: readonly Month[] = []): Promise<void> {
    const before = new Set((await this.store.journal.changes()).publications.map(({ id }) => id));
    onProgress({ stage: 'Replaying', messages: 0, share: 0 });
    await this.engine.replay(onProgress, retry);
    const { publications } = await this.store.journal.changes();
    const own = new Set([...months, ...publications.flatMap((one) => (before.has(one.id) ? [] : one.months))]);
    await this.surveillance.detectDue(onProgress, (month) => retry || own.has(month));
  }

  private async seal(day: LiveDayState | null, onProgress: OnProgress): Promise<boolean> {
    if (day) await this.tasks.run('followLiveDay', day, { onProgress });
    return day !== null;
  }

  private async failFor(isOwn: (failed: FailedDay) => boolean): Promise<void> {
    const failed = (await this.store.publisher.failedDays()).filter(isOwn);
    if (failed.length > 0)
      throw new RunError([...failed.map(describeFailedDay), 'Everything else is done.'].join('\n'));
  }
}
