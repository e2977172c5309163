import { direction, MAX_PRICE_DOLLARS, type Cents, type Tick } from '#market';
import { customersAt, exchangeBest } from '../book/markets.js';
import type { StrategyBook } from '../state.js';
import { solveBoundedSum, type Term } from './bounded-sum.js';

type LegBook = StrategyBook['legs'][number];

/** Whether a leg may trade at its bid, and at its offer. */
type Edges = (leg: LegBook, bid: Cents | null, ask: Cents | null) => readonly [atBid: boolean, atAsk: boolean];

const ANYWHERE: Edges = () => [true, true];
const STRICTLY_INSIDE: Edges = () => [false, false];
const CLEAR_OF_CUSTOMERS: Edges = ({ book }, bid, ask) => [
  bid === null || customersAt(book, 'buy', bid).length === 0,
  ask === null || customersAt(book, 'sell', ask).length === 0,
];

/**
 * Prices, one for each leg, at which two complex orders can trade at `net`; `null` if there are none.
 * They are whole cents within each leg's Exchange market (6.42(3)). A leg may match a booked
 * customer only if some leg betters its market and the net is on the standard increment (6.45(e)).
 */
export function legPrices({ legs }: StrategyBook, net: Cents, tick: Tick): Cents[] | null {
  if (legs.some(({ book }) => book.halted)) return null;
  const solve = (edgesOf: (leg: LegBook) => Edges): Cents[] | null =>
    solveBoundedSum(
      legs.map((leg) => termOf(leg, edgesOf(leg))),
      net,
    );
  let prices = solve(() => CLEAR_OF_CUSTOMERS);
  if (tick !== 'penny' && net % 5 !== 0) return prices;
  for (const bettered of legs) prices ??= solve((leg) => (leg === bettered ? STRICTLY_INSIDE : ANYWHERE));
  return prices;
}

/** An empty side is no bound. */
function termOf(leg: LegBook, edges: Edges): Term {
  const [bid, ask] = [exchangeBest(leg.book, 'buy'), exchangeBest(leg.book, 'sell')];
  const [atBid, atAsk] = edges(leg, bid, ask);
  const least = bid === null ? 1 : bid + Number(!atBid);
  const most = ask === null ? MAX_PRICE_DOLLARS * 100 : ask - Number(!atAsk);
  return { weight: direction(leg.side) * leg.ratio, least, most, ideal: ask === null ? least : (least + most) / 2 };
}
