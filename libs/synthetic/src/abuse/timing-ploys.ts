import {
  direction,
  opposite,
  parseSeries,
  SIDES,
  type AuctionStartedEvent,
  type MechanismName,
  type Side,
} from '#market';
import type { Cast } from '../actors/cast.js';
import {
  affiliateOf,
  AFFILIATED_BROKERS,
  areAffiliated,
  MARKET_MAKERS,
  onTick,
  UNAFFILIATED_BROKERS,
  type ListedSeries,
} from '../listings.js';
import { dollars, type Draft } from '../simulation.js';
import type { MakePloy, Ploy, Tally } from './scheme.js';

/* The four patterns that lie in when a group acts. Each picks its firm, its auction and its manner from the seed. */

type Ender = (auction: AuctionStartedEvent, series: ListedSeries | undefined) => Draft | null;

/** Sends `ender` into an auction at a random moment of its first 80%, and counts it if it is what ends the auction. */
function game(
  { simulation, seriesBySymbol }: Cast,
  tally: Tally,
  auction: AuctionStartedEvent,
  firm: string,
  ender: Ender,
): void {
  tally.expect((event) => event.type === 'auction_ended' && event.auction === auction.auction && event.firm === firm);
  simulation.plan(60, Math.min(auction.durationMs, 3000) * 0.8, () =>
    simulation.auctionIn(auction.series ?? auction.strategy ?? '') === auction
      ? ender(auction, seriesBySymbol.get(auction.series ?? ''))
      : null,
  );
}

/** Either always one contract, which is the cheap way, or in ordinary sizes, which hides among the firm's other orders. */
function byOrder(cast: Cast, firm: string): { readonly ender: Ender; readonly words: string } {
  const { dice } = cast.simulation;
  const size = dice.chance(0.5) ? { qty: 1 } : {};
  const ender: Ender = (auction, series) => {
    if (!series) return { ...cast.spreaders.orderAgainst(auction, firm), ...size };
    const side = auction.mechanism === 'hal' ? auction.side : dice.pick(SIDES);
    return { ...cast.brokers.order(series, side, null, firm), ...size };
  };
  return { ender, words: 'qty' in size ? 'one-lot orders' : 'orders of ordinary size' };
}

function byResponse({ simulation }: Cast, firm: string): Ender {
  return ({ auction, side }, series) => {
    const price = series && simulation.view(series, side).near;
    return price
      ? {
          type: 'response',
          series: series.symbol,
          id: simulation.newId('R'),
          auction,
          firm,
          price: dollars(price),
          qty: 1,
        }
      : null;
  };
}

/** One that is appointed in the busiest class, and so has chances enough. */
function busyMaker({ seriesBySymbol, simulation }: Cast, among: readonly string[] = MARKET_MAKERS): string | null {
  const [busiest] = seriesBySymbol.values();
  const makers = busiest?.listing.makers.filter((firm) => among.includes(firm)) ?? [];
  return makers.length > 0 ? simulation.dice.pick(makers) : null;
}

function isMakerIn({ seriesBySymbol }: Cast, firm: string, { series }: AuctionStartedEvent): boolean {
  return seriesBySymbol.get(series ?? '')?.listing.makers.includes(firm) ?? false;
}

export const earlyTermination: MakePloy = (cast, tally) => {
  const { dice } = cast.simulation;
  const maker = dice.chance(0.15) ? busyMaker(cast) : null;
  const firm = maker ?? cast.brokers.anyFirm();
  const mechanism = maker === null ? dice.pick<MechanismName>(['aim', 'aim', 'sal', 'hal', 'coa']) : 'aim';
  const { ender, words } =
    maker === null ? byOrder(cast, firm) : { ender: byResponse(cast, firm), words: 'one-lot responses at the quote' };
  return {
    firm,
    how: `${words} in ${mechanism.toUpperCase()}`,
    onAuction: (auction): void => {
      const suits = maker === null || (auction.qty >= 5 && isMakerIn(cast, firm, auction));
      if (auction.mechanism === mechanism && suits && !areAffiliated(auction.firm, firm))
        game(cast, tally, auction, firm, ender);
    },
  };
};

/** The firm starts more auctions if its own flow gives too few to game. */
function moreAuctions(cast: Cast, tally: Tally, firm: string): Ploy['onChance'] {
  return (series) => {
    if (tally.behind > 1 || cast.simulation.dice.chance(0.02))
      cast.simulation.plan(150, 200, () => cast.initiators.agencyOrder(series, { firm }));
  };
}

