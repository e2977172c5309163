export { Broker } from './broker.js';
export { JobsModule } from './jobs.module.js';
export { ReplayService, type ReplayResult } from './replay.service.js';
export { ReportService } from './report.service.js';
