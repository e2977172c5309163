import type { Shape } from './api/client';

export const PATTERNS: Record<Shape<'Pattern'>, string> = {
  early_termination: 'Early termination',
  self_termination: 'Self-termination',
  quote_manipulation: 'Quote manipulation',
  order_splitting: 'Order splitting',
  not_bona_fide: 'Not bona fide',
  solicited_market_maker: 'Solicited market maker',
  information_leakage: 'Information leakage',
  exposure_violation: 'Exposure violation',
  uncontested_auctions: 'Uncontested auctions',
  front_running: 'Front running',
  spoofing: 'Spoofing',
  mismarked_origin: 'Mismarked origin',
};

/** A saved detector goes by its own name. */
export const patternName = (name: string): string => (PATTERNS as Partial<Record<string, string>>)[name] ?? name;

/** The detectors' notices name patterns as the command takes them. */
export const inWords = (notice: string): string =>
  notice.replace(new RegExp(`\\b(${Object.keys(PATTERNS).join('|')})\\b`, 'g'), (name) =>
    patternName(name).toLowerCase(),
  );

export const STATUSES: Record<Shape<'Status'>, string> = {
  open: 'Open',
  in_review: 'In review',
  dismissed: 'Dismissed',
  escalated: 'Escalated',
  referred: 'Referred',
  cautioned: 'Cautioned',
};
export const MECHANISMS: Record<string, string> = { aim: 'AIM', sal: 'SAL', hal: 'HAL', coa: 'COA' };

export const END_REASONS: Record<string, string> = {
  timer: 'Timer ran out',
  same_side_order: 'Same-side order',
  opposite_marketable_order: 'Opposite marketable order',
  opposite_limit_order: 'Opposite limit order',
  response_matches_quote: 'Response matched the quote',
  quote_lock: 'Quote lock',
  quote_through_stop: 'Quote through the stop',
  quote_fade: 'Quote fade',
  filled: 'Filled by opposite orders',
  halt: 'Trading halt',
};

/** An exchange's record may have words of its own. */
export const mechanismName = (name: string): string => name.replaceAll('_', ' ').toUpperCase();
export const reasonName = (name: string): string =>
  (Object.hasOwn(END_REASONS, name) && END_REASONS[name]) || `Recorded as ${name}`;

export const SOURCES: Record<Shape<'Sources'>, string> = {
  record: "The exchange's record",
  simulation: 'Simulation',
  mixed: 'Part record, part simulation',
};

// These take a number's text as it is, however many digits it has.
const COUNT = new Intl.NumberFormat('en-US');
const DOLLARS = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD' });

export const count = (value: number | string): string => COUNT.format(value as number);
export const counted = (value: number, one: string, many: string = `${one}s`): string =>
  `${count(value)} ${value === 1 ? one : many}`;
export const dollars = (amount: string): string => DOLLARS.format(amount as `${number}`);
export const seconds = (ms: number): string => `${(ms / 1000).toFixed(3)} s`;
export const capital = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1)}`;

/** The server gives exchange time, so its digits are shown as they are, whatever the browser's zone. */
export const clock = (ts: string, decimals: number = 0): string =>
  ts.slice(0, decimals === 0 ? 19 : 20 + decimals).replace('T', ' ');

export function monthName(month: string): string {
  const date = new Date(`${month}-01`);
  return Number.isNaN(date.getTime())
    ? month
    : date.toLocaleDateString('en-US', { month: 'long', year: 'numeric', timeZone: 'UTC' });
}

export function chance(pValue: number | null): string {
  if (pValue === null) return '';
  if (pValue < 1e-300) return 'under 1e-300';
  return pValue < 0.001 ? pValue.toExponential(1) : pValue.toFixed(3);
}

export function who(actor: Shape<'Actor'> | null): string {
  if (actor === null) return 'The detectors';
  return `${actor.as ?? actor.user}${{ cli: ' (command line)', token: ' (token)', session: '', server: ' (the server)' }[actor.via]}`;
}
