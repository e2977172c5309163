import { CORRECTED, type BustEvent, type TapeEvent, type TapeTrade } from '#market';

/** A class-day's broken and corrected trades. They may come days later, so they are known only once the day is read. */
export class Busts {
  /** By a trade's row: what took its place, or `null` if it was broken. */
  private readonly replaced = new Map<string | undefined, TapeTrade | null>();
  private last: BustEvent | undefined;

  event(event: TapeEvent): void {
    if (event.type === 'bust') {
      this.last = event;
      this.replaced.set(event.row, null);
    } else if (event.type === 'trade' && event.basis === CORRECTED) this.replaced.set(this.last?.row, event);
  }

  /** The trades as the busts leave them. */
  leave(trades: readonly TapeTrade[]): TapeTrade[] {
    return trades.flatMap((trade) => {
      const other = this.replaced.get(trade.row);
      return other === undefined ? trade : other === null ? [] : this.leave([other]);
    });
  }

  countAmong(trades: readonly TapeTrade[]): number {
    return trades.filter(({ row }) => this.replaced.has(row)).length;
  }
}
