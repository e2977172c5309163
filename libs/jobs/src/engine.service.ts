import { availableParallelism } from 'node:os';
import { Inject, Injectable } from '@nestjs/common';
import type { OnProgress } from '#base';
import type { Month } from '#market';
import { whatIf, type Change, type TrialJob, type WhatIf } from '#reconcile';
import { checkReruns, type ClassDaysJob, type Divergence } from '#replay';
import { Store, type RevisionRef } from '#store';
import type { EngineJob, EngineResult } from './class-days.thread.js';
import type { JobQueue } from './job-queue.js';
import { Queues } from './queues.js';

/** Each thread holds a few Postgres connections. */
const MOST_THREADS = 8;
const ATTEMPTS = 3;

/** Has the engine run class-days, in this process's threads or in any worker's. */
@Injectable()
export class EngineService {
  private readonly classDays: JobQueue<EngineJob, EngineResult, number>;

  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(Queues) queues: Queues,
  ) {
    this.classDays = queues.add('class-days', {
      file: new URL('./class-days.thread.js', import.meta.url),
      threads: Math.min(availableParallelism(), MOST_THREADS),
      env: { ...process.env, DATABASE_URL: store.url },
    });
  }

  run(job: ClassDaysJob, onProgress: (messages: number) => void): Promise<RevisionRef[]> {
    return this.classDays.run({ run: job }, onProgress, ATTEMPTS) as Promise<RevisionRef[]>;
  }

  whatIf(month: Month, change: Change, onProgress: OnProgress): Promise<WhatIf> {
    const runJob = async (trial: TrialJob, onDone: (messages: number) => void): Promise<void> => {
      await this.classDays.run({ trial }, onDone, ATTEMPTS);
    };
    return whatIf(this.store, month, change, runJob, onProgress);
  }

  checkReruns(month: Month | null, onProgress: OnProgress): Promise<void> {
    return checkReruns(this.store, month, (checkRerun) => this.classDays.run({ checkRerun }), onProgress);
  }

  compare(revisionIds: readonly number[]): Promise<Divergence[]> {
    return this.classDays.run({ compare: revisionIds }) as Promise<Divergence[]>;
  }
}
