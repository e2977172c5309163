import { direction, opposite, SIDES, type Cents, type Side } from '#market';
import { nextTick, type ListedSeries } from '../listings.js';
import { AT_ONCE, type Draft, type Step, type Wait } from '../simulation.js';
import type { Cast } from './cast.js';
import type { AgencyTerms } from './initiators.js';

/* Sequences that an honest firm and a dishonest one both go through. Only the details tell them apart. */

/** Told the id of each order that goes out. */
export type OnSent = (id: unknown) => void;

/** Enough to outlast another's auction. */
const AIM_TRIES = 6;

/** An AIM order, which waits a little if it cannot go in. */
export function aimStep(
  { initiators }: Cast,
  series: ListedSeries,
  wait: Wait,
  terms: Partial<AgencyTerms>,
  onSent?: OnSent,
): Step {
  return [wait, (): Draft | null => told(initiators.agencyOrder(series, terms), onSent), AIM_TRIES];
}

export function told(draft: Draft | null, onSent?: OnSent): Draft | null {
  if (draft) onSent?.(draft.id);
  return draft;
}

/** One AIM order after another, in one series. */
export function aimOrders(
  cast: Cast,
  series: ListedSeries,
  orders: readonly Partial<AgencyTerms>[],
  gap: Wait,
  onSent?: OnSent,
): void {
  cast.simulation.inTurn(orders.map((terms, at) => aimStep(cast, series, at === 0 ? AT_ONCE : gap, terms, onSent)));
}

/** AIM orders in which each account trades with the next, in sizes that differ by one. */
export function handOn({ brokers, simulation }: Cast, firm: string, accounts: readonly string[]): AgencyTerms[] {
  const [side, least] = [simulation.dice.pick(SIDES), brokers.size(false) + 2];
  return accounts.slice(0, -1).map((account, at) => ({
    firm,
    account,
    side,
    qty: least + (at % 2),
    contra: { contraAccount: accounts[at + 1] },
  }));
}

/** A customer's small order that betters the market, if there is room. */
export function postInside(
  { brokers }: Cast,
  series: ListedSeries,
  { firm, account, side }: Pick<AgencyTerms, 'firm' | 'account' | 'side'>,
): Draft | null {
  const order = brokers.customerOrder(series, side, brokers.priceInside(series, side), firm);
  return order && { ...order, account, qty: brokers.size(false) };
}

/** A firm books its customer's order inside the spread, and after a while trades with it as principal. */
export function takeOwnCustomer(cast: Cast, series: ListedSeries, firm: string, after: Wait, onSent?: OnSent): void {
  const { simulation, brokers } = cast;
  const side = simulation.dice.pick(SIDES);
  let posted: Draft | null = null;
  let mark: unknown;
  const post = (): Draft | null => {
    if (!brokers.isQuiet(series.class, firm)) return null;
    posted = postInside(cast, series, { firm, account: brokers.accountAt(firm), side });
    mark = brokers.lastOrder(series.class, firm);
    return posted;
  };
  const take = (): Draft | null => {
    if (mark !== brokers.lastOrder(series.class, firm)) return null;
    const house = { origin: 'broker_dealer', account: `${firm}-HOUSE`, tif: 'ioc' };
    return told({ ...posted, id: simulation.newId('O'), side: opposite(side), ...house }, onSent);
  };
  simulation.inTurn([
    [AT_ONCE, post],
    [after, take],
  ]);
}

/** A market maker's steps as it stands alone at the best price, leaves it, and comes back. */
export interface Widening {
  readonly leave: readonly Step[];
  /** The market is still worse than the market maker had made it. */
  isWide(): boolean;
  /** In so many moves, each after `wait`. */
  comeBack(moves: number, wait: Wait): Step[];
}

/** On the side that an order on `side` would trade with. `null` where there is no room to stand alone. */
export function widening(cast: Cast, series: ListedSeries, firm: string, side: Side): Widening | null {
  const { simulation, brokers, quoters } = cast;
  const way = direction(side);
  const price = brokers.priceInside(series, opposite(side));
  const { nationalNear: near } = simulation.view(series, side);
  if (price === null || near === null || !series.listing.makers.includes(firm)) return null;
  const ticksAway = (ticks: number): Cents => (ticks === 0 ? price : nextTick(series, ticksAway(ticks - 1), way));
  if (ticksAway(3) <= 0) return null;
  const quoteAt = (ticks: number): Draft | null => {
    const { nationalNear } = simulation.view(series, side);
    // Once the market has moved, the old price would lock it.
    if (nationalNear === null || way * (price - nationalNear) <= 0) return null;
    return quoters.pushedTo(series, firm, opposite(side), ticksAway(ticks), near - way * 10);
  };
  const best = (): Cents | null => simulation.view(series, side).nationalFar;
  return {
    leave: [
      [AT_ONCE, (): Draft | null => quoteAt(0)],
      [[3000, 20_000], (): Draft | null => (best() === price ? quoteAt(3) : null)],
    ],
    isWide: () => way * ((best() ?? price) - price) > 0,
    comeBack: (moves, wait) =>
      Array.from({ length: moves }, (_, at) => [wait, (): Draft | null => quoteAt(moves - 1 - at)]),
  };
}
