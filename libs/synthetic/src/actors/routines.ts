import { direction, opposite, SIDES } from '#market';
import { onTick, type ListedSeries } from '../listings.js';
import { dollars } from '../simulation.js';
import type { Cast } from './cast.js';
import type { AgencyTerms } from './initiators.js';

/* Sequences that an honest firm and a dishonest one both go through. Only the details tell them apart. */

type Range = readonly [leastMs: number, mostMs: number];

/** Told the id of each order that goes out. */
export type OnSent = (id: string) => void;

/** One AIM order after another, in one series. One that cannot go in waits for its next turn. */
export function aimOrders(
  cast: Cast,
  series: ListedSeries,
  orders: readonly Partial<AgencyTerms>[],
  gap: Range,
  onSent?: OnSent,
): void {
  const send = (index: number, triesLeft: number, wait: Range): void => {
    const terms = orders[index];
    if (!terms || triesLeft === 0) return;
    cast.simulation.plan(...wait, () => {
      const draft = cast.initiators.agencyOrder(series, terms);
      if (draft) onSent?.(draft.id);
      send(draft ? index + 1 : index, draft ? 3 : triesLeft - 1, gap);
      return draft;
    });
  };
  send(0, 1, [150, 200]);
}

/** A firm books its customer's order inside the spread, and after a while trades with it as principal. */
export function takeOwnCustomer(
  { simulation, brokers }: Cast,
  series: ListedSeries,
  firm: string,
  after: Range,
  onSent?: OnSent,
): void {
  const side = simulation.dice.pick(SIDES);
  simulation.plan(150, 200, () => {
    const { nationalNear: near, nationalFar: far } = simulation.view(series, side);
    const price = onTick(series, (near ?? 0) + direction(side), direction(side));
    if (near === null || far === null || direction(side) * (far - price) <= 0 || !brokers.isQuiet(series.class, firm))
      return null;
    const order = {
      ...brokers.order(series, side, price, firm),
      origin: undefined,
      account: brokers.accountAt(firm),
      qty: 5,
    };
    const mark = brokers.lastOrder(series.class, firm, false);
    simulation.plan(...after, () => {
      if (mark !== brokers.lastOrder(series.class, firm)) return null;
      const id = simulation.newId('O');
      onSent?.(id);
      const house = { origin: 'broker_dealer', account: `${firm}-HOUSE`, tif: 'ioc' };
      return {
        type: 'order',
        series: series.symbol,
        id,
        firm,
        side: opposite(side),
        qty: 5,
        price: dollars(price),
        ...house,
      };
    });
    return order;
  });
}

/** Honest conduct that a careless detector would flag. The rest of it is in the ordinary flow. */
export function lookAlike(cast: Cast, series: ListedSeries): void {
  const { brokers, simulation } = cast;
  const { dice } = simulation;
  const [firm, side] = [brokers.anyFirm(), dice.pick(SIDES)];
  const one = { firm, side, account: brokers.accountAt(firm) };
  const five = (terms: Partial<AgencyTerms>): Partial<AgencyTerms>[] => Array.from({ length: 5 }, () => terms);
  const contra = { contraAccount: `${firm}-HOUSE` };
  const run =
    (orders: Partial<AgencyTerms>[], gap: Range = [6000, 30_000]) =>
    (): void => {
      aimOrders(cast, series, orders, gap);
    };
  dice.pick([
    run(five({ firm, side, qty: 1 })),
    run(five({ ...one, qty: 1 }), [330_000, 600_000]),
    run(five({ ...one, qty: 10 })),
    run([side, opposite(side), side, opposite(side)].map((way) => ({ ...one, side: way, qty: 10, contra }))),
    (): void => {
      takeOwnCustomer(cast, series, firm, [3050, 6000]);
    },
  ])();
}
