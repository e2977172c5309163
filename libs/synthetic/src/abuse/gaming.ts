import { opposite, SIDES, type AuctionStartedEvent, type Side } from '#market';
import type { Cast } from '../actors/cast.js';
import type { ListedSeries } from '../listings.js';
import { AT_ONCE, dollars, type Action, type Draft, type Step, type Wait } from '../simulation.js';
import type { Ploy, Tally } from './scheme.js';

/* The moves that several ploys share. */

export type Ender = (auction: AuctionStartedEvent, series: ListedSeries | undefined) => Draft | null;

/** How one firm ends auctions. */
export interface Manner {
  readonly firm: string;
  readonly ender: Ender;
  readonly words: string;
}

/** The first 80% of the time for which an auction can be counted on to run. */
export function earlyIn(durationMs: number): Wait {
  return [60, Math.min(durationMs, 3000) * 0.8];
}

export function isRunning({ simulation }: Cast, auction: AuctionStartedEvent): boolean {
  return simulation.auctionIn(auction.series ?? auction.strategy ?? '') === auction;
}

/** Sends the ender into an auction, and counts it if it is what ends the auction. */
export function game(
  cast: Cast,
  tally: Tally,
  auction: AuctionStartedEvent,
  { firm, ender }: Omit<Manner, 'words'>,
  wait: Wait = earlyIn(auction.durationMs),
): void {
  tally.expect((event) => event.type === 'auction_ended' && event.auction === auction.auction && event.firm === firm);
  cast.simulation.plan(...wait, () =>
    isRunning(cast, auction) ? ender(auction, cast.seriesBySymbol.get(auction.series ?? '')) : null,
  );
}

/** Either always one contract, which is the cheap way, or in ordinary sizes, which hides among the firm's other orders. */
export function byOrder(cast: Cast, firm: string): Manner & { marketOrder(series: ListedSeries): Draft } {
  const { dice } = cast.simulation;
  const size = dice.chance(0.5) ? { qty: 1 } : {};
  const marketOrder = (series: ListedSeries, side: Side = dice.pick(SIDES)): Draft => ({
    ...cast.brokers.order(series, side, null, firm),
    ...size,
  });
  const ender: Ender = (auction, series) => {
    if (!series) return { ...cast.spreaders.orderAgainst(auction, firm), ...size };
    return marketOrder(series, auction.mechanism === 'hal' ? auction.side : undefined);
  };
  return { firm, ender, marketOrder, words: 'qty' in size ? 'one-lot orders' : 'orders of ordinary size' };
}

export function byResponse({ simulation }: Cast, firm: string): Manner {
  const ender: Ender = ({ auction, side }, series) => {
    const price = series && simulation.view(series, side).near;
    if (!price) return null;
    const id = simulation.newId('R');
    return { type: 'response', series: series.symbol, id, auction, firm, price: dollars(price), qty: 1 };
  };
  return { firm, ender, words: 'one-lot responses at the quote' };
}

export function isMakerIn({ seriesBySymbol }: Cast, firm: string, { series }: AuctionStartedEvent): boolean {
  return seriesBySymbol.get(series ?? '')?.listing.makers.includes(firm) ?? false;
}

/** The firm starts more auctions if its own flow gives too few to game. */
export function moreAuctions({ simulation, initiators }: Cast, tally: Tally, firm: string): Ploy['onChance'] {
  return (series) => {
    if (tally.behind > 1 || simulation.dice.chance(0.04))
      simulation.plan(...AT_ONCE, () => initiators.agencyOrder(series, { firm }));
  };
}

/** Longer than the SAL or HAL auction that a decoy may start, which the next would otherwise end. */
export const BETWEEN_DECOYS: Wait = [2100, 3000];

/** Two to four orders like the one that matters, so that the seconds before it look no quieter. */
export function decoys({ simulation }: Cast, order: Action, gap: Wait = BETWEEN_DECOYS): Step[] {
  return Array.from({ length: simulation.dice.between(2, 4) }, (_, at) => [at === 0 ? AT_ONCE : gap, order]);
}

export interface Bet {
  readonly series: ListedSeries;
  readonly side: Side;
}

/** The same view of the underlying, in another series of the class that has opened. */
export function sameBetElsewhere({ simulation }: Cast, { series: own, side }: Bet): Bet | null {
  const others = own.listing.series.filter((other) => other !== own && other.openedOn === own.openedOn);
  if (others.length === 0) return null;
  const series = simulation.dice.pick(others);
  return { series, side: series.right === own.right ? side : opposite(side) };
}
