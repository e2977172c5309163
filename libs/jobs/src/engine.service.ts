import { availableParallelism } from 'node:os';
import { Inject, Injectable } from '@nestjs/common';
import type { OnProgress, Progress } from '#base';
import type { Month } from '#market';
import { whatIf, type Change, type WhatIf } from '#reconcile';
import { checkReruns, replayPending, type Divergence } from '#replay';
import { Store } from '#store';
import type { JobQueue } from './job-queue.js';
import { Queues } from './queues.js';
import { TaskService } from './task.service.js';
import type { ENGINE_TASKS, TaskInput, TaskResult } from './tasks.js';

/** Each holds a few Postgres connections. */
const MOST_PROCESSES = 8;
const ATTEMPTS = 3;

type EngineTask = keyof typeof ENGINE_TASKS;
type OnDone = (messages: number) => void;

/** Has the engine run class-days, in this process's children or in any worker's. */
@Injectable()
export class EngineService {
  private readonly classDays: JobQueue<{ name: EngineTask; input: unknown }, unknown, number>;
  private readonly replays: JobQueue<{ retry?: boolean }, null, Progress>;

  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(Queues) queues: Queues,
    @Inject(TaskService) private readonly tasks: TaskService,
  ) {
    this.classDays = queues.add(
      'class-days',
      async ({ name, input }, onDone) => {
        const onProgress: OnProgress = ({ messages }) => {
          onDone(messages ?? 0);
        };
        return (await tasks.run(name, input as never, { onProgress })) ?? null;
      },
      Math.min(availableParallelism(), MOST_PROCESSES),
    );
    this.replays = queues.add('replay', async ({ retry }, onProgress: OnProgress) => {
      await replayPending(store, (jobs, onDone) => this.queued('classDays', jobs, onDone), onProgress, retry);
      return null;
    });
  }

  /** Runs and publishes whatever the stored changes call for. */
  async replay(onProgress: OnProgress, retry: boolean = false): Promise<void> {
    await this.replays.run({ retry }, onProgress);
  }

  whatIf(month: Month, change: Change, onProgress: OnProgress): Promise<WhatIf> {
    const { store, tasks } = this;
    return whatIf(store, month, change, (job, onDone) => this.queued('trial', job, onDone), onProgress, {
      real: () => tasks.run('report', month),
      ofTrial: (real, trial) => tasks.run('trialReport', { real, trial }),
    });
  }

  checkReruns(month: Month | null, onProgress: OnProgress): Promise<void> {
    return checkReruns(this.store, month, (ids) => this.queued('checkRerun', ids), onProgress);
  }

  compare(revisionIds: readonly number[]): Promise<Divergence[]> {
    return this.queued('compareRevisions', revisionIds);
  }

  private queued<Name extends EngineTask>(
    name: Name,
    input: TaskInput<Name>,
    onDone?: OnDone,
  ): Promise<TaskResult<Name>> {
    return this.classDays.run({ name, input }, onDone, ATTEMPTS) as Promise<TaskResult<Name>>;
  }
}
