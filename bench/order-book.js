// A price-time book of 100,000 resting orders, beside nodejs-order-book on the same adds, cancels and trades.
import { deepStrictEqual } from 'node:assert';
import { OrderBook } from 'nodejs-order-book';
import { exchangeAfter, feed } from './flows.js';
import { medians, secondsOf, whole } from './measure.js';
import { orderFlow } from './order-flow.js';

const [RESTING, STEPS, ROUNDS] = [100_000, 100_000, 5];

async function ours({ book, flow }) {
  const fills = [];
  const exchange = exchangeAfter(book, (event) => {
    if (event.type === 'trade') fills.push([event.owner === 'buy' ? event.sell : event.buy, event.qty, event.price]);
  });
  return { fills, seconds: await secondsOf(() => feed(exchange, flow)) };
}

async function theirs({ book, flow }) {
  const [fills, orderBook] = [[], new OrderBook()];
  const send = ({ type, id, side, qty, price, tif }) => {
    if (type === 'cancel') orderBook.cancel(id);
    if (type !== 'order') return;
    const result = orderBook.limit({ id, side, size: qty, price, timeInForce: tif === 'ioc' ? 'IOC' : 'GTC' });
    const { done, partial, partialQuantityProcessed } = result;
    for (const maker of done) if (maker.id !== id) fills.push([maker.id, maker.size, maker.price]);
    if (partial && partial.id !== id) fills.push([partial.id, partialQuantityProcessed, partial.price]);
  };
  book.forEach(send);
  return { fills, seconds: await secondsOf(() => flow.forEach(send)) };
}

// Their cancel walks the queue, so the ratio depends on how long the queues are.
const table = {};
for (const prices of [50, 500, 5000]) {
  const operations = orderFlow({ resting: RESTING, prices, steps: STEPS });
  const { gavel, other, ratio, fills } = await medians(ROUNDS, async () => {
    const [a, b] = [await ours(operations), await theirs(operations)];
    deepStrictEqual(a.fills, b.fills);
    return { gavel: a.seconds, other: b.seconds, ratio: b.seconds / a.seconds, fills: a.fills.length };
  });
  table[`${whole(RESTING / prices / 2)} orders at each price`] = {
    'Engine, a second': whole(STEPS / gavel),
    'nodejs-order-book': whole(STEPS / other),
    Ratio: ratio.toFixed(1),
    'Fills, all alike': whole(fills),
  };
}
console.table(table);
