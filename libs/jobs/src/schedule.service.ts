import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { SERVER } from '#base';
import { addMonths, monthOf } from '#market';
import { reportJson, SignOffs } from '#report';
import { countOf, Store } from '#store';
import { EngineService } from './engine.service.js';
import type { JobQueue } from './job-queue.js';
import { Queues } from './queues.js';
import { ReplayService } from './replay.service.js';
import { ReportService } from './report.service.js';
import { SurveillanceService } from './surveillance.service.js';

const EVERY_MS = 60_000;
/** The schedule lives in the queue's store, which may be emptied. */
const RENEW_MS = 5000;

/** What servers do unasked. Each run looks at Postgres to see what is due, so a lost or repeated one does no harm. */
@Injectable()
export class ScheduleService implements OnModuleDestroy {
  private readonly rounds: JobQueue<object, null>;
  private timer: NodeJS.Timeout | undefined;
  /** For whichever process runs a round. */
  onError: (error: unknown) => void = () => undefined;

  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(Queues) queues: Queues,
    @Inject(ReplayService) private readonly replays: ReplayService,
    @Inject(SurveillanceService) private readonly surveillance: SurveillanceService,
    @Inject(EngineService) engine: EngineService,
    @Inject(ReportService) private readonly reports: ReportService,
  ) {
    this.rounds = queues.add('schedule', async () => {
      await this.catchUp().catch(this.onError);
      await engine.checkReruns(null, () => undefined).catch(this.onError);
      await this.draftLastMonth().catch(this.onError);
      return null;
    });
  }

  start(onError: (error: unknown) => void): void {
    const renew = (): void => void this.rounds.repeat({}, EVERY_MS).catch(onError);
    this.onError = onError;
    this.timer = setInterval(renew, RENEW_MS);
    renew();
  }

  onModuleDestroy(): void {
    clearInterval(this.timer);
  }

  private async catchUp(): Promise<void> {
    const { store } = this;
    // A replay that has failed three times waits for a person.
    const isUnfinished =
      countOf((await store.journal.changes()).pending) > 0 && (await store.publisher.failures()).length === 0;
    await (isUnfinished ? this.replays.catchUp(() => undefined) : this.surveillance.detectDue());
  }

  private async draftLastMonth(): Promise<void> {
    const { store } = this;
    const month = addMonths(monthOf((await store.journal.time()).today()), -1);
    if (!(await store.months.withData()).includes(month)) return;
    const report = await this.reports.remembered(month);
    const { fingerprint, blockers } = report.basis;
    if (blockers.length > 0 || (await new SignOffs(store).draft(month))?.fingerprint === fingerprint) return;
    if (await new SignOffs(store).storeDraft({ month, fingerprint, report: reportJson(report) })) {
      await store.audit.add({ actor: SERVER, action: 'draft the report', subject: { month, fingerprint } });
    }
  }
}
