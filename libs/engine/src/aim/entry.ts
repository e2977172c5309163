import {
  betterFor,
  direction,
  opposite,
  reaches,
  type AimMessage,
  type Cents,
  type ClassSettings,
  type RejectReason,
} from '#market';
import { numbersOf, timerRange } from '#rules';
import { newAuction, startAuction } from '../auction/life-cycle.js';
import { randomPeriod } from '../auction/random-period.js';
import { bookOf, customersAt, exchangeBest, nationalBest, quoterCount } from '../book/markets.js';
import { acceptOrder } from '../book/orders.js';
import type { ClassMarket } from '../class-market.js';
import type { SeriesBook } from '../state.js';
import type { AimAuction } from './aim-auction.js';

/** 6.74A(a) and (b)(1)(A)-(C). */
export function enterAim(hybrid: ClassMarket, message: AimMessage): RejectReason | null {
  const { settings } = hybrid.state;
  const { aimIncrement, aimMinMs, aimMaxMs } = settings;
  const { side, price, stopPrice, autoMatchLimit = null, durationMs } = message;
  const book = bookOf(hybrid.state, message.series);
  const ineligible = eligibilityProblem(hybrid, book, message);
  if (ineligible) return ineligible;

  const nationalOffer = nationalBest(book, opposite(side));
  if (nationalOffer === null) return 'no_nbbo';
  if ([stopPrice, price, autoMatchLimit].some((one) => (one ?? 0) % aimIncrement !== 0)) return 'bad_increment';
  const required = requiredStop(message, nationalOffer, settings);
  const stop = stopPrice ?? required;
  if (!reaches(side, required, stop) || !reaches(side, stop, autoMatchLimit ?? stop)) return 'bad_stop_price';
  if (!clearsTheBid(book, message, stop)) {
    hybrid.assume('A1 stop clears the bid');
    return 'bad_stop_price';
  }
  if (durationMs !== null && (durationMs < aimMinMs || durationMs > aimMaxMs)) return 'bad_duration';
  beginAim(hybrid, message, stop);
  return null;
}

/** (b)(1)(B), (C) */
export function beginAim(hybrid: ClassMarket, message: AimMessage, stop: Cents): void {
  const { state } = hybrid;
  const period = randomPeriod(state, message.id, message.durationMs, timerRange('aim', state.settings));
  const auction = auctionFor(hybrid, bookOf(state, message.series), message, stop);
  startAuction(hybrid, auction, period, auction.autoMatch);
}

function eligibilityProblem(hybrid: ClassMarket, book: SeriesBook, message: AimMessage): RejectReason | null {
  const { settings, ids } = hybrid.state;
  const { qty, contraFirm } = message;
  if (ids.has(message.id)) return 'duplicate_id';
  if (book.halted) return 'halted';
  if (!settings.aim) return 'not_eligible'; // (a)(1)
  if (qty < settings.aimMinSize || qty > (settings.aimMaxSize ?? Infinity)) return 'size_out_of_range'; // (a)(1)
  if (book.auction) return 'auction_in_progress'; // (b)
  if (quoterCount(book) < settings.aimMinQuoters) return 'too_few_quoters'; // (a)(4)
  if (contraFirm === null) return null;
  if (message.stopPrice === null) return 'auto_match_needs_principal'; // (b)(1)(A)(ii)
  return hybrid.isAppointed(contraFirm) ? 'solicited_market_maker' : null; // Interpretation .04
}

/** (a)(2), (a)(3): the national offer, less an increment for a small order, or the limit if lower. */
export function requiredStop({ side, qty, price }: AimMessage, nationalOffer: Cents, settings: ClassSettings): Cents {
  const better = qty < numbersOf(settings).largeOrder ? settings.aimIncrement : 0;
  return betterFor(side, nationalOffer - direction(side) * better, price);
}

/** A stop may not trade through the national bid, or ahead of a customer booked at its price. */
function clearsTheBid(book: SeriesBook, { side }: AimMessage, stop: Cents): boolean {
  const nationalBid = nationalBest(book, side);
  if (nationalBid !== null && !reaches(side, stop, nationalBid)) return false;
  return stop >= 1 && customersAt(book, side, stop).length === 0;
}

function auctionFor(hybrid: ClassMarket, book: SeriesBook, message: AimMessage, stop: Cents): AimAuction {
  const contraSide = opposite(message.side);
  return Object.assign(newAuction(hybrid, 'aim', acceptOrder(hybrid, book, message, 'day'), stop), {
    autoMatch: message.stopPrice === null,
    autoMatchLimit: message.autoMatchLimit ?? null,
    lastPriority: message.lastPriority ?? false,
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
