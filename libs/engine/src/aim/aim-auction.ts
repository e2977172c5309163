import type { Cents } from '#market';
import type { Auction, Contra, SeriesBook } from '../state.js';

export interface AimAuction extends Auction<SeriesBook> {
  readonly contra: Contra;
  readonly autoMatch: boolean;
  readonly autoMatchLimit: Cents | null;
  readonly lastPriority: boolean;
  /** The Exchange's offer when the auction began: the price of "no improvement", (b)(3)(H). */
  readonly startingOffer: Cents | null;
}

export const RULE = {
  algorithm: '6.74A(b)(3)',
  customer: '6.74A(b)(3)(B)',
  marketableOrder: '6.74A(b)(3)(D)',
  limitOrder: '6.74A(b)(3)(E)',
  singlePrice: '6.74A(b)(3)(F)',
  autoMatch: '6.74A(b)(3)(G)',
  noImprovement: '6.74A(b)(3)(H)',
  lockedCustomer: '6.74A(b)(3)(I)',
  leftover: '6.74A(b)(3), last sentence',
  smallStop: '6.74A(a)(3)',
  largeStop: '6.74A(a)(2)',
} as const;
