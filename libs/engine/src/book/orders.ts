import {
  noLimit,
  opposite,
  reaches,
  tickAt,
  type OrderMessage,
  type OrderTerms,
  type RejectReason,
  type Route,
  type TimeInForce,
} from '#market';
import type { Hybrid } from '../hybrid.js';
import type { Book, Order, SimpleOrder } from '../state.js';
import { addToLevel } from './levels.js';
import { bookOf, isMarketOrder, isSeriesBook } from './markets.js';
import { tradeWithBook } from './matching.js';
import { reduce } from './reduce.js';

export function enterOrder(hybrid: Hybrid, message: OrderMessage): RejectReason | null {
  const { state } = hybrid;
  const { price } = message;
  if (state.usedIds.has(message.id)) return 'duplicate_id';
  if (price !== null && price % tickAt(state.settings.tick, price) !== 0) return 'bad_increment';

  const order = acceptOrder(hybrid, bookOf(state, message.series), message, message.tif);
  if (message.manual) {
    route(hybrid, order, 'par');
    return null;
  }
  const { auction } = order.book;
  if (auction) hybrid.mechanismOf(auction).meetOrder?.(hybrid, auction, order);
  if (order.qty > 0) tradeWithBook(hybrid, order);
  if (order.qty > 0) placeRemainder(hybrid, order);
  return null;
}

/** Makes an order live and uses up its id. */
export function registerOrder<B extends Book>(
  hybrid: Hybrid,
  book: B,
  terms: Omit<OrderTerms, 'account'>,
  tif: TimeInForce,
): Order<B> {
  const order: Order<B> = {
    kind: 'order',
    party: terms.id,
    firm: terms.firm,
    origin: terms.origin,
    side: terms.side,
    price: terms.price ?? noLimit(terms.side),
    qty: terms.qty,
    time: hybrid.nextTime(),
    book,
    originalQty: terms.qty,
    tif,
    place: 'arriving',
  };
  hybrid.state.usedIds.set(order.party, null);
  hybrid.state.orders.set(order.party, order);
  return order;
}

export function acceptOrder<B extends Book>(hybrid: Hybrid, book: B, terms: OrderTerms, tif: TimeInForce): Order<B> {
  const order = registerOrder(hybrid, book, terms, tif);
  hybrid.announce('accepted', order, order.qty);
  return order;
}

/** What the book could not fill. */
function placeRemainder(hybrid: Hybrid, order: SimpleOrder): void {
  if (order.tif === 'ioc') cancelOrder(hybrid, order, order.qty);
  else if (isMarketOrder(order) || isMarketableAway(order)) route(hybrid, order, 'par');
  else bookOrder(hybrid, order);
}

export function isMarketableAway(order: SimpleOrder): boolean {
  return reaches(order.side, order.price, order.book.away[opposite(order.side)]);
}

export function bookOrder(hybrid: Hybrid, order: Order): void {
  order.place = 'book';
  order.time = hybrid.nextTime();
  addToLevel(order);
  if (isSeriesBook(order.book)) hybrid.touch(order.book);
  hybrid.announce('booked', order, order.qty);
}

export function route(hybrid: Hybrid, order: Order, to: Route): void {
  order.place = to;
  hybrid.emit({ type: 'routed', ...hybrid.newsOf(order, order.qty, order.price), to });
}

export function cancelOrder(hybrid: Hybrid, order: Order, qty: number): void {
  reduce(hybrid, order, qty);
  hybrid.announce('cancelled', order, qty);
}
