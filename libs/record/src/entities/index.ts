import { Import } from './import.entity.js';
import { LedgerEntry } from './ledger-entry.entity.js';
import { Publication } from './publication.entity.js';
import { Carry, Revision, RevisionTotals } from './revision.entity.js';

export { Carry, Import, LedgerEntry, Publication, Revision, RevisionTotals };

/** The bulk tables have no entities: they are written and read by COPY. */
export const ENTITIES = [Carry, Import, LedgerEntry, Publication, Revision, RevisionTotals];
