import { Inject, Injectable } from '@nestjs/common';
import type { OnProgress } from '#base';
import type { Month } from '#market';
import { Store } from '#store';
import { detectMonth, monthsDue } from '#surveillance';
import type { JobQueue } from './job-queue.js';
import { Queues } from './queues.js';

@Injectable()
export class SurveillanceService {
  private readonly detections: JobQueue<{ month: Month }, null>;

  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(Queues) queues: Queues,
  ) {
    this.detections = queues.add('detect', async ({ month }: { month: Month }) => {
      await detectMonth(store, month);
      return null;
    });
  }

  /** One job for each month whose flags are out of date. */
  async detectDue(onProgress: OnProgress = (): void => undefined): Promise<void> {
    const due = await monthsDue(this.store);
    for (const [index, { month }] of due.entries()) {
      onProgress({
        stage: `Running the detectors on ${month}${due.length > 1 ? ` (${index + 1} of ${due.length})` : ''}`,
        messages: null,
        share: null,
      });
      await this.detections.run({ month });
    }
  }
}
