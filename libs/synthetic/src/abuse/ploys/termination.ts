import type { MechanismName } from '#market';
import type { Cast } from '../../actors/cast.js';
import { aimStep } from '../../actors/routines.js';
import { affiliateOf, AFFILIATED_BROKERS, areAffiliated, type ListedSeries } from '../../listings.js';
import type { Draft, Wait } from '../../simulation.js';
import type { Casting } from '../casting.js';
import {
  BETWEEN_DECOYS,
  byOrder,
  byResponse,
  decoys,
  earlyIn,
  game,
  isMakerIn,
  moreAuctions,
  type Manner,
} from '../gaming.js';
import type { MakePloy, Ploy, Tally } from '../scheme.js';

/* Ending auctions early: other groups', or the group's own. An instance is one auction ended. */

/** AIM's timer runs for three to five seconds, so some of these come too late. */
const ABOUT_THREE_SECONDS: Wait = [2900, 3400];

function againstOthers(
  cast: Cast,
  tally: Tally,
  casting: Casting,
  manner: Manner,
  { mechanism = 'aim', isMaker = false, wait }: { mechanism?: MechanismName; isMaker?: boolean; wait?: Wait },
): Ploy {
  const { firm, words } = manner;
  return {
    firm,
    how: `${words} in ${mechanism.toUpperCase()}${wait ? ', after about three seconds' : ''}`,
    onAuction: (auction): void => {
      if (auction.mechanism !== mechanism || areAffiliated(auction.firm, firm) || casting.isClaimed(auction.firm))
        return;
      if (!isMaker || (auction.qty >= 5 && isMakerIn(cast, firm, auction))) game(cast, tally, auction, manner, wait);
    },
  };
}

export const earlyTermination: MakePloy = (cast, tally, casting) => {
  const { dice } = cast.simulation;
  const maker = dice.chance(0.15) ? casting.makerIfAny() : null;
  if (maker !== null) return againstOthers(cast, tally, casting, byResponse(cast, maker), { isMaker: true });
  const firm = casting.broker();
  const mechanism = dice.pick<MechanismName>(['aim', 'aim', 'sal', 'hal', 'coa']);
  // Half or more of these orders go the exposed order's way.
  if (mechanism === 'sal' || mechanism === 'hal') tally.alsoReadsAs('information_leakage', firm);
  return againstOthers(cast, tally, casting, byOrder(cast, firm), { mechanism });
};

export const selfTermination: MakePloy = (cast, tally, casting) => {
  const maker = cast.simulation.dice.chance(0.25) ? casting.makerIfAny(AFFILIATED_BROKERS.map(affiliateOf)) : null;
  const firm = maker === null ? casting.broker() : affiliateOf(maker);
  const manner = maker === null ? byOrder(cast, firm) : byResponse(cast, maker);
  casting.claimAuctionsOf(firm);
  tally.alsoReadsAs('uncontested_auctions', firm);
  return {
    firm,
    how: `${maker === null ? '' : "an affiliate's "}${manner.words} in AIM`,
    onChance: moreAuctions(cast, tally, firm),
    onAuction: (auction): void => {
      const suits = maker === null || isMakerIn(cast, maker, auction);
      if (auction.mechanism === 'aim' && auction.firm === firm && suits) game(cast, tally, auction, manner);
    },
  };
};

/** `firm` knows when the initiator's auction will start. It sends decoys first, and then the order that ends it. */
function withDecoys(cast: Cast, tally: Tally, casting: Casting, firm: string, initiator: string): Ploy {
  const { simulation } = cast;
  const manner = byOrder(cast, firm);
  casting.claimAuctionsOf(initiator);
  tally.alsoReadsAs('uncontested_auctions', initiator);
  tally.alsoReadsAs('front_running', firm);
  const onChance = (series: ListedSeries): void => {
    let id: unknown;
    const order = (): Draft => manner.marketOrder(series);
    tally.expect((event) => event.type === 'auction_ended' && event.auction === id && event.firm === firm, 30_000);
    simulation.inTurn([
      ...decoys(cast, order),
      aimStep(cast, series, BETWEEN_DECOYS, { firm: initiator }, (sent) => (id = sent)),
      [earlyIn(3000), (): Draft | null => (simulation.auctionIn(series.symbol)?.auction === id ? order() : null)],
    ]);
  };
  const whose = firm === initiator ? 'its own' : `${initiator}'s`;
  return { firm, how: `decoys, then ${manner.words} in ${whose} AIM auctions`, onChance };
}

export const hiddenEarlyTermination: MakePloy = (cast, tally, casting) => {
  const firm = casting.broker();
  if (cast.simulation.dice.chance(0.5))
    return againstOthers(cast, tally, casting, byOrder(cast, firm), { wait: ABOUT_THREE_SECONDS });
  tally.alsoReadsAs('information_leakage', firm);
  return withDecoys(cast, tally, casting, firm, casting.accomplice());
};

export const hiddenSelfTermination: MakePloy = (cast, tally, casting) => {
  const firm = casting.broker();
  return withDecoys(cast, tally, casting, firm, firm);
};
