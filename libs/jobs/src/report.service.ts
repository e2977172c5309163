import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Month } from '#market';
import { readPilotReport, type PilotReport } from '#pilot-report';
import { AuditRecord } from '#record';
import { Broker } from './broker.js';
import { JobQueue } from './job-queue.js';

@Injectable()
export class ReportService implements OnModuleDestroy {
  private readonly reports: JobQueue<{ month: Month }, string>;

  constructor(
    @Inject(AuditRecord) private readonly record: AuditRecord,
    @Inject(Broker) broker: Broker,
  ) {
    this.reports = new JobQueue('report', broker);
  }

  async report(month: Month): Promise<PilotReport> {
    const { record } = this;
    this.reports.work(async (job) => record.handovers.leave(await readPilotReport(record, job.month)));
    return (await record.handovers.take(await this.reports.run({ month }))) as PilotReport;
  }

  async onModuleDestroy(): Promise<void> {
    await this.reports.stopWorking();
    await this.reports.close();
  }
}
