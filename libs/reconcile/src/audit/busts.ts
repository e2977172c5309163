import { CORRECTED, SIDES, type BustEvent, type Doubt, type TapeEvent, type TapeTrade } from '#market';

/** A class-day's broken and corrected trades. They may come days later, so they are known only once the day is read. */
export class Busts {
  /** By a trade's row: what took its place, or `null` if it was broken. */
  private readonly replaced = new Map<string | undefined, TapeTrade | null>();
  private readonly events: BustEvent[] = [];

  event(event: TapeEvent): void {
    if (event.type === 'bust') {
      this.events.push(event);
      this.replaced.set(event.row, null);
    } else if (event.type === 'trade' && event.basis === CORRECTED) this.replaced.set(this.events.at(-1)?.row, event);
  }

  /** The trades as the busts leave them. */
  leave(trades: readonly TapeTrade[]): TapeTrade[] {
    return trades.flatMap((trade) => {
      const other = this.replaced.get(trade.row);
      return other === undefined ? trade : other === null ? [] : this.leave([other]);
    });
  }

  /** A trade elsewhere that was later broken may or may not have taken from an order that stood in this auction's book. */
  doubts(own: readonly TapeTrade[], orders: readonly string[]): Doubt[] {
    const elsewhere = this.events.filter((bust) => !own.some(({ row }) => row === bust.row));
    const order = orders.find((id) => elsewhere.some((bust) => SIDES.some((side) => bust[side] === id)));
    const reason = `Another trade of order ${order} was broken or corrected, so how much of it stood is not known.`;
    return order === undefined ? [] : [{ kind: 'book', reason }];
  }

  countAmong(trades: readonly TapeTrade[]): number {
    return trades.filter(({ row }) => this.replaced.has(row)).length;
  }
}
