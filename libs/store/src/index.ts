export {
  describeArchived,
  isPresent,
  leftOutNotice,
  requirePresent,
  type ArchivedMonth,
} from './archive/archived-months.js';
export type { MonthSize } from './archive/archives.js';
export { countRows, type FilledBlock, type MonthBlock } from './archive/month-rows.js';
export { blockHash } from './ledger/block-chain.js';
export { BULK } from './ledger/bulk-tables.js';
export type { NewAuditEntry } from './audit-log.js';
export { Store } from './store.js';
export { restoreBackup } from './backup/restore-backup.js';
export type { BackupNews } from './backup/write-backup.js';
export * from './entities/index.js';
export { digestOf, hashOfText } from './hash.js';
export { changesOf, countOf, readChanges, type ChangeLog, type Changes } from './journal/changes.js';
export { ClassDayMessages } from './journal/class-day-messages.js';
export { ClassDayReader } from './journal/class-day-reader.js';
export { readFileChecks, type FileChecks } from './journal/file-checks.js';
export { addRefusedFile, readRefusedFiles, type RefusedFile } from './journal/refused-files.js';
export { MESSAGES_HELD, type ImportWriter } from './journal/import-writer.js';
export { checkZone, type ChangeSession } from './journal/journal.js';
export type { DraftCommit, LiveCommit, LiveEvent } from './live/commits.js';
export { liveImportName, type ClassNews } from './live/interim-writer.js';
export type { Checkpoint } from './live/checkpoints.js';
export type { KeptRequest, LiveLease } from './live/lease.js';
export type { LiveSeat } from './live/live-journal.js';
export type { LivePost } from './live/post.js';
export type { Eldest, LiveServer, Roll } from './live/roster.js';
export { ALL_SHARDS, shardOf } from './live/shards.js';
export { queryPrepared } from './postgres/prepared.js';
export { LIVE_FORMAT, type LiveDayState } from './live/live-days.js';
export { AUCTIONS, type StoredAuction, type StoredEvent } from './month/activity.js';
export { Affiliations, type FirmSpan } from './month/affiliations.js';
export { currentMessagesOn, currentSetUpBefore } from './month/current-messages.js';
export { lastPublicationOf } from './month/months.js';
export type {
  ClassDay,
  CurrentRevision,
  PublicationDraft,
  RevisionRef,
  StoredClassDay,
} from './revisions/publisher.js';
export type { EventSink, RevisionInput, RevisionOutcome, RevisionPart } from './revisions/revision-rows.js';
export { contentDigestOf } from './revisions/revision-rows.js';
export type { BatchDay, RevisionBatch } from './revisions/revision-batch.js';
export { blockOf, eventsOfType } from './blocks/event-block.js';
export type { Compacted } from './blocks/compact.js';
export { dayOfMessage, messageRow } from './rows/message-rows.js';
export type { RerunCheck } from './revisions/rerun-checks.js';
export { conclusionOf, type Conclusion } from './verify/conclusion.js';
export type { Damage } from './verify/damage.js';
export { checkPart, type CheckedPart, type VerifyPart } from './verify/part.js';
export { liveDaysAfter } from './verify/scope.js';
export type { Spread, Verification } from './verify/verify.js';
export { describeFailedDay, isBlocked, monthsBlockedBy, readFailedDays } from './revisions/failed-days.js';
export { readFailures } from './revisions/publisher.js';
export { seal, sealedAt } from './ledger/ledger.js';
export { copyIn } from './postgres/copy.js';
export { fetchRows, inSnapshot, streamRows } from './postgres/cursor.js';
export { poolConfigOf } from './postgres/data-source.js';
export { OLDEST_POSTGRES } from './postgres/fitness.js';
export { holding, LOCKS, lockUntilCommit } from './postgres/locks.js';
export { isOutage, isOutOfReach } from './postgres/outage.js';
export { nextId } from './postgres/sequences.js';
export { lowerPriority } from './postgres/priority.js';
export { pinSession } from './postgres/session.js';
export { readableJson } from './postgres/readable-json.js';
export { EVENT_FIELDS, eventOf } from './rows/event-rows.js';
export { AUCTION_COLUMNS, encodeAuction } from './rows/auction-rows.js';
export { signingNumbered, Standpoints, type Pin, type Standpoint } from './month/standpoints.js';
