import type { SealedTable } from './sealed-tables.js';

/*
 * The fields that a seal covers, in the order in which they are hashed. They are read by name, so a
 * value that has moved under another name breaks the seal. A new field goes at the end, and may be
 * null: empty fields at the end are left out, which keeps every older seal good.
 */
const FIELDS: Readonly<Record<SealedTable, string>> = {
  imports: `id file_name file_sha256 file_bytes format time_zone synthetic messages quarantined actor
    imported_at reading_digest account`,
  message_blocks: `import_id first_position row_count hash marks class trading_day first_line last_line
    has_recorded_trades`,
  quarantined_lines: 'import_id line text problems trading_day lasting',
  withdrawals: 'import_id replaced_by reason actor at',
  reruns: 'id month reason actor at views_only set_aside',
  revisions: `id class trading_day import_ids shared_carry carried_in carried_out engine_version seed rerun_id
    input_key content_digest source views tape_id rulebooks set_aside`,
  event_blocks: 'revision_id first_position row_count hash marks',
  auctions: `revision_id position auction mechanism series firm side qty stop_cents spread_cents auto_match
    timer_drawn started_micros ended_micros reason ended_by affiliated locked_at stop_only responders
    contracts improvement_cents stop_improvement_cents trade_improvements initiator market_makers
    other_members customers unrelated account contra_account timer_ms`,
  differences: 'revision_id position difference',
  auction_findings: 'revision_id position finding',
  finding_marks: 'id auction finding_digest explained reason actor at',
  day_totals: 'revision_id totals',
  conduct_counts: 'revision_id position firm_group measure counts',
  sightings: 'revision_id position kind firm_group firm ts_micros instrument auction messages facts',
  packed_conduct: 'revision_id part lines',
  publications: 'id import_ids withdrawn_ids rerun_ids months published_at failed_days',
  published_revisions: 'class trading_day publication_id revision_id',
  holidays: 'id day name actor at closes_at',
  refused_files: 'id stamp file_name first_day last_day latest_month at last_import_id',
  acknowledgements: 'id month gaps reason actor at',
  signed_reports: 'id month number fingerprint publication_id reason actor at report workbook preparation_id',
  signed_files: 'signing_id path content',
  filing_settings: 'id changes actor at',
  filing_history: 'id month number action note details actor at',
  threshold_changes: 'id thresholds from_month reason actor at',
  detections: 'id month input_key notices at saved',
  detector_history: 'id name action version definition test from_month reason actor at',
  flag_history: `id flag_id version month pattern firm_group action note actor at status owner supported evidence_id case_id`,
  flag_evidence: 'id digest summary instances',
  case_history: 'id case_id version action note details actor at title firm_group status owner due outcome',
  case_files: 'entry_id path content',
  suppressions: 'id pattern firm_group class until reason actor at',
  lifted_suppressions: 'suppression_id reason actor at',
  contra_agreements: 'id contra_firm initiator standing max_qty classes actor at',
  legal_holds: 'id from_month to_month reason actor at',
  lifted_holds: 'hold_id reason actor at',
  archive_history: `id month action file_name file_sha256 file_bytes messages events left_digest sequences reason
    actor at`,
  drafts: 'id month fingerprint at report',
  audit_log: 'id at actor action subject outcome address',
  live_days: 'import_id trading_day time_zone engine_version starts alias_key opened_at blocked_classes',
  live_day_ends: 'import_id commits hash',
};

export function sealedFields(table: string): string[] {
  return FIELDS[table as SealedTable].split(/\s+/);
}

/**
 * An expression that gives the seal of some rows, or NULL if there are none: the SHA-256 of their own, in order.
 * Any other text would break the seals that exist. docs/postgres.md gives the limits of this one.
 */
export function sealOfRows(table: string, where: string): string {
  const row = `ROW(${sealedFields(table)
    .map((field) => `t.${field}`)
    .join(', ')})`;
  return `(SELECT encode(sha256(string_agg(hash, '' ORDER BY hash)), 'hex') FROM (
    SELECT sha256(convert_to(rtrim(${row}::text, ',)'), 'UTF8')) AS hash FROM ${table} t WHERE ${where} OFFSET 0) hashes)`;
}
