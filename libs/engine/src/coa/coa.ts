import { SIDES, type RejectReason, type ResponseMessage } from '#market';
import { BY_TIMER, endAuction, haltAuction, type Ending } from '../auction/life-cycle.js';
import { addResponse } from '../auction/responses.js';
import { restingAtTop } from '../book/levels.js';
import { sendToComplexBook } from '../complex/complex-book.js';
import { netIncrement } from '../complex/strategy.js';
import type { ClassMarket, Mechanism } from '../class-market.js';
import type { ComplexOrder } from '../state.js';
import { allocateOrder } from './allocate.js';
import type { CoaAuction } from './coa-auction.js';

/** The Complex Order RFR Auction, Rule 6.53C(d), once it is running. */
export const coa: Mechanism<CoaAuction> = {
  name: 'coa',
  cancellable: { order: true, response: true }, // (d)(vii)
  respond,
  expire,
  halt,
};

/** (d)(iii). The RFR does not show the side, so a response on the order's own side is accepted, and lapses. */
function respond(hybrid: ClassMarket, auction: CoaAuction, message: ResponseMessage): RejectReason | null {
  const { firm, side, origin } = message;
  const { book } = auction.order;
  const isAtTop = (): boolean => SIDES.some((of) => restingAtTop(book, of).some((order) => order.firm === firm));
  if (!hybrid.isAppointed(firm) && !isAtTop()) return 'not_eligible_responder';
  if (message.price % netIncrement(hybrid.state.class, auction.settings, book) !== 0) return 'bad_increment';
  addResponse(hybrid, auction, message, { origin, represents: null, side: side ?? undefined });
  return null;
}

function expire(hybrid: ClassMarket, auction: CoaAuction): void {
  conclude(hybrid, auction, BY_TIMER, null);
}

function halt(hybrid: ClassMarket, auction: CoaAuction): void {
  haltAuction(hybrid, auction, undefined, auction.joined);
}

/**
 * (d)(iv)-(vi): the auction's orders fill in time order, and their balances go to the complex book.
 * The order that ended it takes part on its own side, and what is left of it is the caller's to place.
 */
export function conclude(
  hybrid: ClassMarket,
  auction: CoaAuction,
  ending: Ending,
  unrelated: ComplexOrder | null,
): void {
  const orders = [auction.order, ...auction.joined];
  const sameSide = unrelated?.side === auction.order.side;
  if (sameSide) auction.worstPrice = unrelated.price;
  endAuction(hybrid, auction, ending, () => {
    for (const order of sameSide ? [...orders, unrelated] : orders) {
      allocateOrder(hybrid, auction, order, sameSide ? null : unrelated);
    }
  });
  for (const order of orders) sendToComplexBook(hybrid, order);
}
