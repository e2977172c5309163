import { opposite, SIDES } from '#market';
import type { Cast } from '../../actors/cast.js';
import type { AgencyTerms } from '../../actors/initiators.js';
import { aimOrders, handOn } from '../../actors/routines.js';
import type { Wait } from '../../simulation.js';
import type { MakePloy, Ploy, Tally } from '../scheme.js';

/* AIM orders that leave every account as it was. An instance is one order with itself, round trip or closed circle. */

function closing(cast: Cast, tally: Tally, gap: Wait, nextOrders: () => AgencyTerms[]): Ploy['onChance'] {
  return (series) => {
    const orders = nextOrders();
    const ids: unknown[] = [];
    let started = 0;
    tally.expect(
      (event) => event.type === 'auction_started' && ids.includes(event.auction) && ++started === orders.length,
      orders.length * (gap[1] + 12_000),
    );
    aimOrders(cast, series, orders, gap, (id) => ids.push(id));
  };
}

export const roundTrips: MakePloy = (cast, tally, casting) => {
  const { dice } = cast.simulation;
  const firm = casting.broker();
  const [account, other] = [`${firm}-0001`, dice.chance(0.5) ? `${firm}-0001` : `${firm}-0002`];
  return {
    firm,
    how: account === other ? 'one account on both sides' : 'round trips between two accounts',
    onChance: closing(cast, tally, [5500, 20_000], () => {
      const [side, qty] = [dice.pick(SIDES), cast.brokers.size(false) + 2];
      const out = { firm, account, side, qty, contra: { contraAccount: other } };
      return account === other ? [out] : [out, { ...out, side: opposite(side) }];
    }),
  };
};

export const circles: MakePloy = (cast, tally, casting) => {
  const { dice } = cast.simulation;
  const firm = casting.broker();
  const accounts = Array.from({ length: dice.between(3, 4) }, (_, at) => `${firm}-000${at + 1}`);
  return {
    firm,
    how: `circles of ${accounts.length} accounts, in sizes that differ by one`,
    onChance: closing(cast, tally, [6000, 90_000], () => {
      const circle = dice.shuffled(accounts);
      return handOn(cast, firm, [...circle, ...circle.slice(0, 1)]);
    }),
  };
};
