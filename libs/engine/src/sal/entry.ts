import { sumOf } from '#base';
import { opposite } from '#market';
import { holderOf, type Holder } from '../allocation/claims.js';
import { fixedPeriod, newAuction, startAuction } from '../auction/life-cycle.js';
import { bestLevel } from '../book/levels.js';
import { isMarketableHere, isMarketOrder } from '../book/markets.js';
import { restingIn } from '../book/queue.js';
import type { ClassMarket } from '../class-market.js';
import type { SimpleOrder } from '../state.js';
import type { SalAuction } from './sal-auction.js';

/** 6.13A(a), (b): auctions an order that the Exchange would otherwise execute at the NBBO. */
export function takeArrival(hybrid: ClassMarket, order: SimpleOrder): boolean {
  const { sal, salMaxSize, salOrigins, salOrderTypes, salMs } = hybrid.state.settings;
  if (!sal || order.qty > (salMaxSize ?? Infinity) || !salOrigins.includes(order.origin)) return false;
  if (!salOrderTypes.includes(isMarketOrder(order) ? 'market' : 'limit')) return false;
  const offer = bestLevel(order.book, opposite(order.side));
  if (!offer || !isMarketableHere(order)) return false;

  // Booked orders can be cancelled, so only quotes can stop an order.
  const resting = restingIn(offer);
  const quotes = resting.filter(({ kind }) => kind === 'quote');
  if (quotes.length < resting.length && sumOf(quotes, ({ qty }) => qty) < order.qty) return false;

  const originalQuoters = new Map<Holder, number>();
  for (const interest of resting) {
    const holder = holderOf({ interest });
    originalQuoters.set(holder, (originalQuoters.get(holder) ?? 0) + interest.qty);
  }
  const auction: SalAuction = Object.assign(newAuction(hybrid, 'sal', order, offer.price), {
    originalQuoters,
    stoppedFirms: quotes.map(({ firm }) => firm),
    heldQuotes: new Map(),
  });
  startAuction(hybrid, auction, fixedPeriod(salMs));
  return true;
}
