import {
  emptyTotals,
  improvement,
  LARGE_ORDER,
  type AuctionEndedEvent,
  type AuctionStartedEvent,
  type AuctionSummary,
  type Cents,
  type ComplexTradeEvent,
  type DayTotals,
  type EngineEvent,
  type Message,
  type RejectedEvent,
  type TradeEvent,
} from '#market';

interface Followed {
  readonly summary: AuctionSummary;
  /** The national offer at the start (for a sale, the bid). */
  readonly benchmark: Cents | null;
}

/** Folds one class-day's messages and events into its totals and one summary for each auction. */
export class DaySummary {
  readonly totals: DayTotals = emptyTotals();
  private readonly followed = new Map<string, Followed>();
  private readonly ended: AuctionSummary[] = [];
  private justStarted: AuctionSummary | null = null;

  /** In the order that they started. */
  get auctions(): AuctionSummary[] {
    return [...this.followed.values()].map(({ summary }) => summary);
  }

  /** Those that have ended since it was last asked. */
  takeEnded(): AuctionSummary[] {
    return this.ended.splice(0);
  }

  /** Call it once the engine has taken the message. */
  countMessage(message: Message): void {
    const { type } = message;
    const { totals } = this;
    totals.messages += 1;
    if (type !== 'class' && type !== 'firm') totals.marketMessages += 1;
    if (type === 'recorded_trade') totals.recordedTrades += 1;
    if (type === 'response' && !this.followed.has(message.auction)) totals.orphanResponses += 1;
    if (type === 'aim' && this.justStarted) {
      this.justStarted.account = message.account;
      this.justStarted.contraAccount = message.contraAccount;
    }
    this.justStarted = null;
  }

  add(event: EngineEvent): void {
    const { totals } = this;
    totals.events += 1;
    if (event.type === 'trade') this.addTrade(event);
    else if (event.type === 'complex_trade') this.addAuctionTrade(event);
    else if (event.type === 'accepted') totals[isSmall(event.qty) ? 'smallOrders' : 'largeOrders'] += 1;
    else if (event.type === 'rejected') this.addReject(event);
    else if (event.type === 'auction_started') this.start(event);
    else if (event.type === 'auction_ended') this.end(event);
  }

  private addReject({ reason, message }: RejectedEvent): void {
    const { totals } = this;
    totals.rejects[reason] = (totals.rejects[reason] ?? 0) + 1;
    if (message === 'aim') totals.rejectedAimOrders += 1;
  }

  private addTrade(trade: TradeEvent): void {
    const { totals } = this;
    const { qty, owner, buyOrderQty, sellOrderQty } = trade;
    totals.trades += 1;
    totals.contracts += qty;
    if (owner !== null && isSmall(owner === 'buy' ? buyOrderQty : sellOrderQty)) {
      totals.smallTrades += 1;
      totals.smallContracts += qty;
    }
    if (isSmall(buyOrderQty) || isSmall(sellOrderQty)) {
      totals.eitherSmallTrades += 1;
      totals.eitherSmallContracts += qty;
    }
    this.addAuctionTrade(trade);
  }

  private addAuctionTrade({ auction, counterparty, price, qty }: TradeEvent | ComplexTradeEvent): void {
    const followed = auction === null ? undefined : this.followed.get(auction);
    if (!followed || counterparty === null) return;
    const { summary, benchmark } = followed;
    const perContract = improvement(summary.side, price, benchmark ?? summary.stop);
    if (counterparty !== 'legs') summary[counterparty] += qty;
    summary.contracts += qty;
    summary.improvement += perContract * qty;
    summary.stopImprovement += improvement(summary.side, price, summary.stop) * qty;
    summary.tradeImprovements.push(perContract);
  }

  private start(event: AuctionStartedEvent): void {
    const { auction, side, nationalBid, nationalAsk } = event;
    const summary: AuctionSummary = {
      auction,
      mechanism: event.mechanism,
      series: event.series,
      firm: event.firm,
      side,
      qty: event.orderQty,
      stop: event.stop,
      // A missing bid counts as zero; with no offer the spread is unknown.
      spread: nationalAsk === null ? null : nationalAsk - (nationalBid ?? 0),
      autoMatch: event.autoMatch,
      timerDrawn: event.timerDrawn,
      startedAt: event.ts,
      endedAt: event.ts,
      reason: 'timer',
      endedBy: null,
      affiliated: false,
      lockedAt: null,
      stopOnly: false,
      responders: 0,
      contracts: 0,
      improvement: 0,
      stopImprovement: 0,
      tradeImprovements: [],
      initiator: 0,
      marketMakers: 0,
      otherMembers: 0,
      customers: 0,
      unrelated: 0,
      account: null,
      contraAccount: null,
    };
    this.justStarted = summary;
    this.totals.auctions += 1;
    this.followed.set(auction, { summary, benchmark: side === 'buy' ? nationalAsk : nationalBid });
  }

  private end(event: AuctionEndedEvent): void {
    const summary = this.followed.get(event.auction)?.summary;
    if (!summary) return;
    this.ended.push(summary);
    summary.endedAt = event.ts;
    summary.reason = event.reason;
    summary.endedBy = event.firm;
    summary.affiliated = event.affiliated ?? false;
    summary.lockedAt = event.lockedAt;
    summary.stopOnly = event.stopOnly ?? false;
    summary.responders = event.responders;
  }
}

function isSmall(orderQty: number | null): boolean {
  return orderQty !== null && orderQty < LARGE_ORDER;
}
