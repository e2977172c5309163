import { groupBy, opposite, sumOf } from '#market';
import { claimsOf, holderOf, isCustomer, totalSize } from '../allocation/claims.js';
import { fixedPeriod, newAuction, startAuction } from '../auction/life-cycle.js';
import { bestLevel } from '../book/levels.js';
import { isMarketableHere, isMarketOrder } from '../book/markets.js';
import type { Hybrid } from '../hybrid.js';
import type { SimpleOrder } from '../state.js';
import type { SalAuction } from './sal-auction.js';

/** 6.13A(a), (b): auctions an order that the Exchange would otherwise execute at the NBBO. */
export function takeArrival(hybrid: Hybrid, order: SimpleOrder): boolean {
  const { sal, salMaxSize, salOrigins, salOrderTypes, salMs } = hybrid.state.settings;
  if (!sal || order.qty > (salMaxSize ?? Infinity) || !salOrigins.includes(order.origin)) return false;
  if (!salOrderTypes.includes(isMarketOrder(order) ? 'market' : 'limit')) return false;
  const offer = bestLevel(order.book, opposite(order.side));
  if (!offer || !isMarketableHere(order)) return false;

  // Booked orders can be cancelled, so only quotes can stop an order.
  const quotes = offer.resting.filter(({ kind }) => kind === 'quote');
  if (quotes.length < offer.resting.length && sumOf(quotes, ({ qty }) => qty) < order.qty) return false;

  const byHolder = groupBy(
    claimsOf(offer.resting).filter((claim) => !isCustomer(claim)),
    holderOf,
  );
  const auction: SalAuction = {
    ...newAuction(hybrid, 'sal', order, offer.price),
    originalQuoters: new Map([...byHolder].map(([holder, claims]) => [holder, totalSize(claims)])),
    stoppedFirms: new Set(quotes.map(({ firm }) => firm)),
    heldQuotes: new Map(),
  };
  startAuction(hybrid, auction, fixedPeriod(salMs));
  return true;
}
