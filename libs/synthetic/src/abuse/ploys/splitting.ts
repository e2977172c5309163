import { SIDES } from '#market';
import type { Cast } from '../../actors/cast.js';
import { aimOrders } from '../../actors/routines.js';
import type { Wait } from '../../simulation.js';
import type { MakePloy, Ploy, Tally } from '../scheme.js';

/* An order goes to AIM in pieces of one or two contracts. An instance is one piece. */

const QUICK: Wait = [5500, 20_000];
const JUST_OVER_FIVE_MINUTES: Wait = [305_000, 400_000];
/** So that an account's own turns are more than five minutes apart. */
const BETWEEN_ACCOUNTS: Wait = [101_000, 150_000];

function runs(
  cast: Cast,
  tally: Tally,
  firm: string,
  { pieces, gap, accounts }: { pieces: number; gap: Wait; accounts?: readonly string[] },
): Ploy['onChance'] {
  const { dice } = cast.simulation;
  return (series) => {
    const side = dice.pick(SIDES);
    const turns = accounts ?? [cast.brokers.accountAt(firm)];
    // The last run takes what would be too few for a run of their own.
    const length = tally.left < 2 * pieces - 2 ? tally.left : pieces;
    const ids: unknown[] = [];
    const orders = Array.from({ length }, (_, at) => {
      tally.expect(
        (event) => event.type === 'auction_started' && event.auction === ids[at],
        length * (gap[1] + 12_000),
      );
      return { firm, side, account: turns[at % turns.length], qty: dice.between(1, 2) };
    });
    aimOrders(cast, series, orders, gap, (id) => ids.push(id));
  };
}

export const splitting: MakePloy = (cast, tally, casting) => {
  const firm = casting.broker();
  return { firm, how: 'runs of about 5 orders', onChance: runs(cast, tally, firm, { pieces: 5, gap: QUICK }) };
};

export const hiddenSplitting: MakePloy = (cast, tally, casting) => {
  const { dice } = cast.simulation;
  const firm = casting.broker();
  if (dice.chance(0.5)) {
    const onChance = runs(cast, tally, firm, { pieces: 5, gap: JUST_OVER_FIVE_MINUTES });
    return { firm, how: 'gaps just over five minutes', onChance };
  }
  const accounts = Array.from({ length: dice.between(3, 4) }, () => cast.brokers.accountAt(firm));
  const onChance = runs(cast, tally, firm, { pieces: 8, gap: BETWEEN_ACCOUNTS, accounts });
  return { firm, how: `${accounts.length} accounts in turn`, onChance };
};
