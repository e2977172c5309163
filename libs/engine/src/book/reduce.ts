import { invariant } from '#base';
import type { ClassMarket } from '../class-market.js';
import type { Interest } from '../state.js';
import { removeFromLevel } from './levels.js';
import { shrink } from './queue.js';

/** Takes size off any interest, and takes the interest away when none is left. */
export function reduce(hybrid: ClassMarket, interest: Interest, qty: number): void {
  invariant(qty > 0 && qty <= interest.qty, 'nothing is reduced by more than it has left');
  const isSpent = (interest.qty -= qty) === 0;
  if (interest.kind === 'contra') return;
  if (interest.kind === 'response') {
    if (isSpent) interest.auction.responses.delete(interest.party);
    return;
  }
  if (interest.level) {
    shrink(interest.level, interest, qty);
    if (isSpent) removeFromLevel(interest);
    hybrid.touch(interest.book);
  }
  // The part of an order that HAL still holds is no longer what its id names.
  if (isSpent && interest.kind === 'order' && hybrid.state.ids.get(interest.party) === interest)
    hybrid.state.ids.set(interest.party, null);
}

/** A fill of a response also reduces the order that it represents. */
export function consume(hybrid: ClassMarket, interest: Interest, qty: number): void {
  reduce(hybrid, interest, qty);
  if (interest.kind === 'response' && interest.represents) reduce(hybrid, interest.represents, qty);
}
