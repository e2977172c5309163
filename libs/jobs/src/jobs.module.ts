import { Module, type DynamicModule } from '@nestjs/common';
import { AuditRecord } from '#record';
import { Broker } from './broker.js';
import { ReplayService } from './replay.service.js';
import { ReportService } from './report.service.js';

const SERVICES = [ReplayService, ReportService];

/** What an app can ask of the record. The app opens the record and the broker, and closes them. */
@Module({ providers: SERVICES, exports: SERVICES })
export class JobsModule {
  static on(record: AuditRecord, broker: Broker): DynamicModule {
    return {
      module: JobsModule,
      providers: [
        { provide: AuditRecord, useValue: record },
        { provide: Broker, useValue: broker },
      ],
    };
  }
}
