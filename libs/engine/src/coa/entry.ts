import { betterFor, improvement, opposite, reaches, type Cents, type ComplexMessage, type RejectReason } from '#market';
import { timerRange } from '#rules';
import { newAuction, startAuction } from '../auction/life-cycle.js';
import { randomPeriod } from '../auction/random-period.js';
import { exchangeBest, isHalted } from '../book/markets.js';
import { acceptOrder } from '../book/orders.js';
import { sendToComplexBook } from '../complex/complex-book.js';
import { legsMarket } from '../complex/legs-market.js';
import { areValidLegs, inNormalForm, netIncrement, strategyBookOf } from '../complex/strategy.js';
import type { ClassMarket } from '../class-market.js';
import type { ComplexOrder } from '../state.js';
import { conclude } from './coa.js';
import type { CoaAuction } from './coa-auction.js';

/** 6.53C(d): every complex order passes COA on its way to the complex book. */
export function enterComplex(hybrid: ClassMarket, message: ComplexMessage): RejectReason | null {
  const { state } = hybrid;
  if (state.ids.has(message.id)) return 'duplicate_id';
  if (message.legs.some(({ series }) => isHalted(state, series))) return 'halted';
  if (!areValidLegs(state, message.legs)) return 'bad_legs';
  const terms = inNormalForm(message);
  const book = strategyBookOf(state, terms.legs);
  if (message.price % netIncrement(state.class, state.settings, book) !== 0) return 'bad_increment';

  const order = acceptOrder(hybrid, book, terms, message.tif);
  const eligible = message.coa && isEligible(hybrid, order);
  if (book.auction) meetAuction(hybrid, book.auction as CoaAuction, order, eligible, message.durationMs);
  else if (eligible) beginCoa(hybrid, order, message.durationMs);
  else sendToComplexBook(hybrid, order);
  return null;
}

/** (d)(i)(2): by marketability, size and type. */
function isEligible({ state }: ClassMarket, order: ComplexOrder): boolean {
  const { coa, coaMinSize, coaMaxSize, coaTypes, coaMaxTicks } = state.settings;
  const { qty, book, side, price } = order;
  if (!coa || order.tif === 'ioc' || !coaTypes.includes(book.type)) return false;
  if (qty < coaMinSize || qty > (coaMaxSize ?? Infinity)) return false;
  if (coaMaxTicks === null) return true;
  const offer = bestOffer(order);
  return (
    offer !== null && improvement(side, price, offer) <= coaMaxTicks * netIncrement(state.class, state.settings, book)
  );
}

/** The better of the legs' offer and the complex book's. */
function bestOffer({ book, side }: ComplexOrder): Cents | null {
  const resting = exchangeBest(book, opposite(side));
  const legs = legsMarket(book, side);
  return legs ? betterFor(side, legs.price, resting) : resting;
}

/** (d)(ii), (iii)(2) */
export function beginCoa(hybrid: ClassMarket, order: ComplexOrder, recordedMs: number | null): void {
  const { state } = hybrid;
  const startingPrice = betterFor(order.side, order.price, bestOffer(order));
  const auction: CoaAuction = Object.assign(newAuction(hybrid, 'coa', order, startingPrice), { joined: [] });
  auction.worstPrice = order.price;
  startAuction(hybrid, auction, randomPeriod(state, order.party, recordedMs, timerRange('coa', state.settings)));
}

/** (d)(viii): an unrelated complex order. */
function meetAuction(
  hybrid: ClassMarket,
  auction: CoaAuction,
  order: ComplexOrder,
  eligible: boolean,
  recordedMs: number | null,
): void {
  const { side, price, firm } = order;
  const reachesStart = reaches(side, price, auction.stop);
  if (side !== auction.order.side) {
    if (reachesStart) conclude(hybrid, auction, { reason: 'opposite_marketable_order', firm }, order); // (1)
    sendToComplexBook(hybrid, order);
  } else if (!eligible || !reachesStart) {
    sendToComplexBook(hybrid, order);
  } else if (reaches(side, auction.order.price, price)) {
    order.place = 'auction'; // (2)
    auction.joined.push(order);
  } else {
    conclude(hybrid, auction, { reason: 'same_side_order', firm }, order); // (3)
    if (order.qty > 0) beginCoa(hybrid, order, recordedMs);
  }
}
