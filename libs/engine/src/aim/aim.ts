import { sumOf } from '#base';
import { improvement, onSide, reaches, type QuoteMessage, type RejectReason, type ResponseMessage } from '#market';
import { BY_TIMER, endAuction, haltAuction, type Ending } from '../auction/life-cycle.js';
import { addResponse, bestResponse, responseProblem } from '../auction/responses.js';
import { endingByQuote, endingByResponse, improvesAResponse, midpointFor } from '../auction/unrelated.js';
import { isMarketable, isMarketableHere, isMarketOrder } from '../book/markets.js';
import type { ClassMarket, Mechanism, QuoteEffect } from '../class-market.js';
import type { SimpleOrder } from '../state.js';
import type { AimAuction } from './aim-auction.js';
import { allocate } from './allocate.js';

/** The Automated Improvement Mechanism, Rule 6.74A, once it is running. */
export const aim: Mechanism<AimAuction> = {
  name: 'aim',
  cancellable: { order: false, response: true }, // (b)(1)(A), (I)
  respond,
  expire,
  halt: haltAuction,
  meetOrder,
  meetQuote,
};

/** (b)(1)(D)-(I), and (b)(2)(D). */
function respond(hybrid: ClassMarket, auction: AimAuction, message: ResponseMessage): RejectReason | null {
  const problem = responseProblem(hybrid, auction, message, auction.settings.aimIncrement);
  if (problem) return problem;
  const firmsOthers = [...auction.responses.values()].filter(
    ({ party, firm, price }) => party !== message.id && firm === message.firm && price === message.price,
  );
  if (sumOf(firmsOthers, ({ qty }) => qty) + message.qty > auction.order.originalQty) return 'response_too_large';

  const ending = endingByResponse(auction, addResponse(hybrid, auction, message));
  if (ending) conclude(hybrid, auction, ending);
  return null;
}

/** (b)(2)(A) */
function expire(hybrid: ClassMarket, auction: AimAuction): void {
  conclude(hybrid, auction, BY_TIMER);
}

/** (b)(2)(B), (C) */
function meetOrder(hybrid: ClassMarket, auction: AimAuction, order: SimpleOrder, proceed: () => void): void {
  const ending = order.side === auction.order.side ? sameSideEnding(auction, order) : oppositeEnding(auction, order);
  if (ending?.stopOnly) hybrid.assume('A3 stop stands in as a response');
  if (ending) conclude(hybrid, auction, ending, order);
  proceed();
}

/** The stop stands in as a response here, or a booked bid could cross it. */
function sameSideEnding(auction: AimAuction, order: SimpleOrder): Ending | null {
  const { side, price, firm } = order;
  const visibly = isMarketOrder(order) || isMarketableHere(order) || reaches(side, price, bestResponse(auction));
  if (!visibly && !reaches(side, price, auction.stop)) return null;
  return { reason: 'same_side_order', firm, stopOnly: !visibly };
}

function oppositeEnding(auction: AimAuction, order: SimpleOrder): Ending | null {
  if (!isMarketableHere(order) && !improvesAResponse(auction, order)) return null;
  return { reason: isMarketable(order) ? 'opposite_marketable_order' : 'opposite_limit_order', firm: order.firm };
}

/** (b)(2)(D), (E). A bid above the stop ends it too, or the Agency Order would trade through that bid. */
function meetQuote(hybrid: ClassMarket, auction: AimAuction, message: QuoteMessage, apply: () => QuoteEffect): void {
  const { side } = auction.order;
  const effect = apply();
  const bid = onSide(effect.rested, side);
  const ending = endingByQuote(auction, message, effect, auction.settings.aimQuoteLockEnds);
  if (ending) conclude(hybrid, auction, ending);
  else if (bid !== null && improvement(side, auction.stop, bid) > 0) {
    hybrid.assume('A4 bid through the stop');
    conclude(hybrid, auction, { reason: 'quote_through_stop', firm: message.firm });
  }
}

/** (b)(3) */
function conclude(
  hybrid: ClassMarket,
  auction: AimAuction,
  ending: Ending,
  unrelated: SimpleOrder | null = null,
): void {
  const sameSide = unrelated?.side === auction.order.side;
  const midpoint = midpointFor(hybrid, auction, unrelated, auction.settings.aimIncrement);
  endAuction(hybrid, auction, ending, () => {
    allocate(hybrid, auction, midpoint, sameSide ? unrelated : null);
  });
}
