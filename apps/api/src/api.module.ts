import { Log } from '#jobs';
import { Module, type DynamicModule } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_INTERCEPTOR } from '@nestjs/core';
import { Callers } from '#access';
import { Store } from '#store';
import { AdminController } from './access/admin.controller.js';
import { SignInController } from './access/sign-in.controller.js';
import { CaseFilesController } from './cases/case-files.controller.js';
import { CasesController } from './cases/cases.controller.js';
import { TeamController } from './cases/team.controller.js';
import { ImportsController } from './data/imports.controller.js';
import { JobRunner } from './data/job-runner.js';
import { JobsController } from './data/jobs.controller.js';
import { AccessGuard } from './http/access.guard.js';
import { ProblemFilter } from './http/problems.js';
import { RouteInterceptor } from './http/route.interceptor.js';
import { AgreementsController } from './live/agreements.controller.js';
import { LiveController } from './live/live.controller.js';
import { MessageShortcut } from './live/message-shortcut.js';
import { Trading } from './live/trading.js';
import { Alerting } from './operations/alerting.js';
import { AlertsController } from './operations/alerts.controller.js';
import { GapGauges } from './operations/gap-gauges.js';
import { Metrics } from './operations/metrics.js';
import { OpenApi } from './operations/open-api.js';
import { OperationsController } from './operations/operations.controller.js';
import { DocumentsController } from './reports/documents.controller.js';
import { FilingController } from './reports/filing.controller.js';
import { FindingsController } from './reports/findings.controller.js';
import { MonthsController } from './reports/months.controller.js';
import { PeriodsController } from './reports/periods.controller.js';
import { PrintsController } from './reports/prints.controller.js';
import { QuestionsController } from './reports/questions.controller.js';
import { ReportsController } from './reports/reports.controller.js';
import { RetentionController } from './retention/retention.controller.js';
import { SearchController } from './search/search.controller.js';
import { Settings } from './settings.js';
import { AuctionsController } from './surveillance/auctions.controller.js';
import { DetectorsController } from './surveillance/detectors.controller.js';
import { FlagsController } from './surveillance/flags.controller.js';
import { SuppressionsController } from './surveillance/suppressions.controller.js';
import { ThresholdsController } from './surveillance/thresholds.controller.js';

@Module({
  controllers: [
    ...[LiveController, SignInController, MonthsController, ReportsController, FlagsController, ThresholdsController],
    ...[DocumentsController, FilingController],
    ...[SuppressionsController, CasesController, CaseFilesController, TeamController],
    ...[
      AgreementsController,
      AuctionsController,
      SearchController,
      DetectorsController,
      ImportsController,
      JobsController,
      QuestionsController,
      FindingsController,
      PeriodsController,
      PrintsController,
      RetentionController,
      AdminController,
      AlertsController,
      OperationsController,
    ],
  ],
})
export class ApiModule {
  static on(jobs: DynamicModule, settings: Settings): DynamicModule {
    return {
      module: ApiModule,
      imports: [jobs],
      providers: [
        ...[Log, Metrics, GapGauges, OpenApi, JobRunner, Trading, MessageShortcut, Alerting, AccessGuard],
        { provide: Settings, useValue: settings },
        { provide: Callers, useFactory: (store: Store): Callers => new Callers(store), inject: [Store] },
        { provide: APP_GUARD, useExisting: AccessGuard },
        { provide: APP_INTERCEPTOR, useClass: RouteInterceptor },
        { provide: APP_FILTER, useClass: ProblemFilter },
      ],
    };
  }
}
