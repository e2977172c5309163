import { direction, opposite, type Cents, type Side } from '#market';
import { bestLevel } from '../book/levels.js';
import { exchangeBest } from '../book/markets.js';
import type { Level, StrategyBook } from '../state.js';

/** What the legs' own books offer to someone trading the strategy. */
export interface LegsMarket {
  readonly price: Cents;
  readonly units: number;
  /** The level that each leg would trade with. */
  readonly levels: readonly Level[];
}

/** The side that an order on `side` of the strategy takes in one leg. */
export function sideInLeg(side: Side, leg: { readonly side: Side }): Side {
  return side === 'buy' ? leg.side : opposite(leg.side);
}

/**
 * The net of the legs' Exchange prices for an order on `side`. Away prices play no part (6.53C(c)(ii)),
 * and there is none while a leg is halted or, as assumed (C2), in an auction.
 */
export function legsPrice({ legs }: StrategyBook, side: Side): Cents | null {
  let net = 0;
  for (const leg of legs) {
    const price = exchangeBest(leg.book, opposite(sideInLeg(side, leg)));
    if (price === null || leg.book.auction || leg.book.halted) return null;
    net += direction(leg.side) * leg.ratio * price;
  }
  return net;
}

/** That price, for as many whole units as every leg can fill there. */
export function legsMarket(strategy: StrategyBook, side: Side): LegsMarket | null {
  const price = legsPrice(strategy, side);
  if (price === null) return null;
  let units = Infinity;
  const levels = strategy.legs.map((leg) => {
    const level = bestLevel(leg.book, opposite(sideInLeg(side, leg))) as Level;
    units = Math.min(units, Math.floor(level.size / leg.ratio));
    return level;
  });
  return units > 0 ? { price, units, levels } : null;
}
