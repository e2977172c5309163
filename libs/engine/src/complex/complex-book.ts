import { opposite } from '#market';
import { awardsAt } from '../allocation/at-level.js';
import { levelAt, priceAfter } from '../book/levels.js';
import { bookOrder, cancelOrder } from '../book/orders.js';
import type { ClassMarket } from '../class-market.js';
import type { ComplexOrder } from '../state.js';
import { Execution } from './execution.js';

const LEGS_RULE = '6.53C(c)(ii)(1)';
const COB_RULE = '6.53C(c)(ii)(2)';

export function executionInBook(hybrid: ClassMarket, order: ComplexOrder): Execution {
  return new Execution(hybrid, order, { sharing: hybrid.state.settings, legsRule: LEGS_RULE, auction: null });
}

/** 6.53C(c)(ii): trades with the legs and with resting complex orders, at the resting price. */
export function tradeAsIncoming(hybrid: ClassMarket, order: ComplexOrder): void {
  const { book } = order;
  const contra = opposite(order.side);
  executionInBook(hybrid, order).walk({
    nextPrice: (after) => priceAfter(book, contra, after),
    trade: (price, fill) => {
      const level = levelAt(book, contra, price);
      if (level) fill(awardsAt(level, order.qty, hybrid.state.settings, null, 'all'), COB_RULE);
    },
  });
}

export function sendToComplexBook(hybrid: ClassMarket, order: ComplexOrder): void {
  order.place = 'arriving';
  tradeAsIncoming(hybrid, order);
  if (order.qty === 0) return;
  if (order.tif === 'ioc') cancelOrder(hybrid, order, order.qty);
  else bookOrder(hybrid, order);
}
