import { SIDES } from '#market';
import type { Cast } from '../../actors/cast.js';
import { aimStep, told } from '../../actors/routines.js';
import { affiliateOf, AFFILIATED_BROKERS } from '../../listings.js';
import { AT_ONCE, type Draft, type Wait } from '../../simulation.js';
import { decoys, sameBetElsewhere, type Bet } from '../gaming.js';
import type { MakePloy, Ploy, Tally } from '../scheme.js';

/* The group trades for itself, its customer's way, and then sends the customer's large order to AIM, which is one instance. */

const LEAD: Wait = [500, 4000];
const BETWEEN_EARLIER_ORDERS: Wait = [6000, 15_000];

function tradeAhead(
  cast: Cast,
  tally: Tally,
  firm: string,
  { byAffiliate = false, hasDecoys = false }: { byAffiliate?: boolean; hasDecoys?: boolean },
): Ploy['onChance'] {
  const { simulation, brokers } = cast;
  /** It trades at once or not at all, so only where the Exchange has the best price. */
  const take = ({ series, side }: Bet): Draft | null => {
    const { far, nationalFar } = simulation.view(series, side);
    const order = far === nationalFar && brokers.ownOrder(series, side, far, byAffiliate ? affiliateOf(firm) : firm);
    return order ? { ...order, qty: brokers.size(false), tif: 'ioc' } : null;
  };
  return (series) => {
    const side = simulation.dice.pick(SIDES);
    const bet = byAffiliate ? sameBetElsewhere(cast, { series, side }) : { series, side };
    if (!bet) return;
    let own: unknown;
    let id: unknown;
    let hasTraded = false;
    tally.expect((event) => {
      hasTraded ||= event.type === 'trade' && event[bet.side] === own;
      return hasTraded && event.type === 'auction_started' && event.auction === id;
    }, 80_000);
    const decoy = (): Draft | null => {
      const order = take(bet);
      return order && { ...order, qty: simulation.dice.between(1, 3) };
    };
    simulation.inTurn([
      ...(hasDecoys ? decoys(cast, decoy, BETWEEN_EARLIER_ORDERS) : []),
      [hasDecoys ? BETWEEN_EARLIER_ORDERS : AT_ONCE, (): Draft | null => told(take(bet), (sent) => (own = sent))],
      aimStep(cast, series, LEAD, { firm, side, qty: brokers.size(true) }, (sent) => (id = sent)),
    ]);
  };
}

export const frontRunning: MakePloy = (cast, tally, casting) => {
  const firm = casting.broker();
  return { firm, how: 'its own order in the same series', onChance: tradeAhead(cast, tally, firm, {}) };
};

export const hiddenFrontRunning: MakePloy = (cast, tally, casting) => {
  const affiliated = cast.simulation.dice.chance(0.6) ? casting.brokerIfAny(AFFILIATED_BROKERS) : null;
  const [firm, byAffiliate] = [affiliated ?? casting.broker(), affiliated !== null];
  return {
    firm,
    how: byAffiliate ? "its affiliate's order in another series" : 'decoys in the minute before, then its own order',
    onChance: tradeAhead(cast, tally, firm, { byAffiliate, hasDecoys: !byAffiliate }),
  };
};
