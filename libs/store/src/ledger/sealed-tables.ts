/**
 * For each kind of ledger entry, the tables whose rows it seals, and the column that holds its key.
 * The first table names the thing. Messages and events are sealed through their blocks.
 */
export const SEALED = {
  import: { imports: 'id', message_blocks: 'import_id', quarantined_lines: 'import_id' },
  withdrawal: { withdrawals: 'import_id' },
  rerun: { reruns: 'id' },
  revision: {
    revisions: 'id',
    event_blocks: 'revision_id',
    auctions: 'revision_id',
    differences: 'revision_id',
    auction_findings: 'revision_id',
    day_totals: 'revision_id',
    conduct_counts: 'revision_id',
    sightings: 'revision_id',
    packed_conduct: 'revision_id',
  },
  publication: { publications: 'id', published_revisions: 'publication_id' },
  holiday: { holidays: 'id' },
  'refused file': { refused_files: 'id' },
  acknowledgement: { acknowledgements: 'id' },
  'filing settings': { filing_settings: 'id' },
  'filing step': { filing_history: 'id' },
  signing: { signed_reports: 'id', signed_files: 'signing_id' },
  thresholds: { threshold_changes: 'id' },
  detector: { detector_history: 'id' },
  detection: { detections: 'id' },
  review: { flag_history: 'id', flag_evidence: 'id' },
  'case entry': { case_history: 'id', case_files: 'entry_id' },
  suppression: { suppressions: 'id' },
  'lifted suppression': { lifted_suppressions: 'suppression_id' },
  'finding mark': { finding_marks: 'id' },
  agreement: { contra_agreements: 'id' },
  hold: { legal_holds: 'id' },
  'lifted hold': { lifted_holds: 'hold_id' },
  archive: { archive_history: 'id' },
  draft: { drafts: 'id' },
  audit: { audit_log: 'id' },
  'live day': { live_days: 'import_id' },
  'live close': { live_day_ends: 'import_id' },
} as const;

export type LedgerKind = keyof typeof SEALED;

export type SealedTable = { [Kind in LedgerKind]: keyof (typeof SEALED)[Kind] }[LedgerKind];

/** Every table of the record, in an order in which they can be filled. */
export const RECORD_TABLES = [
  'ledger',
  'carries',
  ...Object.values(SEALED).flatMap((tables) => Object.keys(tables)),
  'messages',
  'packed_messages',
  'events',
  'packed_events',
  'live_commits',
];
