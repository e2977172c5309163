/* The words of a flag's review, which the command line names before it has loaded anything else. */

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

/** Where a flag's review stands. */
export const STATUSES = ['open', 'in_review', 'dismissed', 'escalated', 'referred'] as const;
export type Status = (typeof STATUSES)[number];

export const REVIEW_ACTIONS = ['start', 'dismiss', 'escalate', 'refer', 'reopen', 'assign', 'comment'] as const;
export type ReviewAction = (typeof REVIEW_ACTIONS)[number];
