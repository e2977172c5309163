import type { RejectReason, RoutedFillMessage } from '#market';
import { printTrade, traderOf, type Trader } from '../allocation/allocation.js';
import type { ClassMarket } from '../class-market.js';
import { reduce } from './reduce.js';

const OPEN_OUTCRY_RULE = '6.45A(b)';
const FLOOR: Trader = { party: 'floor', firm: null, orderQty: null };

/** A routed order's execution, which happened outside the engine. */
export function enterRoutedFill(hybrid: ClassMarket, message: RoutedFillMessage): RejectReason | null {
  const { qty, price } = message;
  const order = hybrid.order(message.id);
  if (!order || order.place === 'book' || order.place === 'auction' || qty > order.qty) return 'unknown_order';

  reduce(hybrid, order, qty);
  if (order.place !== 'par') {
    // It traded on another exchange, so it is no trade of ours.
    hybrid.announce('linkage_fill', order, qty, price);
    return null;
  }
  printTrade(hybrid, {
    series: order.book.series,
    price,
    qty,
    rule: OPEN_OUTCRY_RULE,
    basis: null,
    auction: null,
    counterparty: null,
    side: order.side,
    taker: traderOf(order),
    maker: FLOOR,
  });
  return null;
}
