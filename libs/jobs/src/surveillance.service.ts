import { Inject, Injectable } from '@nestjs/common';
import { messageOf, RunError, SERVER, type OnProgress } from '#base';
import type { Month } from '#market';
import { requestRerun } from '#replay';
import { Store } from '#store';
import { monthsDue, monthsToRebuild, REBUILD_REASON } from '#surveillance';
import { EngineService } from './engine.service.js';
import type { JobQueue } from './job-queue.js';
import { Queues } from './queues.js';
import { TaskService } from './task.service.js';

@Injectable()
export class SurveillanceService {
  private readonly detections: JobQueue<{ month: Month }, null>;

  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(Queues) queues: Queues,
    @Inject(TaskService) tasks: TaskService,
    @Inject(EngineService) private readonly engine: EngineService,
  ) {
    this.detections = queues.add('detect', ({ month }: { month: Month }) =>
      tasks.run('detect', month).then(() => null),
    );
  }

  /** Builds again the views that another version of Gavel stored, so that the detectors can read `months`, or any month. */
  async rebuildViews(onProgress: OnProgress, months?: readonly Month[]): Promise<void> {
    const outdated = await monthsToRebuild(this.store, months);
    // A replay that has failed three times waits for a person.
    if (outdated.length === 0 || (await this.store.publisher.failures()).length > 0) return;
    for (const month of outdated) await requestRerun(this.store, month, REBUILD_REASON, SERVER, onProgress, true);
    await this.engine.replay((progress) => {
      onProgress({ ...progress, stage: 'Building views again for the new detectors' });
    });
  }

  /** One job for each month whose flags are out of date. A month that fails holds up no other, and stays due. */
  async detectDue(
    onProgress: OnProgress = (): void => undefined,
    isOwn: (month: Month) => boolean = (): boolean => true,
  ): Promise<void> {
    await this.rebuildViews(onProgress);
    const due = await monthsDue(this.store);
    const failures: string[] = [];
    for (const [index, { month }] of due.entries()) {
      onProgress({
        stage: `Running the detectors on ${month}${due.length > 1 ? ` (${index + 1} of ${due.length})` : ''}`,
        messages: null,
        share: null,
      });
      await this.detections.run({ month }).catch((error: unknown) => {
        if (isOwn(month)) failures.push(`The detectors failed on ${month}: ${messageOf(error)}`);
      });
    }
    if (failures.length > 0) throw new RunError(failures.join('\n'));
  }
}
