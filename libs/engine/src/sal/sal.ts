import { opposite, reaches, type QuoteMessage, type RejectReason, type ResponseMessage } from '#market';
import { BY_TIMER, endAuction, haltAuction, type Ending } from '../auction/life-cycle.js';
import { addResponse, bestResponse, responseProblem } from '../auction/responses.js';
import { endingByQuote, endingByResponse, improvesAResponse, midpointFor } from '../auction/unrelated.js';
import { isMarketable } from '../book/markets.js';
import { finishOrder } from '../book/orders.js';
import { applyQuote, priceOn, sizeOn } from '../book/quotes.js';
import type { ClassMarket, Mechanism, QuoteEffect } from '../class-market.js';
import type { SimpleOrder } from '../state.js';
import { allocateAgencyOrder } from './allocate.js';
import { takeArrival } from './entry.js';
import { SAL_INCREMENT, type SalAuction } from './sal-auction.js';

/** The Simple Auction Liaison, Rule 6.13A. */
export const sal: Mechanism<SalAuction> = {
  name: 'sal',
  cancellable: { order: false, response: true }, // (b)(iv)
  takeArrival,
  respond,
  expire,
  halt: haltAuction,
  meetOrder,
  meetQuote,
};

/** (b)(i)-(v), and (d)(v). */
function respond(hybrid: ClassMarket, auction: SalAuction, message: ResponseMessage): RejectReason | null {
  const problem = responseProblem(hybrid, auction, message, SAL_INCREMENT);
  if (problem) return problem;
  const ending = endingByResponse(auction, addResponse(hybrid, auction, message));
  if (ending) conclude(hybrid, auction, ending);
  return null;
}

function expire(hybrid: ClassMarket, auction: SalAuction): void {
  conclude(hybrid, auction, BY_TIMER);
}

/** (d)(i)-(iii); and (d)(v), where it is the bid that comes to meet the response. */
function meetOrder(hybrid: ClassMarket, auction: SalAuction, order: SimpleOrder, proceed: () => void): void {
  const { firm, side, price } = order;
  const sameSide = side === auction.order.side;
  if (isMarketable(order)) {
    conclude(hybrid, auction, { reason: sameSide ? 'same_side_order' : 'opposite_marketable_order', firm }, order);
  } else if (!sameSide && improvesAResponse(auction, order)) {
    conclude(hybrid, auction, { reason: 'opposite_limit_order', firm }, order);
  }
  proceed();
  const isRunning = order.book.auction === auction;
  if (isRunning && sameSide && order.place === 'book' && reaches(side, price, bestResponse(auction))) {
    conclude(hybrid, auction, { reason: 'response_matches_quote', firm });
  }
}

/** (b), and (d)(iv), (v). */
function meetQuote(hybrid: ClassMarket, auction: SalAuction, message: QuoteMessage, apply: () => QuoteEffect): void {
  auction.heldQuotes.delete(message.firm);
  if (weakensTheStop(auction, message)) {
    hybrid.assume('S2 stopped quote is held');
    auction.heldQuotes.set(message.firm, { ...message });
    return;
  }
  const ending = endingByQuote(auction, message, apply(), true);
  if (ending) conclude(hybrid, auction, ending);
}

/** A stopped quote may not move to an inferior price or size. */
function weakensTheStop({ order, stoppedFirms }: SalAuction, message: QuoteMessage): boolean {
  const side = opposite(order.side);
  const offer = order.book.quotes.get(message.firm)?.[side];
  if (!offer?.level || !stoppedFirms.includes(message.firm)) return false;
  return !reaches(order.side, offer.price, priceOn(side, message)) || sizeOn(side, message) < offer.qty;
}

function conclude(
  hybrid: ClassMarket,
  auction: SalAuction,
  ending: Ending,
  unrelated: SimpleOrder | null = null,
): void {
  const { order } = auction;
  const midpoint = midpointFor(hybrid, auction, unrelated, SAL_INCREMENT);
  endAuction(hybrid, auction, ending, () => {
    allocateAgencyOrder(hybrid, auction, midpoint);
  });
  finishOrder(hybrid, order);
  for (const quote of auction.heldQuotes.values()) applyQuote(hybrid, order.book, quote);
}
