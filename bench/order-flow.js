import { Dice } from '#synthetic';
import { exchangeAfter, feed, messagesOf } from './flows.js';

const SERIES = 'XYZ060318C00050000';
const MIDDLE = 10_000;

/**
 * A book of `resting` orders over so many `prices` a side, and then `steps` that keep it about that size: half of
 * them add an order, four in ten cancel one from anywhere in the book, and the rest trade. The firms are F0 to
 * F19, and one that is the `lead` sends a market maker's orders. Synthetic.
 */
export function orderFlow({ resting, prices, steps, algorithm = 'price_time', origin = 'broker_dealer', lead }) {
  const dice = new Dice(9);
  const [ids, left] = [[], new Map()];
  const opening = messagesOf([{ type: 'class', class: 'XYZ', algorithm, tick: 'penny', lead }]);
  // The engine says which orders still rest, so that no cancel misses.
  const exchange = exchangeAfter(opening, (event) => {
    if (event.type === 'booked') left.set(ids[ids.push(event.id) - 1], event.qty);
    if (event.type === 'trade') for (const id of [event.buy, event.sell]) left.set(id, left.get(id) - event.qty);
  });
  let sent = 0;
  const order = (isTaker) => {
    const side = dice.pick(['buy', 'sell']);
    const cents = MIDDLE + (side === 'buy' ? 1 : -1) * (isTaker ? prices : -dice.between(1, prices));
    const terms = { side, qty: dice.between(1, 50), price: cents / 100, tif: isTaker ? 'ioc' : 'day' };
    const [id, firm] = [`o${++sent}`, `F${sent % 20}`];
    return { type: 'order', series: SERIES, id, firm, origin: firm === lead ? 'market_maker' : origin, ...terms };
  };
  const cancel = () => {
    for (;;) {
      const at = dice.between(0, ids.length - 1);
      const id = ids[at];
      ids[at] = ids.at(-1);
      ids.pop();
      if (left.get(id) > 0) return { type: 'cancel', class: 'XYZ', id };
    }
  };
  const rowsOf = (length, next) =>
    Array.from({ length }, () => {
      const row = next();
      feed(exchange, messagesOf([row]));
      return row;
    });
  const book = rowsOf(resting, () => order(false));
  const flow = rowsOf(steps, () => (dice.chance(0.4) ? cancel() : order(dice.chance(1 / 6))));
  return { book: [...opening, ...messagesOf(book)], flow: messagesOf(flow) };
}
