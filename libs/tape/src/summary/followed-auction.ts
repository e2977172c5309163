import {
  COUNTERPARTIES,
  improvement,
  type AimMessage,
  type AuctionSummary,
  type Cents,
  type ComplexTradeEvent,
  type TapeEnd,
  type TapeStart,
  type TapeTrade,
} from '#market';

export type Fill = TapeTrade | ComplexTradeEvent;

/** One auction's summary, kept up to date as its fills and its end come. */
export class FollowedAuction {
  readonly summary: AuctionSummary;
  hasEnded = false;
  /** A recorded AIM auction always trades, so until a trade names it, its trades are missing and not nil. */
  lacksTrades: boolean;
  private fills: Fill[] = [];
  /** The national offer at the start (for a sale, the bid). */
  private readonly benchmark: Cents | null;
  private readonly isRecorded: boolean;

  constructor(
    private readonly start: TapeStart,
    order: AimMessage | undefined,
  ) {
    const { side, nationalBid, nationalAsk, stop, mechanism } = start;
    this.isRecorded = start.row !== undefined;
    this.lacksTrades = this.isRecorded && mechanism === 'aim';
    // The pilot measures AIM against the NBBO and nothing else.
    this.benchmark = (side === 'buy' ? nationalAsk : nationalBid) ?? (this.lacksTrades ? null : stop);
    this.summary = {
      auction: start.auction,
      mechanism,
      series: start.series,
      firm: start.firm,
      side,
      qty: start.orderQty,
      stop,
      // A missing bid counts as zero; with no offer the spread is unknown.
      spread: nationalAsk === null ? null : nationalAsk - (nationalBid ?? 0),
      autoMatch: start.autoMatch,
      timerDrawn: start.timerDrawn,
      startedAt: start.ts,
      endedAt: start.ts,
      reason: 'timer',
      endedBy: null,
      affiliated: false,
      lockedAt: null,
      stopOnly: false,
      responders: 0,
      ...this.unfilled(),
      account: order?.account ?? null,
      contraAccount: order?.contraAccount ?? null,
    };
  }

  fill(fill: Fill): void {
    if (this.lacksTrades) {
      this.lacksTrades = false;
      Object.assign(this.summary, this.unfilled());
    }
    if (this.isRecorded) this.fills.push(fill);
    this.count(fill);
  }

  takeBack({ row }: Pick<TapeTrade, 'row'>): void {
    this.fills = this.fills.filter((fill) => (fill as TapeTrade).row !== row);
    Object.assign(this.summary, this.unfilled());
    for (const fill of this.fills) this.count(fill);
  }

  end({ ts, reason, firm, affiliated, lockedAt, stopOnly, responders }: TapeEnd): void {
    const mayBeStopOnly = this.summary.mechanism === 'aim' && reason === 'same_side_order';
    this.hasEnded = true;
    Object.assign(this.summary, {
      endedAt: ts,
      reason,
      endedBy: firm,
      affiliated: affiliated ?? (this.isRecorded && reason !== 'timer' ? null : false),
      lockedAt,
      stopOnly: stopOnly ?? (mayBeStopOnly ? null : false),
      responders,
    } satisfies Partial<AuctionSummary>);
  }

  private unfilled(): Pick<
    AuctionSummary,
    'contracts' | 'improvement' | 'stopImprovement' | 'tradeImprovements' | (typeof COUNTERPARTIES)[number]
  > {
    const { side, stop, series, strategy } = this.start;
    // A record has a complex order's leg trades, and not its net price.
    const isMeasured = side !== null && !this.lacksTrades && !(this.isRecorded && series === null);
    return {
      contracts: this.lacksTrades || (series ?? strategy) === null ? null : 0,
      improvement: isMeasured && this.benchmark !== null ? 0 : null,
      stopImprovement: isMeasured && stop !== null ? 0 : null,
      tradeImprovements: [],
      ...{ initiator: 0, marketMakers: 0, otherMembers: 0, customers: 0, unrelated: 0 },
    };
  }

  private count(fill: Fill): void {
    const { summary, benchmark } = this;
    const { side, stop } = summary;
    const qty = this.sizeOf(fill);
    if (qty === 0 || summary.contracts === null) return;
    const gain = (against: Cents | null): Cents => improvement(side ?? 'buy', fill.price, against ?? 0);
    const kind = COUNTERPARTIES.find((one) => one === fill.counterparty);
    if (kind) summary[kind] += qty;
    summary.contracts += qty;
    if (summary.improvement !== null) summary.improvement += gain(benchmark) * qty;
    if (summary.stopImprovement !== null) summary.stopImprovement += gain(stop) * qty;
    summary.tradeImprovements.push(summary.improvement === null ? null : gain(benchmark));
  }

  /** A strategy's units are counted on its first leg. */
  private sizeOf({ type, series, qty }: Fill): number {
    if (type === 'complex_trade' || this.start.series !== null) return qty;
    const [ratio, leg] = this.start.strategy?.split(' ') ?? [];
    return leg === series ? Math.ceil(qty / Number(ratio)) : 0;
  }
}
