import { SIDES, type MechanismName } from '#market';
import type { Cast } from '../../actors/cast.js';
import { told, widening } from '../../actors/routines.js';
import { affiliateOf, AFFILIATED_BROKERS } from '../../listings.js';
import type { Draft, Wait } from '../../simulation.js';
import { game, isMakerIn, type Ender } from '../gaming.js';
import type { MakePloy, Ploy, Tally } from '../scheme.js';

/* Quotes that end an auction or worsen its stop. An instance is one auction. */

interface Pace {
  /** From the widening to the auction. */
  readonly lead: Wait;
  readonly movesBack: number;
  readonly betweenMoves: Wait;
}

const BRISK: Pace = { lead: [200, 2000], movesBack: 1, betweenMoves: [6000, 9000] };
const SLOW: Pace = { lead: [5000, 60_000], movesBack: 3, betweenMoves: [15_000, 45_000] };

/** The market maker steps away from the best price, the initiator's order goes in, and the market maker comes back. */
function widenFor(cast: Cast, tally: Tally, maker: string, initiator: string, pace: Pace): Ploy['onChance'] {
  const { simulation, initiators } = cast;
  return (series) => {
    const side = simulation.dice.pick(SIDES);
    const steps = widening(cast, series, maker, side);
    if (!steps) return;
    let id: unknown;
    const order = (): Draft | null =>
      steps.isWide() ? told(initiators.agencyOrder(series, { firm: initiator, side }), (sent) => (id = sent)) : null;
    tally.expect((event) => event.type === 'auction_started' && event.auction === id, pace.lead[1] + 25_000);
    simulation.inTurn([...steps.leave, [pace.lead, order], ...steps.comeBack(pace.movesBack, pace.betweenMoves)]);
  };
}

export const quoteManipulation: MakePloy = (cast, tally, casting) => {
  const { dice } = cast.simulation;
  const widener = dice.chance(0.35) ? casting.makerIfAny(AFFILIATED_BROKERS.map(affiliateOf)) : null;
  if (widener !== null) {
    const onChance = widenFor(cast, tally, widener, affiliateOf(widener), BRISK);
    return { firm: widener, how: "widening before its affiliate's AIM orders", onChance };
  }
  const firm = casting.maker();
  const mechanism = dice.pick<MechanismName>(['aim', 'aim', 'sal']);
  const ender: Ender = (_, series) => (series ? cast.quoters.lock(series, firm) : null);
  return {
    firm,
    how: `locks in ${mechanism.toUpperCase()}`,
    onAuction: (auction): void => {
      if (auction.mechanism === mechanism && isMakerIn(cast, firm, auction) && !casting.isClaimed(auction.firm))
        game(cast, tally, auction, { firm, ender });
    },
  };
};

export const wideningForFriend: MakePloy = (cast, tally, casting) => {
  const [firm, friend] = [casting.maker(), casting.accomplice()];
  tally.alsoReadsAs('quote_manipulation', friend);
  return {
    firm,
    how: `widening up to a minute before ${friend}'s AIM orders, and coming back slowly`,
    onChance: widenFor(cast, tally, firm, friend, SLOW),
  };
};
