import { invariant } from '#market';
import type { Hybrid } from '../hybrid.js';
import type { Interest, Order, Quote } from '../state.js';
import { removeFromLevel } from './levels.js';

/** Takes size off any interest, and takes the interest away when none is left. */
export function reduce(hybrid: Hybrid, interest: Interest, qty: number): void {
  invariant(qty > 0 && qty <= interest.qty, 'nothing is reduced by more than it has left');
  interest.qty -= qty;
  if (interest.kind === 'quote') {
    if (interest.qty === 0 && interest.resting) withdrawQuote(interest);
    hybrid.touch(interest.book);
  } else if (interest.kind === 'order') {
    if (interest.qty === 0) retire(hybrid, interest);
    if (interest.place === 'book') hybrid.touch(interest.book);
  } else if (interest.kind === 'response' && interest.qty === 0) {
    interest.auction.responses.delete(interest.party);
  }
}

/** A fill of a response also reduces the order that it represents. */
export function consume(hybrid: Hybrid, interest: Interest, qty: number): void {
  reduce(hybrid, interest, qty);
  if (interest.kind === 'response' && interest.represents) reduce(hybrid, interest.represents, qty);
}

export function withdrawQuote(quote: Quote): void {
  removeFromLevel(quote);
  const sides = quote.book.quotes.get(quote.firm);
  if (sides) sides[quote.side] = null;
}

function retire(hybrid: Hybrid, order: Order): void {
  if (order.place === 'book') removeFromLevel(order);
  hybrid.state.orders.delete(order.party);
}
