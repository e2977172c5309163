import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Month } from '#market';
import { readPilotReport, type PilotReport } from '#pilot-report';
import { AuditRecord } from '#record';
import { Broker } from './broker.js';
import { JobQueue } from './job-queue.js';

@Injectable()
export class ReportService implements OnModuleDestroy {
  private readonly reports: JobQueue<{ month: Month }, PilotReport>;

  constructor(
    @Inject(AuditRecord) private readonly record: AuditRecord,
    @Inject(Broker) broker: Broker,
  ) {
    this.reports = new JobQueue('report', broker);
  }

  report(month: Month): Promise<PilotReport> {
    this.reports.work((job) => readPilotReport(this.record, job.month));
    return this.reports.run({ month });
  }

  async onModuleDestroy(): Promise<void> {
    await this.reports.stopWorking();
    await this.reports.close();
  }
}
