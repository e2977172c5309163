import { MICROS_PER_MS, type AuctionEndedEvent, type Cents, type EndReason, type MechanismName } from '#market';
import { isSeriesBook, nationalBest } from '../book/markets.js';
import { cancelOrder } from '../book/orders.js';
import type { ClassMarket } from '../class-market.js';
import type { Auction, Book, Order } from '../state.js';

/** Why an auction ends, and whose message ended it. */
export interface Ending extends Partial<Pick<AuctionEndedEvent, 'firm' | 'lockedAt' | 'stopOnly'>> {
  readonly reason: EndReason;
}

export const BY_TIMER: Ending = { reason: 'timer' };

export interface Period {
  readonly durationMs: number;
  readonly timerDrawn: boolean;
}

export function fixedPeriod(durationMs: number): Period {
  return { durationMs, timerDrawn: false };
}

/** The part of an auction that every mechanism has, which each adds to. It runs once `startAuction` is called. */
export function newAuction<B extends Book>(
  hybrid: ClassMarket,
  mechanism: MechanismName,
  order: Order<B>,
  stop: Cents,
): Auction<B> {
  return {
    mechanism,
    order,
    version: hybrid.state.version,
    settings: hybrid.state.settings,
    stop,
    worstPrice: stop,
    size: order.qty,
    startedAt: hybrid.state.now,
    startTime: hybrid.nextTime(),
    responses: new Map(),
    responders: new Set(),
    timer: null,
  };
}

export function startAuction(hybrid: ClassMarket, auction: Auction, period: Period, autoMatch: boolean = false): void {
  const { state } = hybrid;
  const { order } = auction;
  const { book } = order;
  order.place = 'auction';
  book.auction = auction;
  state.auctions.set(order.party, auction);
  restartTimer(hybrid, auction, period.durationMs);
  hybrid.emit({
    type: 'auction_started',
    ts: state.now,
    class: state.class,
    series: book.series,
    strategy: book.strategy,
    auction: order.party,
    mechanism: auction.mechanism,
    firm: order.firm,
    side: order.side,
    qty: order.qty,
    orderQty: order.originalQty,
    stop: auction.stop,
    nationalBid: isSeriesBook(book) ? nationalBest(book, 'buy') : null,
    nationalAsk: isSeriesBook(book) ? nationalBest(book, 'sell') : null,
    autoMatch,
    durationMs: period.durationMs,
    timerDrawn: period.timerDrawn,
  });
}

export function restartTimer(hybrid: ClassMarket, auction: Auction, ms: number): void {
  hybrid.clearTimer(auction.timer);
  auction.timer = hybrid.setTimer({ kind: 'auction', due: hybrid.after(ms), auction });
}

/** Ends an auction: announces it, runs the mechanism's allocation, and lets the responses lapse. */
export function endAuction(hybrid: ClassMarket, auction: Auction, ending: Ending, allocate: () => void): void {
  const { state } = hybrid;
  const { order } = auction;
  const { book } = order;
  const firm = ending.firm ?? null;
  hybrid.clearTimer(auction.timer);
  state.auctions.delete(order.party);
  book.auction = null;
  order.place = 'arriving';
  hybrid.touch(book);
  hybrid.emit({
    type: 'auction_ended',
    ts: state.now,
    class: state.class,
    series: book.series,
    auction: order.party,
    reason: ending.reason,
    elapsedMs: (state.now - auction.startedAt) / MICROS_PER_MS,
    firm,
    affiliated: firm === null ? null : hybrid.areAffiliated(firm, order.firm),
    lockedAt: ending.lockedAt ?? null,
    stopOnly: ending.stopOnly ?? null,
    responders: auction.responders.size,
  });
  allocate();
  for (const response of auction.responses.values()) hybrid.announce('lapsed', response, response.qty);
}

/** A halt: only what `allocate` gives trades, and the rest of the auction's orders is cancelled. */
export function haltAuction(
  hybrid: ClassMarket,
  auction: Auction,
  allocate: () => void = (): void => undefined,
  joined: readonly Order[] = [],
): void {
  endAuction(hybrid, auction, { reason: 'halt' }, allocate);
  for (const order of [auction.order, ...joined]) if (order.qty > 0) cancelOrder(hybrid, order, order.qty);
}
