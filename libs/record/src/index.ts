export { AuditRecord } from './audit-record.js';
export { EmbeddedPostgres, isEmbeddedRunning } from './embedded/embedded-postgres.js';
export type { Import } from './entities/index.js';
export { digestOf } from './hash.js';
export type { ClassDayReader } from './journal/class-day-reader.js';
export type { ImportSession } from './journal/journal.js';
export type * from './month/month-record.js';
export type { PublicationDraft, RevisionRef, StoredClassDay } from './revisions/publisher.js';
export type { RevisionInput, RevisionOutcome, RevisionWriter } from './revisions/revision-writer.js';
