export { Broker } from './broker.js';
export { JobsModule } from './jobs.module.js';
export { Queues } from './queues.js';
export { ReplayService, type ReplayResult } from './replay.service.js';
export { ReportService } from './report.service.js';
export { SurveillanceService } from './surveillance.service.js';
export { VerifyService, type VerifyRequest, type VerifyResult } from './verify.service.js';
