import {
  keyOfBust,
  keysOfTrade,
  type Message,
  type RecordedBustMessage,
  type RecordedTradeMessage,
  type TapeEvent,
  type TradeEvent,
} from '#market';
import type { View } from '#tape';
import { compareTrades, type Compared } from './compare.js';

/** Changes whenever the same tape would give other differences, or other findings of the audit. */
export const DIFFERENCES_VERSION = 3;

/** Sets a simulated tape's trades beside the exchange's, as its busts leave them. */
export class TradeComparison implements View {
  private readonly prints: RecordedTradeMessage[] = [];
  private readonly trades: TradeEvent[] = [];
  private readonly busts: RecordedBustMessage[] = [];

  after(message: Message): void {
    if (message.type === 'recorded_trade') this.prints.push(message);
    else if (message.type === 'recorded_bust') this.busts.push(message);
  }

  event(event: TapeEvent): void {
    if (event.type === 'trade' && event.row === undefined) this.trades.push(event as TradeEvent);
  }

  result(): Compared {
    const known = (): string[] => this.prints.flatMap(keysOfTrade);
    const lastBusts = new Map(this.busts.map((bust, place) => [keyOfBust(bust, known), place]));
    const standing = this.prints.flatMap((print) => {
      const last = Math.max(-1, ...keysOfTrade(print).map((key) => lastBusts.get(key) ?? -1));
      const { price, qty } = this.busts[last] ?? print;
      return price === null || qty === null ? [] : { ...print, price, qty };
    });
    return compareTrades(standing, this.trades);
  }
}
