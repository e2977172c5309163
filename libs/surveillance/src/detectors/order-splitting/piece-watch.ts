import { entryOf } from '#base';
import type { Sighting } from '#market';
import { numbersOf } from '#rules';
import { aimSighting } from '../../watches/aim-orders.js';
import type { Step, Watch, WatchedDay } from '../../watches/watched-day.js';

/** An AIM order of one or two contracts, whose group sent another in that series and on that side that day. */
export const PIECE = 'piece';

export class PieceWatch implements Watch {
  private readonly pieces = new Map<string, Sighting[]>();

  constructor(private readonly day: WatchedDay) {}

  stepped({ message, rejected }: Step): void {
    if (message.type !== 'aim' || rejected || message.account === null) return;
    if (message.qty > numbersOf(this.day.settings).splitOrder) return;
    const piece = aimSighting(this.day, PIECE, message, false);
    entryOf(this.pieces, `${message.series} ${message.side} ${piece.group}`, () => []).push(piece);
  }

  atTheClose(): Sighting[] {
    return [...this.pieces.values()].filter(({ length }) => length > 1).flat();
  }
}
