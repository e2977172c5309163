/* The words of flags and cases, which the command line names before it has loaded anything else. */

export const PATTERNS = [
  'early_termination',
  'self_termination',
  'quote_manipulation',
  'order_splitting',
  'not_bona_fide',
  'solicited_market_maker',
  'information_leakage',
  'exposure_violation',
  'uncontested_auctions',
  'front_running',
  'spoofing',
  'mismarked_origin',
] as const;
export type Pattern = (typeof PATTERNS)[number];

/** The name of a detector that an analyst saved, and the pattern of its flags. No built-in pattern begins like this. */
export type SavedName = `own_${string}`;
export const SAVED_NAME = /^own_[a-z0-9_]{1,36}$/;

export function isSavedName(name: string): name is SavedName {
  return SAVED_NAME.test(name);
}

export const PRIORITIES = ['high', 'medium', 'low'] as const;

/** Where a flag's review stands. Only its case can caution it. */
export const STATUSES = ['open', 'in_review', 'dismissed', 'escalated', 'referred', 'cautioned'] as const;
export type Status = (typeof STATUSES)[number];

export const REVIEW_ACTIONS = ['start', 'dismiss', 'escalate', 'refer', 'reopen', 'assign', 'comment'] as const;
export type ReviewAction = (typeof REVIEW_ACTIONS)[number];

/** A referred case is closed once its result is recorded. */
export const CASE_STATUSES = ['open', 'escalated', 'referred', 'closed'] as const;
export type CaseStatus = (typeof CASE_STATUSES)[number];

export const CASE_ORIGINS = ['surveillance', 'tip', 'complaint'] as const;
export type CaseOrigin = (typeof CASE_ORIGINS)[number];

export const CLOSING_OUTCOMES = ['no_action', 'caution'] as const;
export type CaseOutcome = (typeof CLOSING_OUTCOMES)[number] | 'referral';

export function caseName(id: number): string {
  return `C-${id}`;
}
