import type { Cents } from './price.js';
import type { MessageRef } from './refs.js';
import type { Micros } from './time.js';

export const DIFFERENCE_KINDS = ['price', 'size', 'counterparty', 'missing', 'extra'] as const;
/** `missing` is a trade that the rules give and the exchange did not print; `extra` is the other way round. */
export type DifferenceKind = (typeof DIFFERENCE_KINDS)[number];

export interface ComparedTrade {
  readonly price: Cents;
  readonly qty: number;
  /** A recorded trade may name one side only. */
  readonly buy: string | null;
  readonly sell: string | null;
}

/** One place where the exchange's prints and the rules part. */
export interface Difference {
  readonly kind: DifferenceKind;
  readonly ts: Micros;
  readonly series: string;
  readonly recorded: (ComparedTrade & { readonly message: MessageRef }) | null;
  readonly byRule:
    (ComparedTrade & { readonly rule: string; readonly basis: string | null; readonly auction: string | null }) | null;
  /** Who is worse off than the rules would have left them: by a worse price, or by contracts that they did not get. */
  readonly loss: TradeLoss | null;
  /** Where the price was worse for one side and the other side was someone else: the party that should have traded. */
  readonly passedOver?: TradeLoss;
}

export interface TradeLoss {
  readonly party: string;
  readonly firm: string | null;
  readonly measure: 'price' | 'contracts';
  readonly contracts: number;
  /** Cents times contracts, which is dollars: the price's difference, or the contracts' premium. */
  readonly amount: number;
}
