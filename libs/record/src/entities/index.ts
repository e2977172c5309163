import { Import, Rerun, Withdrawal } from './import.entity.js';
import { LedgerEntry } from './ledger-entry.entity.js';
import { Publication } from './publication.entity.js';
import { Detection, FlagEntry, FlagEvidence, ThresholdChange } from './review.entity.js';
import { Carry, Revision, RevisionTotals } from './revision.entity.js';
import { HolidayEntry, SignedReport } from './sign-off.entity.js';

export { Carry, Import, LedgerEntry, Publication, Rerun, Revision, RevisionTotals, Withdrawal };
export { Detection, FlagEntry, FlagEvidence, HolidayEntry, SignedReport, ThresholdChange };

/** The bulk tables have no entities: they are written by COPY. */
export const ENTITIES = [
  ...[Carry, Import, LedgerEntry, Publication, Rerun, Revision, RevisionTotals, Withdrawal],
  ...[Detection, FlagEntry, FlagEvidence, HolidayEntry, SignedReport, ThresholdChange],
];
