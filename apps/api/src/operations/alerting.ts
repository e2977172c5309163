import { Inject, Injectable } from '@nestjs/common';
import { Alerter, keepAlerting } from '#alerts';
import { Log, ReportService } from '#jobs';
import { Store } from '#store';
import { Settings } from '../settings.js';

/** Sends alerts while the server runs, if the operator has said where to. */
@Injectable()
export class Alerting {
  stop: () => Promise<void> = () => Promise.resolve();

  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(Settings) private readonly settings: Settings,
    @Inject(ReportService) private readonly reports: ReportService,
    @Inject(Log) private readonly log: Log,
  ) {}

  start(): void {
    const { store, settings, reports, log } = this;
    if (!settings.alerts) return;
    this.stop = keepAlerting(new Alerter(store, settings.alerts, { report: reports.remembered.bind(reports) }), {
      onError: log.failure,
      onAttempt: ({ number: alert, channel, problem }) => {
        if (problem === null) log.lines.info({ alert, channel }, 'alert sent');
        else log.lines.warn({ alert, channel, problem }, 'alert not sent');
      },
    });
  }
}
