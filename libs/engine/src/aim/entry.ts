import {
  betterFor,
  direction,
  LARGE_ORDER,
  opposite,
  reaches,
  type AimMessage,
  type Cents,
  type RejectReason,
} from '#market';
import { newAuction, startAuction } from '../auction/life-cycle.js';
import { randomPeriod } from '../auction/random-period.js';
import { bookOf, customersAt, exchangeBest, nationalBest, quoterCount } from '../book/markets.js';
import { acceptOrder } from '../book/orders.js';
import type { ClassMarket } from '../class-market.js';
import type { SeriesBook } from '../state.js';
import type { AimAuction } from './aim-auction.js';

/** 6.74A(a) and (b)(1)(A)-(C). */
export function enterAim(hybrid: ClassMarket, message: AimMessage): RejectReason | null {
  const { aimIncrement, aimMinMs, aimMaxMs } = hybrid.state.settings;
  const { side, price, stopPrice, durationMs } = message;
  const book = bookOf(hybrid.state, message.series);
  const ineligible = eligibilityProblem(hybrid, book, message);
  if (ineligible) return ineligible;

  const nationalOffer = nationalBest(book, opposite(side));
  if (nationalOffer === null) return 'no_nbbo';
  if ((stopPrice ?? 0) % aimIncrement !== 0 || (price ?? 0) % aimIncrement !== 0) return 'bad_increment';
  const required = requiredStop(message, nationalOffer, aimIncrement);
  const stop = stopPrice ?? required;
  if (!reaches(side, required, stop) || !isFairStop(book, message, stop)) return 'bad_stop_price';
  if (durationMs !== null && (durationMs < aimMinMs || durationMs > aimMaxMs)) return 'bad_duration';

  const period = randomPeriod(hybrid.state, message.id, durationMs, [aimMinMs, aimMaxMs]);
  const auction = auctionFor(hybrid, book, message, stop);
  startAuction(hybrid, auction, period, auction.autoMatch);
  return null;
}

function eligibilityProblem(hybrid: ClassMarket, book: SeriesBook, message: AimMessage): RejectReason | null {
  const { settings, ids } = hybrid.state;
  const { qty, contraFirm } = message;
  if (ids.has(message.id)) return 'duplicate_id';
  if (!settings.aim) return 'not_eligible'; // (a)(1)
  if (qty < settings.aimMinSize || qty > (settings.aimMaxSize ?? Infinity)) return 'size_out_of_range'; // (a)(1)
  if (book.auction) return 'auction_in_progress'; // (b)
  if (quoterCount(book) < settings.aimMinQuoters) return 'too_few_quoters'; // (a)(4)
  if (contraFirm === null) return null;
  if (message.stopPrice === null) return 'auto_match_needs_principal'; // (b)(1)(A)(ii)
  return hybrid.isAppointed(contraFirm) ? 'solicited_market_maker' : null; // Interpretation .04
}

/** (a)(2), (a)(3): the national offer, less an increment under 50 contracts, or the limit if lower. */
function requiredStop({ side, qty, price }: AimMessage, nationalOffer: Cents, increment: Cents): Cents {
  return betterFor(side, nationalOffer - (qty < LARGE_ORDER ? direction(side) * increment : 0), price);
}

/** A stop may not trade through the national bid, or ahead of a customer booked at its price. */
function isFairStop(book: SeriesBook, { side }: AimMessage, stop: Cents): boolean {
  const nationalBid = nationalBest(book, side);
  if (nationalBid !== null && !reaches(side, stop, nationalBid)) return false;
  return stop >= 1 && customersAt(book, side, stop).length === 0;
}

function auctionFor(hybrid: ClassMarket, book: SeriesBook, message: AimMessage, stop: Cents): AimAuction {
  const contraSide = opposite(message.side);
  return Object.assign(newAuction(hybrid, 'aim', acceptOrder(hybrid, book, message, 'day'), stop), {
    autoMatch: message.stopPrice === null,
    startingOffer: exchangeBest(book, contraSide),
    contra: {
      kind: 'contra',
      party: `contra:${message.id}`,
      firm: message.contraFirm ?? message.firm,
      origin: message.contraOrigin,
      side: contraSide,
      price: stop,
      qty: message.qty,
      time: hybrid.nextTime(),
      solicited: message.contraFirm !== null,
    } as const,
  });
}
