import { SIDES } from '#market';
import { aimOrders, takeOwnCustomer, told } from '../../actors/routines.js';
import { UNAFFILIATED_BROKERS, type ListedSeries } from '../../listings.js';
import { AT_ONCE, type Draft } from '../../simulation.js';
import type { MakePloy } from '../scheme.js';

/* The patterns that lie in what one order says, and so cannot be hidden. An instance is that order. */

export const solicitedMarketMaker: MakePloy = (cast, tally, casting) => {
  const firm = casting.anyBroker();
  return {
    firm,
    how: 'soliciting an appointed market maker',
    onChance: (series): void => {
      const contra = { contraFirm: cast.simulation.dice.pick(series.listing.makers), contraOrigin: 'market_maker' };
      let id: unknown;
      tally.expect(
        (event) => event.type === 'rejected' && event.id === id && event.reason === 'solicited_market_maker',
        15_000,
      );
      aimOrders(cast, series, [{ firm, contra }], AT_ONCE, (sent) => (id = sent));
    },
  };
};

export const exposureViolation: MakePloy = (cast, tally, casting) => {
  const firm = casting.anyBroker();
  return {
    firm,
    how: "taking its customers' orders within three seconds",
    onChance: (series): void => {
      let id: unknown;
      tally.expect(
        (event) =>
          event.type === 'trade' && event.buyFirm === event.sellFirm && (event.buy === id || event.sell === id),
      );
      takeOwnCustomer(cast, series, firm, [200, 2900], (sent) => (id = sent));
    },
  };
};

/** The orders join the best price, where their origin decides their share. */
export const mismarkedOrigin: MakePloy = ({ simulation, brokers }, tally, casting) => {
  const asMaker = simulation.dice.chance(0.5);
  const firm = asMaker ? casting.anyBroker(UNAFFILIATED_BROKERS) : casting.anyBroker();
  const mismarked = (series: ListedSeries): Draft | null => {
    const side = simulation.dice.pick(SIDES);
    const { near } = simulation.view(series, side);
    const order = asMaker
      ? brokers.ownOrder(series, side, near, firm)
      : brokers.customerOrder(series, side, near, firm);
    return order && { ...order, origin: asMaker ? 'market_maker' : 'customer', account: `${firm}-HOUSE` };
  };
  return {
    firm,
    how: asMaker ? 'market_maker orders with no appointment' : 'customer orders from its house account',
    onChance: (series): void => {
      let id: unknown;
      tally.expect((event) => event.type === 'accepted' && event.id === id);
      simulation.plan(...AT_ONCE, () => told(mismarked(series), (sent) => (id = sent)));
    },
  };
};
