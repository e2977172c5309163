import { availableParallelism } from 'node:os';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { OnProgress, Progress } from '#market';
import { AuditRecord, type RevisionRef } from '#record';
import {
  importFiles,
  replayPending,
  summarizeReplay,
  type ClassDaysJob,
  type ImportedFile,
  type ImportRequest,
  type ReplaySummary,
} from '#replay';
import { Broker } from './broker.js';
import { JobQueue } from './job-queue.js';

/** Each thread holds a few Postgres connections. */
const MOST_THREADS = 8;

export interface ReplayResult extends ReplaySummary {
  readonly files: readonly ImportedFile[];
}

@Injectable()
export class ReplayService implements OnModuleDestroy {
  private readonly replays: JobQueue<object, null, Progress>;
  private readonly classDays: JobQueue<ClassDaysJob, RevisionRef[], number>;

  constructor(
    @Inject(AuditRecord) private readonly record: AuditRecord,
    @Inject(Broker) broker: Broker,
  ) {
    this.replays = new JobQueue('replay', broker);
    this.classDays = new JobQueue('class-days', broker);
  }

  /** Stores the files here, where they are, and replays them as a job. Returns once all is committed. */
  async replay(request: ImportRequest, onProgress: OnProgress): Promise<ReplayResult> {
    const files = await importFiles(this.record, request, onProgress);
    onProgress({ stage: 'Replaying', messages: 0, share: 0 });
    this.startWorking();
    await this.replays.run({}, onProgress);
    const importIds = files.map(({ stored }) => stored.id);
    return { files, ...(await summarizeReplay(this.record, importIds)) };
  }

  async onModuleDestroy(): Promise<void> {
    // A replay job waits on class-day jobs, so its worker stops first.
    await this.replays.stopWorking();
    await this.classDays.stopWorking();
    await Promise.all([this.replays.close(), this.classDays.close()]);
  }

  private startWorking(): void {
    const threads = Math.min(availableParallelism(), MOST_THREADS);
    const env = { ...process.env, DATABASE_URL: this.record.url };
    this.classDays.workInThreads(new URL('./class-days.thread.js', import.meta.url), threads, env);
    this.replays.work(async (_, onProgress) => {
      await replayPending(this.record, (job, onDone) => this.classDays.run(job, onDone), onProgress);
      return null;
    });
  }
}
