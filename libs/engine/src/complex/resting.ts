import { reaches, SIDES, type Side } from '#market';
import { bestLevel } from '../book/levels.js';
import { isSeriesBook } from '../book/markets.js';
import { firstIn } from '../book/queue.js';
import type { ClassMarket } from '../class-market.js';
import type { Book, ComplexOrder, StrategyBook } from '../state.js';
import { executionInBook, tradeAsIncoming } from './complex-book.js';
import { legPrices } from './leg-prices.js';
import { legsMarket } from './legs-market.js';

/** Trades the resting complex orders that the books just changed now allow. No other strategy is looked at. */
export function tradeRestingOrders(hybrid: ClassMarket): void {
  if (!hybrid.touched.some(concernsAStrategy)) return;
  // Each trade may change more books, and so bring more strategies into question.
  for (;;) {
    const strategies = strategiesInQuestion(hybrid);
    if (strategies.length === 0 || !(legEarliest(hybrid, strategies) || uncrossOne(hybrid, strategies))) return;
  }
}

function concernsAStrategy(book: Book): boolean {
  return !isSeriesBook(book) || book.strategies.size > 0;
}

function strategiesInQuestion(hybrid: ClassMarket): StrategyBook[] {
  const strategies: StrategyBook[] = [];
  // `touch` lengthens the list as it is gone through.
  for (const book of hybrid.touched) {
    if (isSeriesBook(book)) for (const name of book.strategies) hybrid.touch(hybrid.state.strategies.get(name) as Book);
    else if (keepIndexed(book as StrategyBook)) strategies.push(book as StrategyBook);
  }
  return strategies;
}

/** A series knows only the strategies that have orders resting. Returns whether this is one. */
function keepIndexed(strategy: StrategyBook): boolean {
  const hasOrders = strategy.levels.buy.length + strategy.levels.sell.length > 0;
  if (hasOrders === strategy.indexed) return hasOrders;
  strategy.indexed = hasOrders;
  for (const { book } of strategy.legs) {
    if (hasOrders) book.strategies.add(strategy.strategy);
    else book.strategies.delete(strategy.strategy);
  }
  return hasOrders;
}

/** First by price and time. */
function firstOrder(strategy: StrategyBook, side: Side): ComplexOrder | undefined {
  const level = bestLevel(strategy, side);
  return level && (firstIn(level) as ComplexOrder);
}

/** Of the first orders that the legs can fill, the one booked earliest trades. */
function legEarliest(hybrid: ClassMarket, strategies: readonly StrategyBook[]): boolean {
  let earliest: ComplexOrder | undefined;
  for (const strategy of strategies) {
    for (const side of SIDES) {
      const order = firstOrder(strategy, side);
      if (!order || (earliest && earliest.time < order.time)) continue;
      if (reaches(side, order.price, legsMarket(strategy, side)?.price ?? null)) earliest = order;
    }
  }
  const market = earliest && legsMarket(earliest.book, earliest.side);
  if (earliest && market) executionInBook(hybrid, earliest).withLegs(market);
  return earliest !== undefined;
}

/** A bid and offer that had no leg prices may have some now. The later one trades as if incoming. */
function uncrossOne(hybrid: ClassMarket, strategies: readonly StrategyBook[]): boolean {
  for (const strategy of strategies) {
    const [bid, offer] = [firstOrder(strategy, 'buy'), firstOrder(strategy, 'sell')];
    if (!bid || !offer || bid.price < offer.price) continue;
    const [earlier, later] = bid.time < offer.time ? [bid, offer] : [offer, bid];
    if (!legPrices(strategy, earlier.price, hybrid.state.settings.tick)) continue;
    tradeAsIncoming(hybrid, later);
    return true;
  }
  return false;
}
