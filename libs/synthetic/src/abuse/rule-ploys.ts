import { opposite, SIDES, type EngineEvent } from '#market';
import type { Cast } from '../actors/cast.js';
import type { AgencyTerms } from '../actors/initiators.js';
import { aimOrders, takeOwnCustomer } from '../actors/routines.js';
import type { ListedSeries } from '../listings.js';
import type { MakePloy, Tally } from './scheme.js';

/* The four patterns that lie in what an order says. */

const ORDERS_IN_RUN = 5;

/** Sends a sequence of AIM orders, and counts each from the one at `from` on, when `outcome` comes of it. */
function send(
  cast: Cast,
  tally: Tally,
  series: ListedSeries,
  orders: readonly Partial<AgencyTerms>[],
  { outcome = 'accepted', from = 0 }: { outcome?: EngineEvent['type']; from?: number } = {},
): void {
  const ids: string[] = [];
  for (let index = from; index < orders.length; index++) {
    tally.expect((event) => event.type === outcome && 'id' in event && event.id === ids[index], orders.length * 60_000);
  }
  aimOrders(cast, series, orders, [5500, 20_000], (id) => ids.push(id));
}

export const orderSplitting: MakePloy = (cast, tally) => {
  const { brokers, simulation } = cast;
  const firm = brokers.anyFirm();
  return {
    firm,
    how: `runs of up to ${ORDERS_IN_RUN} orders`,
    onChance: (series): void => {
      const order = { firm, account: brokers.accountAt(firm), side: simulation.dice.pick(SIDES) };
      const length = Math.min(tally.left, ORDERS_IN_RUN);
      send(
        cast,
        tally,
        series,
        Array.from({ length }, () => ({ ...order, qty: simulation.dice.between(1, 2) })),
      );
    },
  };
};

export const notBonaFide: MakePloy = (cast, tally) => {
  const { brokers, simulation } = cast;
  const { dice } = simulation;
  const firm = brokers.anyFirm();
  const [account, other] = [`${firm}-0001`, dice.chance(0.5) ? `${firm}-0001` : `${firm}-0002`];
  return {
    firm,
    how: account === other ? 'one account on both sides' : 'round trips between two accounts',
    onChance: (series): void => {
      const out = {
        firm,
        account,
        side: dice.pick(SIDES),
        qty: brokers.size(false) + 2,
        contra: { contraAccount: other },
      };
      if (account === other) send(cast, tally, series, [out]);
      else send(cast, tally, series, [out, { ...out, side: opposite(out.side) }], { from: 1 });
    },
  };
};

export const solicitedMarketMaker: MakePloy = (cast, tally) => {
  const firm = cast.brokers.anyFirm();
  return {
    firm,
    how: 'soliciting an appointed market maker',
    onChance: (series): void => {
      const contra = { contraFirm: cast.simulation.dice.pick(series.listing.makers), contraOrigin: 'market_maker' };
      send(cast, tally, series, [{ firm, contra }], { outcome: 'rejected' });
    },
  };
};

export const exposureViolation: MakePloy = (cast, tally) => {
  const firm = cast.brokers.anyFirm();
  return {
    firm,
    how: "taking its customers' orders within three seconds",
    onChance: (series): void => {
      let id: string | undefined;
      tally.expect(
        (event) =>
          event.type === 'trade' && event.buyFirm === event.sellFirm && (event.buy === id || event.sell === id),
      );
      takeOwnCustomer(cast, series, firm, [200, 2900], (sent) => (id = sent));
    },
  };
};
