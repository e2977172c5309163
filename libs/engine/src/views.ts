import { opposite, SIDES, type Cents, type Origin, type Side } from '#market';
import { restingAtTop } from './book/levels.js';
import { exchangeBest, nationalBest } from './book/markets.js';
import { restingIn } from './book/queue.js';
import type { ClassState } from './state.js';

/* What can be seen of a class from outside. Looking changes nothing. A class with no message yet today has no state. */

export interface Market {
  readonly bid: Cents | null;
  readonly ask: Cents | null;
  readonly nationalBid: Cents | null;
  readonly nationalAsk: Cents | null;
}

export interface Resting {
  readonly party: string;
  readonly firm: string;
  readonly origin: Origin;
  readonly price: Cents;
  readonly qty: number;
}

/** Best price first, and by time within a price. */
export type Depth = Readonly<Record<Side, readonly Resting[]>>;

const NO_MARKET: Market = { bid: null, ask: null, nationalBid: null, nationalAsk: null };

export function marketIn(state: ClassState | undefined, series: string): Market {
  const book = state?.books.get(series);
  if (!book) return NO_MARKET;
  return {
    bid: exchangeBest(book, 'buy'),
    ask: exchangeBest(book, 'sell'),
    nationalBid: nationalBest(book, 'buy'),
    nationalAsk: nationalBest(book, 'sell'),
  };
}

export function depthIn(state: ClassState | undefined, instrument: string): Depth {
  const book = state?.books.get(instrument) ?? state?.strategies.get(instrument);
  const restingOn = (side: Side): Resting[] =>
    (book?.levels[side].toReversed() ?? []).flatMap((level) =>
      restingIn(level).map(({ party, firm, origin, price, qty }) => ({ party, firm, origin, price, qty })),
    );
  return { buy: restingOn('buy'), sell: restingOn('sell') };
}

/** 6.13A(b), 6.14(b): orders at the top of the other side. 6.53C(d)(iii): of either side. */
export function firmsAtTop(state: ClassState | undefined, auctionId: string): string[] {
  const order = state?.auctions.get(auctionId)?.order;
  if (!order) return [];
  const sides = order.book.strategy === null ? [opposite(order.side)] : SIDES;
  const resting = sides.flatMap((side) => restingAtTop(order.book, side));
  return [...new Set(resting.filter(({ kind }) => kind === 'order').map(({ firm }) => firm))];
}
