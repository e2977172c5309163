import { reaches, type Cents, type RejectReason, type ResponseMessage } from '#market';
import { Allocation } from '../allocation/allocation.js';
import { capClaims, claimsOf, isCustomer, nonCustomers } from '../allocation/claims.js';
import { customersFirst } from '../allocation/share.js';
import { restartTimer } from '../auction/life-cycle.js';
import { addResponse, liveResponses, mayRespond } from '../auction/responses.js';
import { nationalBest } from '../book/markets.js';
import type { ClassMarket } from '../class-market.js';
import type { SeriesBook } from '../state.js';
import { RULE, uncommitted, type HalAuction } from './hal-auction.js';

/** 6.14(b): a response is a firm commitment at the exposed price, reported at once as a last sale. */
export function commit(hybrid: ClassMarket, auction: HalAuction, message: ResponseMessage): RejectReason | null {
  const { order, stop: price } = auction;
  if (!mayRespond(hybrid, auction, message)) return 'not_eligible_responder';
  if (!reaches(order.side, price, message.price)) return 'worse_than_exposed';
  if (!isWithinNbbo(order.book, price)) return 'trade_through';
  if (hybrid.state.ids.has(message.id)) return 'not_cancellable';

  if (message.price !== price) hybrid.assume('H2 all at the exposed price');
  const response = addResponse(hybrid, auction, message, { price });
  if (auction.period === 'exposure') {
    // What is unused of the exposure period is not added on.
    auction.period = 'allocation';
    restartTimer(hybrid, auction, auction.settings.halAllocationMs);
  }
  const claim = claimsOf(liveResponses(auction)).find(({ interest }) => interest === response);
  const qty = Math.min(claim?.size ?? 0, uncommitted(auction));
  if (qty === 0) return null;
  auction.committed += qty;
  const { now: ts, class: root } = hybrid.state;
  hybrid.emit({ type: 'last_sale', ts, class: root, series: order.book.series, auction: order.party, price, qty });
  return null;
}

export function isWithinNbbo(book: SeriesBook, price: Cents): boolean {
  return price >= (nationalBest(book, 'buy') ?? -Infinity) && price <= (nationalBest(book, 'sell') ?? Infinity);
}

/** (c): no entitlement, and no response counts for more than the exposed order. */
export function shareCommitted(hybrid: ClassMarket, auction: HalAuction): void {
  const { order, stop: price, settings, committed, size } = auction;
  const claims = claimsOf(liveResponses(auction));
  const others = capClaims(nonCustomers(claims), () => size);
  const allocation = new Allocation(hybrid, order, auction);
  allocation.award(
    customersFirst([...claims.filter(isCustomer), ...others], committed, settings, null),
    price,
    RULE.commitment,
  );
  allocation.print();
}
