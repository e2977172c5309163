import type { QuoteMessage } from '#market';
import type { Holder } from '../allocation/claims.js';
import type { Auction, SeriesBook } from '../state.js';

export interface SalAuction extends Auction<SeriesBook> {
  /** (c)(i): who made up the offer when the auction began, and with what size. */
  readonly originalQuoters: ReadonlyMap<Holder, number>;
  /** (b): the firms whose quotes stop the order, and the updates that are being kept from them. */
  readonly stoppedFirms: readonly string[];
  readonly heldQuotes: Map<string, QuoteMessage>;
}

/** (b)(ii) */
export const SAL_INCREMENT = 1;

export const RULE = {
  customer: '6.13A(c)',
  firstRound: '6.13A(c)(i)',
  secondRound: '6.13A(c)(ii)',
  limitOrder: '6.13A(d)(i)',
  marketableOrder: '6.13A(d)(ii)',
} as const;
