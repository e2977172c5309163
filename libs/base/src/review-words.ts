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

/** Where a flag's review stands. */
export const STATUSES = ['open', 'in_review', 'dismissed', 'escalated', 'referred'] as const;
export type Status = (typeof STATUSES)[number];

export const REVIEW_ACTIONS = ['start', 'dismiss', 'escalate', 'refer', 'reopen', 'assign', 'comment'] as const;
export type ReviewAction = (typeof REVIEW_ACTIONS)[number];
