import { invariant } from '#base';
import { SIDES, type Day, type Micros } from '#market';
import { effectiveSettings } from '#rules';
import { addToLevel, noteBest } from './book/levels.js';
import { bookOf, isMarketOrder } from './book/markets.js';
import { registerOrder } from './book/orders.js';
import { reduce } from './book/reduce.js';
import type { CarriedOrder, ClassCarry, FirmEntry, SharedState } from './carry.js';
import type { ClassMarket } from './class-market.js';
import { noteRatios } from './complex/resting.js';
import { legsOf, strategyBookOf } from './complex/strategy.js';
import type { Book, ClassState, Order, StrategyBook } from './state.js';

export interface Opening {
  readonly class: string;
  readonly day: Day;
  readonly seed: string;
  readonly version: number;
  /** The time of the class's first message of the day. */
  readonly now: Micros;
  readonly shared: SharedState;
  readonly carried: ClassCarry;
}

export function openingState({ class: root, day, seed, version, now, shared, carried }: Opening): ClassState {
  const state: ClassState = {
    class: root,
    day,
    seed,
    version,
    now,
    sequence: 0,
    baseSettings: shared.settings,
    ownSettings: carried.settings,
    settings: effectiveSettings(shared.settings, carried.settings),
    halted: false,
    firms: new Map(),
    books: new Map(),
    strategies: new Map(),
    ids: new Map(),
    auctions: new Map(),
    timers: [],
  };
  for (const entry of shared.firms.values()) setFirm(state, entry);
  return state;
}

/** A copy of a saved state. What only saves work is made again, since an earlier release did not save it. */
export function restoredState(saved: ClassState): ClassState {
  const state = structuredClone(saved);
  for (const book of [...state.books.values(), ...state.strategies.values()])
    for (const side of SIDES) noteBest(book, side);
  for (const book of state.books.values()) book.largestRatio = 0;
  for (const strategy of state.strategies.values()) if (strategy.indexed) noteRatios(strategy);
  return state;
}

export function setFirm(state: ClassState, { firm, group, appointments }: FirmEntry): void {
  state.firms.set(firm, { group, appointed: appointments.includes(state.class) });
}

export function restoreOrders(hybrid: ClassMarket, carried: readonly CarriedOrder[]): void {
  const { state } = hybrid;
  for (const { qty, place, instrument, ...terms } of carried) {
    const book: Book = typeof instrument === 'string' ? bookOf(state, instrument) : strategyBookOf(state, instrument);
    const order = registerOrder(hybrid, book, { ...terms, qty: terms.originalQty }, 'gtc');
    order.qty = qty;
    if (order.book.expiry < state.day) {
      // It expired on a day when its class had no messages.
      lapse(hybrid, order);
      state.ids.delete(order.party);
      continue;
    }
    order.place = place;
    if (place !== 'book') continue;
    addToLevel(order);
    hybrid.touch(book);
  }
}

/** Day orders lapse, and so do GTC orders on their expiry date. The rest is carried. */
export function closeOrders(hybrid: ClassMarket): ClassCarry {
  const { state } = hybrid;
  const orders: CarriedOrder[] = [];
  const open = [...state.ids.values()].filter((one) => one?.kind === 'order');
  for (const order of open.sort((a, b) => a.time - b.time)) {
    if (order.tif === 'gtc' && order.book.expiry > state.day) orders.push(toCarried(order));
    else lapse(hybrid, order);
  }
  return { settings: state.ownSettings, orders };
}

function lapse(hybrid: ClassMarket, order: Order): void {
  hybrid.announce('lapsed', order, order.qty);
  reduce(hybrid, order, order.qty);
}

function toCarried(order: Order): CarriedOrder {
  const { party, firm, origin, side, originalQty, qty, place } = order;
  const instrument = order.book.series ?? legsOf(order.book as StrategyBook);
  invariant(place !== 'arriving' && place !== 'auction', 'at the close, every order is at rest');
  return {
    id: party,
    firm,
    origin,
    side,
    price: isMarketOrder(order) ? null : order.price,
    originalQty,
    qty,
    instrument,
    place,
  };
}
