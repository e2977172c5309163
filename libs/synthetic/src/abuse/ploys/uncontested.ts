import type { Cast } from '../../actors/cast.js';
import { aimOrders } from '../../actors/routines.js';
import { UNAFFILIATED_BROKERS } from '../../listings.js';
import { AT_ONCE } from '../../simulation.js';
import type { Casting } from '../casting.js';
import { byOrder, game, moreAuctions, type Manner } from '../gaming.js';
import type { MakePloy, Ploy, Tally } from '../scheme.js';

/* One initiator's auctions are kept from competition. An instance is one auction left unanswered, or ended. */

export function uncontested({ ringOf }: { readonly ringOf: number }): MakePloy {
  return (cast, tally, casting) => {
    const shunned = cast.simulation.dice.chance(0.5) ? casting.brokerIfAny(UNAFFILIATED_BROKERS) : null;
    const firm = shunned ?? casting.broker();
    casting.claimAuctionsOf(firm);
    return shunned === null ? ring(cast, tally, casting, firm, ringOf) : stayingAway(cast, tally, firm);
  };
}

function stayingAway(cast: Cast, tally: Tally, firm: string): Ploy {
  cast.responders.shunned.add(firm);
  // None of its auctions is answered, so it must start just as many as were asked for.
  cast.initiators.leaveOut(firm);
  return {
    firm,
    how: 'market makers never respond to it',
    onChance: (series): void => {
      if (series.listing.isThin) return;
      let id: unknown;
      tally.expect((event) => event.type === 'auction_ended' && event.auction === id && event.responders === 0, 20_000);
      aimOrders(cast, series, [{ firm }], AT_ONCE, (sent) => (id = sent));
    },
  };
}

function ring(cast: Cast, tally: Tally, casting: Casting, firm: string, size: number): Ploy {
  let members: Manner[] = [];
  // The members are found at the first turn, when every other ploy has its firms.
  const recruit = (): Manner[] =>
    cast.simulation.dice
      .shuffled(casting.bystanders())
      .slice(0, size)
      .map((member) => byOrder(cast, member));
  return {
    firm,
    how: `a ring of ${size} takes turns to end its auctions`,
    onChance: moreAuctions(cast, tally, firm),
    onAuction: (auction): void => {
      if (auction.mechanism !== 'aim' || auction.firm !== firm) return;
      const [member, ...others] = members.length > 0 ? members : recruit();
      if (!member) return;
      members = [...others, member];
      tally.alsoReadsAs('early_termination', member.firm);
      game(cast, tally, auction, member);
    },
  };
}
