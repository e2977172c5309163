import { Inject, Injectable } from '@nestjs/common';
import { invariant, RunError, statement, type OnProgress } from '#base';
import { endMisdatedDay, endPastDay } from '#live';
import { monthOf, type Month } from '#market';
import {
  requestSetAside,
  rerunMonth,
  summarizeReplay,
  withdrawImports,
  withdrawnBy,
  type Imported,
  type ImportRequest,
  type Preview,
  type ReplaySummary,
  type RerunRequest,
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
  async replay(request: Omit<ImportRequest, 'dryRun'>, onProgress: OnProgress): Promise<ReplayResult> {
    if (this.broker.worksHere) this.tasks.prepare();
    const imported = await this.read(request, onProgress);
    const importIds = imported.files.map(({ stored }) => stored.id);
    const own = await this.store.publisher.classDaysOf(importIds);
    const isOwn = (failed: FailedDay): boolean => own.some((classDay) => isBlocked(failed, classDay));
    const retry = imported.files.every(({ known }) => known) && (await this.store.publisher.failedDays()).some(isOwn);
    const months = own.map(({ day }) => monthOf(day));
    await following(imported.preview, async () => {
      await this.catchUp(onProgress, retry, months);
      await this.failFor(isOwn);
    });
    return { ...imported, ...(await summarizeReplay(this.store, importIds)) };
  }

  /** Reads the files as `replay` would, and stores nothing. */
  async previewReplay(request: ImportRequest, onProgress: OnProgress): Promise<Preview> {
    const { preview } = await this.read({ ...request, dryRun: true }, onProgress);
    invariant(preview, 'a dry run has a preview');
    return preview;
  }

  async withdraw(request: WithdrawalRequest, onProgress: OnProgress): Promise<Preview> {
    statement('A reason', request.reason);
    if (request.dryRun) return withdrawImports(this.store, request, onProgress);
    const preview = await withdrawImports(this.store, await this.sealMisdatedDay(request, onProgress), onProgress);
    await following(preview, () => this.catchUp(onProgress));
    return preview;
  }

  async rerun(request: RerunRequest, onProgress: OnProgress): Promise<Preview> {
    const preview = await rerunMonth(this.store, request, onProgress);
    if (request.dryRun) return preview;
    await this.catchUp(onProgress, false, [request.month]);
    await this.failFor((failed) => monthsBlockedBy(failed).includes(request.month));
    return preview;
  }

  async setAside(request: SetAsideRequest, onProgress: OnProgress): Promise<Preview> {
    const preview = await requestSetAside(this.store, request, onProgress);
    if (request.dryRun) return preview;
    await following(preview, async () => {
      await this.catchUp(onProgress);
      await this.failFor((failed) => isBlocked(failed, request));
    });
    return preview;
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
    await this.tasks.endIdle();
    const { publications } = await this.store.journal.changes();
    const own = new Set([...months, ...publications.flatMap((one) => (before.has(one.id) ? [] : one.months))]);
    await this.surveillance.detectDue(onProgress, (month) => retry || own.has(month));
  }

  private read({ time, show, ...request }: ImportRequest, onProgress: OnProgress): Promise<Imported> {
    const onText = async (text: string): Promise<void> => show?.(JSON.parse(text) as Preview);
    return this.tasks.run('import', { ...request, zone: time.zone }, { onProgress, onText });
  }

  /** An open day must be sealed before it is withdrawn. That cannot be undone, so the preview is settled first. */
  private async sealMisdatedDay(request: WithdrawalRequest, onProgress: OnProgress): Promise<WithdrawalRequest> {
    const { importIds, reason, actor } = request;
    const days = await this.store.live.days();
    if (!days.some(({ state, importId }) => state !== 'sealed' && importIds.includes(importId))) return request;
    await withdrawImports(this.store, { ...request, dryRun: true }, onProgress);
    if (await this.seal(await endMisdatedDay(this.store, request), onProgress)) await this.catchUp(onProgress);
    return { importIds, reason, actor };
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

/** A withdrawal stands though the replay after it fails, so the failure must say what went. */
async function following(preview: Preview | null, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (preview && error instanceof Error) error.message = [error.message, ...withdrawnBy(preview)].join('\n');
    throw error;
  }
}
