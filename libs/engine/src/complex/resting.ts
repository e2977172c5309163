import { reaches, SIDES, type Side } from '#market';
import { bestLevel } from '../book/levels.js';
import { exchangeBest, isSeriesBook } from '../book/markets.js';
import { firstIn } from '../book/queue.js';
import type { ClassMarket } from '../class-market.js';
import type { Book, ComplexOrder, Level, StrategyBook } from '../state.js';
import { executionInBook, tradeAsIncoming } from './complex-book.js';
import { legPrices } from './leg-prices.js';
import { legsMarket, legsPrice } from './legs-market.js';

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
  return !isSeriesBook(book) || book.largestRatio > 0;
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
  const hasOrders = strategy.bid !== null || strategy.offer !== null;
  if (hasOrders === strategy.indexed) return hasOrders;
  strategy.indexed = hasOrders;
  for (const { book } of strategy.legs) {
    if (hasOrders) book.strategies.add(strategy.strategy);
    else book.strategies.delete(strategy.strategy);
    if (book.strategies.size === 0) book.largestRatio = 0;
  }
  if (hasOrders) noteRatios(strategy);
  return hasOrders;
}

export function noteRatios({ legs }: StrategyBook): void {
  for (const { book, ratio } of legs) book.largestRatio = Math.max(book.largestRatio, ratio);
}

/** First by price and time, on a side that has orders. */
function firstOrder(strategy: StrategyBook, side: Side): ComplexOrder {
  return firstIn(bestLevel(strategy, side) as Level) as ComplexOrder;
}

/** Of the first orders that the legs can fill, the one booked earliest trades. */
function legEarliest(hybrid: ClassMarket, strategies: readonly StrategyBook[]): boolean {
  let earliest: ComplexOrder | undefined;
  for (const strategy of strategies) {
    for (const side of SIDES) {
      const price = exchangeBest(strategy, side);
      if (price === null || !reaches(side, price, legsPrice(strategy, side)) || !legsMarket(strategy, side)) continue;
      const order = firstOrder(strategy, side);
      if (!earliest || order.time <= earliest.time) earliest = order;
    }
  }
  const market = earliest && legsMarket(earliest.book, earliest.side);
  if (earliest && market) executionInBook(hybrid, earliest).withLegs(market);
  return earliest !== undefined;
}

/** A bid and offer that had no leg prices may have some now. The later one trades as if incoming. */
function uncrossOne(hybrid: ClassMarket, strategies: readonly StrategyBook[]): boolean {
  for (const strategy of strategies) {
    if (strategy.bid === null || !reaches('buy', strategy.bid, strategy.offer)) continue;
    const [bid, offer] = [firstOrder(strategy, 'buy'), firstOrder(strategy, 'sell')];
    const [earlier, later] = bid.time < offer.time ? [bid, offer] : [offer, bid];
    if (!legPrices(strategy, earlier.price, hybrid.state.settings.tick)) continue;
    tradeAsIncoming(hybrid, later);
    return true;
  }
  return false;
}
