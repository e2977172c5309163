import { Inject, Injectable } from '@nestjs/common';
import type { Actor, OnProgress, Progress } from '#base';
import { endPastDay } from '#live';
import type { Month } from '#market';
import {
  replayPending,
  requestRerun,
  summarizeReplay,
  withdrawImports,
  type Imported,
  type ImportRequest,
  type ReplaySummary,
  type WithdrawalRequest,
} from '#replay';
import { Store } from '#store';
import { EngineService } from './engine.service.js';
import type { JobQueue } from './job-queue.js';
import { Queues } from './queues.js';
import { SurveillanceService } from './surveillance.service.js';
import { TaskService } from './task.service.js';

export interface ReplayResult extends ReplaySummary, Imported {}

/** Every way of changing the data. Each stores its request first, and returns once figures and flags have caught up. */
@Injectable()
export class ReplayService {
  private readonly replays: JobQueue<object, null, Progress>;

  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(Queues) queues: Queues,
    @Inject(TaskService) private readonly tasks: TaskService,
    @Inject(EngineService) engine: EngineService,
    @Inject(SurveillanceService) private readonly surveillance: SurveillanceService,
  ) {
    this.replays = queues.add('replay', async (_, onProgress: OnProgress) => {
      await replayPending(store, (job, onDone) => engine.run(job, onDone), onProgress);
      return null;
    });
  }

  /** The files are stored here, where they are, and replayed as a job. */
  async replay({ time, ...request }: ImportRequest, onProgress: OnProgress): Promise<ReplayResult> {
    const imported = await this.tasks.run('import', { ...request, zone: time.zone }, onProgress);
    await this.catchUp(onProgress);
    const importIds = imported.files.map(({ stored }) => stored.id);
    return { ...imported, ...(await summarizeReplay(this.store, importIds)) };
  }

  async withdraw(request: WithdrawalRequest, onProgress: OnProgress): Promise<void> {
    await withdrawImports(this.store, request, onProgress);
    await this.catchUp(onProgress);
  }

  async rerun(month: Month, reason: string, actor: Actor, onProgress: OnProgress, viewsOnly?: boolean): Promise<void> {
    await requestRerun(this.store, month, reason, actor, onProgress, viewsOnly);
    await this.catchUp(onProgress);
  }

  /** Finishes whatever the record shows to be unfinished, a past day of live trading included. */
  async resume(onProgress: OnProgress): Promise<void> {
    const day = await endPastDay(this.store);
    if (day) await this.tasks.run('followLiveDay', day, onProgress);
    await this.catchUp(onProgress);
  }

  /** Brings figures and flags up to date with what is stored. */
  async catchUp(onProgress: OnProgress): Promise<void> {
    onProgress({ stage: 'Replaying', messages: 0, share: 0 });
    await this.replays.run({}, onProgress);
    await this.surveillance.detectDue(onProgress);
  }
}
