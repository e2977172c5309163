import { sumOf } from '#base';
import type { MonthRecord } from '../month/month-record.js';
import { type Amount, percent, type Percent, quotient } from './arithmetic.js';

export interface Responders {
  readonly auctions: Amount;
  /** Text with two decimals. */
  readonly averageResponders: string | null;
  readonly rows: readonly { readonly responders: number; readonly auctions: number; readonly percent: Percent }[];
}

export type Competition = Record<'small' | 'large', Responders>;

/** Interpretation .03: whether there is meaningful competition for orders of all sizes. */
export function computeCompetition(record: MonthRecord): Competition {
  const ofSize = (small: boolean): Responders => {
    const tallies = record.responders.filter((tally) => tally.mechanism === 'aim' && tally.small === small);
    const auctions = sumOf(tallies, ({ count }) => count);
    return {
      auctions,
      averageResponders: quotient(
        sumOf(tallies, ({ value, count }) => value * count),
        auctions,
        2,
      ),
      rows: tallies.map(({ value, count }) => ({
        responders: value,
        auctions: count,
        percent: percent(count, auctions),
      })),
    };
  };
  return { small: ofSize(true), large: ofSize(false) };
}
