import {
  noLimit,
  onSide,
  opposite,
  reaches,
  tickAt,
  type OrderMessage,
  type OrderTerms,
  type RejectReason,
  type Route,
  type TimeInForce,
} from '#market';
import type { ClassMarket } from '../class-market.js';
import type { Auction, Book, Order, SimpleOrder } from '../state.js';
import { addToLevel } from './levels.js';
import { bookOf, isMarketOrder } from './markets.js';
import { tradeWithBook } from './matching.js';
import { reduce } from './reduce.js';

export function enterOrder(hybrid: ClassMarket, message: OrderMessage): RejectReason | null {
  const { state } = hybrid;
  const { price } = message;
  if (state.ids.has(message.id)) return 'duplicate_id';
  const known = state.books.get(message.series);
  if (known ? known.halted : state.halted) return 'halted';
  if (price !== null && price % tickAt(state.settings.tick, price) !== 0) return 'bad_increment';

  const order = acceptOrder(hybrid, known ?? bookOf(state, message.series), message, message.tif);
  if (message.manual) {
    route(hybrid, order, 'par');
    return null;
  }
  if (order.book.auction) meetAuction(hybrid, order.book.auction, order);
  else handleOrder(hybrid, order);
  return null;
}

function meetAuction(hybrid: ClassMarket, auction: Auction, order: SimpleOrder): void {
  const mechanism = hybrid.mechanismOf(auction);
  const proceed = (): void => {
    handleOrder(hybrid, order);
  };
  if (mechanism.meetOrder) mechanism.meetOrder(hybrid, auction, order, proceed);
  else proceed();
}

/** An auction, if one takes it; else the book; then an auction again for the rest. One runs in a series at a time. */
function handleOrder(hybrid: ClassMarket, order: SimpleOrder): void {
  if (order.qty === 0) return;
  const { mechanisms } = hybrid;
  const isAuctionable = order.tif !== 'ioc' && !order.book.auction;
  if (isAuctionable && mechanisms.some((one) => one.takeArrival?.(hybrid, order))) return;
  tradeWithBook(hybrid, order);
  if (order.qty === 0) return;
  if (isAuctionable && mechanisms.some((one) => one.takeRemainder?.(hybrid, order))) return;
  placeRemainder(hybrid, order, 'par');
}

/** What an auction leaves of its order goes on with no second auction. */
export function finishOrder(hybrid: ClassMarket, order: SimpleOrder, awayRoute: Route = 'par'): void {
  tradeWithBook(hybrid, order);
  if (order.qty > 0) placeRemainder(hybrid, order, awayRoute);
}

/** Makes an order live and uses up its id. */
export function registerOrder<B extends Book>(
  hybrid: ClassMarket,
  book: B,
  terms: Omit<OrderTerms, 'account'>,
  tif: TimeInForce,
): Order<B> {
  const order: Order<B> = {
    level: null,
    slot: 0,
    price: terms.price ?? noLimit(terms.side),
    qty: terms.qty,
    time: hybrid.nextTime(),
    side: terms.side,
    book,
    kind: 'order',
    origin: terms.origin,
    party: terms.id,
    firm: terms.firm,
    originalQty: terms.qty,
    tif,
    place: 'arriving',
  };
  hybrid.state.ids.set(order.party, order);
  return order;
}

/** `qty` of an order, under the same name. A spread would give it a shape of its own, and slow all that reads orders. */
export function partOf<B extends Book>(order: Order<B>, qty: number): Order<B> {
  const { level, slot, price, time, side, book, kind, origin, party, firm, originalQty, tif, place } = order;
  return { level, slot, price, qty, time, side, book, kind, origin, party, firm, originalQty, tif, place };
}

export function acceptOrder<B extends Book>(
  hybrid: ClassMarket,
  book: B,
  terms: OrderTerms,
  tif: TimeInForce,
): Order<B> {
  const order = registerOrder(hybrid, book, terms, tif);
  hybrid.announce('accepted', order, order.qty);
  return order;
}

/** What the book could not fill. `awayRoute` is where it goes if another exchange could. */
function placeRemainder(hybrid: ClassMarket, order: SimpleOrder, awayRoute: Route): void {
  if (order.tif === 'ioc') cancelOrder(hybrid, order, order.qty);
  else if (isMarketableAway(order)) route(hybrid, order, awayRoute);
  else if (isMarketOrder(order)) route(hybrid, order, 'par');
  else bookOrder(hybrid, order);
}

export function isMarketableAway(order: SimpleOrder): boolean {
  return reaches(order.side, order.price, onSide(order.book.away, opposite(order.side)));
}

export function bookOrder(hybrid: ClassMarket, order: Order): void {
  order.place = 'book';
  order.time = hybrid.nextTime();
  addToLevel(order);
  hybrid.touch(order.book);
  hybrid.announce('booked', order, order.qty);
}

function route(hybrid: ClassMarket, order: Order, to: Route): void {
  order.place = to;
  hybrid.emit(Object.assign(hybrid.newsOf('routed' as const, order, order.qty, order.price), { to }));
}

export function cancelOrder(hybrid: ClassMarket, order: Order, qty: number): void {
  reduce(hybrid, order, qty);
  hybrid.announce('cancelled', order, qty);
}
