import { quoteParty } from '#engine';
import {
  priceOrNull,
  SIDES,
  type AuctionStartedEvent,
  type EngineEvent,
  type ExchangeTime,
  type Message,
  type TradeEvent,
} from '#market';

/** Writes down what the engine does, as an exchange would keep its own record. */
export class Recorder {
  private readonly lines: string[] = [];
  private readonly running = new Map<string, AuctionStartedEvent>();
  private trades = 0;

  constructor(private readonly time: ExchangeTime) {}

  note(event: EngineEvent, cause: Message | null): void {
    if (event.type === 'trade') this.trade(event, cause);
    else if (event.type === 'auction_started') {
      const isReversed = cause?.type === 'complex' && cause.side !== event.side;
      this.running.set(`${event.class} ${event.auction}`, isReversed ? { ...event, stop: 0 - event.stop } : event);
    }
    if (event.type !== 'auction_ended') return;
    const key = `${event.class} ${event.auction}`;
    const start = this.running.get(key);
    if (!start) return;
    this.running.delete(key);
    this.write(start.ts, {
      type: 'recorded_auction',
      ...(start.series === null ? { class: start.class } : { series: start.series }),
      id: start.auction,
      mechanism: start.mechanism,
      stopPrice: priceOrNull(start.stop),
      nationalBid: priceOrNull(start.nationalBid),
      nationalAsk: priceOrNull(start.nationalAsk),
      endedAt: this.time.format(event.ts),
      reason: event.reason,
      endedBy: event.firm,
      lockedAt: event.lockedAt,
    });
  }

  /** The lines since it was last asked. An auction's comes when it ends, with the time of its start. */
  take(): string[] {
    return this.lines.splice(0);
  }

  private trade(trade: TradeEvent, cause: Message | null): void {
    const { ts, series, price, qty, buy, sell, auction, owner } = trade;
    const quote = cause?.type === 'quote' && auction === null ? quoteParty(cause.firm) : null;
    const aggressor = SIDES.find((side) => trade[side] === quote) ?? owner;
    const tradeId = `T${++this.trades}`;
    this.write(ts, {
      type: 'recorded_trade',
      series,
      tradeId,
      price: priceOrNull(price),
      qty,
      aggressor,
      auction,
      buy,
      sell,
    });
  }

  private write(ts: number, fields: object): void {
    this.lines.push(JSON.stringify({ ts: this.time.format(ts), ...fields }, (_, value: unknown) => value ?? undefined));
  }
}