export const selfTermination: MakePloy = (cast, tally) => {
  const maker = cast.simulation.dice.chance(0.25) ? busyMaker(cast, AFFILIATED_BROKERS.map(affiliateOf)) : null;
  const firm = maker === null ? cast.brokers.anyFirm() : affiliateOf(maker);
  const { ender, words } =
    maker === null
      ? byOrder(cast, firm)
      : { ender: byResponse(cast, maker), words: "an affiliate's responses at the quote" };
  return {
    firm,
    how: `${words} in AIM`,
    onChance: moreAuctions(cast, tally, firm),
    onAuction: (auction): void => {
      const suits = maker === null || isMakerIn(cast, maker, auction);
      if (auction.mechanism === 'aim' && auction.firm === firm && suits)
        game(cast, tally, auction, maker ?? firm, ender);
    },
  };
};

export const quoteManipulation: MakePloy = (cast, tally) => {
  const { dice } = cast.simulation;
  const widener = dice.chance(0.35) ? busyMaker(cast, AFFILIATED_BROKERS.map(affiliateOf)) : null;
  if (widener !== null) return widening(cast, tally, widener);
  const firm = busyMaker(cast) ?? '';
  const mechanism = dice.pick<MechanismName>(['aim', 'aim', 'sal']);
  return {
    firm,
    how: `locks in ${mechanism.toUpperCase()}`,
    onAuction: (auction): void => {
      if (auction.mechanism !== mechanism || !isMakerIn(cast, firm, auction)) return;
      game(cast, tally, auction, firm, (_, series) => (series ? cast.quoters.lock(series, firm) : null));
    },
  };
};

/** The market maker is alone at the best price, steps away as its affiliate's order goes in, and comes back. */
function widening({ simulation, quoters, initiators }: Cast, tally: Tally, firm: string): Ploy {
  const onChance = (series: ListedSeries): void => {
    const side = simulation.dice.pick(SIDES);
    const { nationalNear: near, nationalFar: far } = simulation.view(series, side);
    const inside = onTick(series, (far ?? 0) - direction(side), side === 'buy' ? -1 : 1);
    if (
      near === null ||
      far === null ||
      direction(side) * (inside - near) <= 0 ||
      !series.listing.makers.includes(firm)
    )
      return;
    const quoteAt = (price: number): Draft =>
      quoters.pushedTo(series, firm, opposite(side), price, near - direction(side) * 10);
    let id: string | undefined;
    tally.expect((event) => event.type === 'auction_started' && event.auction === id, 12_000);
    simulation.plan(150, 200, () => quoteAt(inside));
    simulation.plan(3000, 8000, () => {
      if (simulation.view(series, side).nationalFar !== inside) return null;
      simulation.plan(200, 2000, () => {
        const draft = initiators.agencyOrder(series, { firm: affiliateOf(firm), side });
        id = draft?.id;
        return draft;
      });
      simulation.plan(7000, 10_000, () => quoteAt(inside));
      return quoteAt(far);
    });
  };
  return { firm, how: "widening before its affiliate's AIM orders", onChance };
}

export const informationLeakage: MakePloy = (cast, tally) => {
  const { simulation, seriesBySymbol, brokers } = cast;
  const { dice } = simulation;
  const firm = brokers.anyFirm(UNAFFILIATED_BROKERS);
  const mechanism = dice.pick<MechanismName>(['sal', 'hal', 'hal', 'coa']);
  /** A leg of a strategy; otherwise the same bet in another series. */
  const follow = ({ series, strategy, side }: AuctionStartedEvent): [ListedSeries | undefined, Side] => {
    const own = seriesBySymbol.get(series ?? strategy?.split(' ')[1] ?? '');
    const others = own?.listing.series.filter((other) => other !== own && other.openedOn === own.openedOn) ?? [];
    if (series === null || others.length === 0) return [series === null ? own : undefined, side];
    const other = dice.pick(others);
    return [other, other.right === parseSeries(series).right ? side : opposite(side)];
  };
  const onAuction = (auction: AuctionStartedEvent): void => {
    const [series, side] = auction.mechanism === mechanism && auction.firm !== firm ? follow(auction) : [];
    if (!series || !side) return;
    let id: unknown;
    tally.expect((event) => event.type === 'accepted' && event.id === id);
    simulation.plan(60, Math.min(auction.durationMs, 3000) * 0.8, () => {
      const draft =
        simulation.auctionIn(auction.series ?? auction.strategy ?? '') === auction
          ? brokers.taking(series, side, firm)
          : null;
      id = draft?.id;
      return draft;
    });
  };
  return { firm, how: `following ${mechanism.toUpperCase()} orders`, onAuction };
};
