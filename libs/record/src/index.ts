export type { Accounts, Holder } from './access/accounts.js';
export type { NewAuditEntry } from './access/audit-log.js';
export { AuditRecord } from './audit-record.js';
export { restoreBackup } from './backup/restore-backup.js';
export type { BackupNews } from './backup/write-backup.js';
export { EmbeddedPostgres, isEmbeddedRunning } from './embedded/embedded-postgres.js';
export type {
  AuditEntry,
  Credential,
  FlagEntry,
  Import,
  LiveDay,
  Publication,
  RequestedJob,
  Revision,
  ThresholdChange,
  User,
  Withdrawal,
} from './entities/index.js';
export { digestOf, hashOfText } from './hash.js';
export { changesOf, countOf, type ChangeLog, type Changes } from './journal/changes.js';
export type { ClassDayReader } from './journal/class-day-reader.js';
export type { ImportWriter } from './journal/import-writer.js';
export { checkZone, type ChangeSession } from './journal/journal.js';
export type { LiveCommit, LiveEvent } from './live/commits.js';
export { liveImportName, type ClassNews } from './live/interim-writer.js';
export type { KeptRequest, LiveLease } from './live/lease.js';
export { LIVE_FORMAT, type LiveDayState } from './live/live-days.js';
export type { AuctionSearch, StoredAuction, StoredEvent } from './month/activity.js';
export type { DifferencePlace, StoredDifference } from './month/differences.js';
export type * from './month/month-record.js';
export { lastPublicationOf } from './month/months.js';
export type {
  ClassDay,
  CurrentRevision,
  PublicationDraft,
  RevisionRef,
  StoredClassDay,
} from './revisions/publisher.js';
export type { EventSink, RevisionInput, RevisionOutcome } from './revisions/revision-rows.js';
export type { Signing } from './sign-off/sign-offs.js';
export type { AuctionOutcome, FullTermAuctions, MonthScope, StoredSighting } from './surveillance/conduct.js';
export type { FlagReader, NewFlagEntry, ReviewSession, StoredFlag } from './surveillance/flag-store.js';
export type { Damage } from './verify/damage.js';
export type { Verification } from './verify/verify.js';
