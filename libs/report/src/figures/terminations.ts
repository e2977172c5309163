import { MECHANISMS, type EndReason, type MechanismName } from '#market';
import { type Amount, type Average, percent, type Percent } from './arithmetic.js';
import type { AuctionSet } from './auction-set.js';
import type { Endings } from './item-shapes.js';
import { endings } from './items.js';
import {
  cumulativeTiming,
  fifthsTiming,
  halfSecondTiming,
  type CumulativeRow,
  type FifthRow,
  type HalfSecondRow,
} from './timing.js';

const BY_ORDERS = ['same_side_order', 'opposite_marketable_order'] as const;
const BY_QUOTES = ['opposite_limit_order', 'response_matches_quote', 'quote_lock'] as const;

/** How each rule lets its auction end. Every one is listed, even in a month when it never happened. */
const REASONS_OF: Record<MechanismName, readonly EndReason[]> = {
  aim: ['timer', ...BY_ORDERS, ...BY_QUOTES, 'quote_through_stop'],
  sal: ['timer', ...BY_ORDERS, ...BY_QUOTES],
  hal: ['timer', 'same_side_order', 'quote_fade', 'filled'],
  coa: ['timer', ...BY_ORDERS],
};

export interface Termination extends Endings {
  readonly reason: string;
  /** Of the mechanism's auctions. */
  readonly percent: Percent;
  /** Auctions in which any contract improved. */
  readonly improved: Amount;
  readonly averageImprovement: Average;
  readonly cumulative: readonly CumulativeRow[];
  readonly perHalfSecond: readonly HalfSecondRow[];
  /** Absent from a report that was signed in format 1. */
  readonly perFifth?: readonly FifthRow[];
}

export type Terminations = Record<
  MechanismName,
  { readonly auctions: Amount; readonly reasons: readonly Termination[] }
>;

/** Interpretation .06: how often auctions end early, for each reason, and with what result. */
export function computeTerminations(all: AuctionSet): Terminations {
  const entries = MECHANISMS.map((mechanism) => {
    const auctions = all.where({ mechanism });
    // A halt is in no rule, and an exchange's record may give other reasons too.
    const listed = new Set<string>([...REASONS_OF[mechanism], ...auctions.valuesOf('reason')]);
    const reasons = [...listed].map((reason) => termination(reason, auctions));
    return [mechanism, { auctions: auctions.count, reasons }];
  });
  return Object.fromEntries(entries) as Terminations;
}

function termination(reason: string, auctions: AuctionSet): Termination {
  const ended = auctions.where({ reason });
  return {
    reason,
    ...endings(ended),
    percent: percent(ended.count, auctions.count),
    improved: ended.sum('improved'),
    averageImprovement: ended.averageImprovement(),
    cumulative: cumulativeTiming(ended),
    perHalfSecond: halfSecondTiming(ended),
    perFifth: fifthsTiming(ended),
  };
}
