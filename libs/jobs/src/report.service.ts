import { Inject, Injectable } from '@nestjs/common';
import type { Month } from '#market';
import { reportAsOf, requireData, type PilotReport } from '#pilot-report';
import { AuditRecord } from '#record';
import type { JobQueue } from './job-queue.js';
import { Queues } from './queues.js';

@Injectable()
export class ReportService {
  private readonly last = new Map<Month, { stamp: string; report: Promise<PilotReport> }>();
  private readonly reports: JobQueue<{ month: Month }, string>;

  constructor(
    @Inject(AuditRecord) private readonly record: AuditRecord,
    @Inject(Queues) queues: Queues,
  ) {
    this.reports = queues.add('report', async ({ month }: { month: Month }) =>
      record.handovers.leave(await reportAsOf(record, month)),
    );
  }

  /** For a server, which is asked for the same month again and again. It is never out of date, and may be empty. */
  async remembered(month: Month): Promise<PilotReport> {
    const stamp = await this.record.months.stamp(month);
    const last = this.last.get(month);
    if (last?.stamp === stamp) return last.report;
    const report = this.evenIfEmpty(month);
    this.last.set(month, { stamp, report });
    report.catch(() => this.last.delete(month));
    return report;
  }

  async report(month: Month): Promise<PilotReport> {
    return requireData(this.record, await this.evenIfEmpty(month));
  }

  private async evenIfEmpty(month: Month): Promise<PilotReport> {
    return (await this.record.handovers.take(await this.reports.run({ month }))) as PilotReport;
  }
}
