import { Inject, Injectable } from '@nestjs/common';
import type { Month } from '#market';
import { readPilotReport, type PilotReport } from '#pilot-report';
import { AuditRecord } from '#record';
import type { JobQueue } from './job-queue.js';
import { Queues } from './queues.js';

@Injectable()
export class ReportService {
  private readonly reports: JobQueue<{ month: Month }, string>;

  constructor(
    @Inject(AuditRecord) private readonly record: AuditRecord,
    @Inject(Queues) queues: Queues,
  ) {
    this.reports = queues.add('report', async ({ month }: { month: Month }) =>
      record.handovers.leave(await readPilotReport(record, month)),
    );
  }

  async report(month: Month): Promise<PilotReport> {
    return (await this.record.handovers.take(await this.reports.run({ month }))) as PilotReport;
  }
}
