import { opposite, SIDES } from '#market';
import { postInside, told } from '../../actors/routines.js';
import type { ListedSeries } from '../../listings.js';
import { AT_ONCE, dollars, type Draft } from '../../simulation.js';
import type { MakePloy } from '../scheme.js';

/** Under 50 contracts the stop betters the posted order, which is then in no danger of trading. */
const SIZES = [10, 15, 20, 25, 30, 40];

/** An order betters the market, an AIM order the other way is stopped by its price, and it is cancelled: one instance. */
export function spoofing({ accounts }: { readonly accounts: 1 | 2 }): MakePloy {
  return (cast, tally, casting) => {
    const { simulation, brokers, initiators } = cast;
    const { dice } = simulation;
    const firm = casting.broker();
    const account = brokers.accountAt(firm);
    const poster = { firm, account: accounts === 1 ? account : brokers.accountAt(firm) };
    tally.alsoReadsAs('quote_manipulation', firm);
    const onChance = (series: ListedSeries): void => {
      const side = dice.pick(SIDES);
      let posted: Draft | null = null;
      let id: unknown;
      let hasStarted = false;
      const cancel = (): Draft | null => brokers.cancel(series, posted?.id);
      const order = (): Draft | null => {
        const setsPrice = cancel() !== null && dollars(simulation.view(series, side).nationalFar) === posted?.price;
        const terms = { firm, account, side, qty: dice.pick(SIZES) };
        return setsPrice ? told(initiators.agencyOrder(series, terms), (sent) => (id = sent)) : null;
      };
      tally.expect((event) => {
        hasStarted ||= event.type === 'auction_started' && event.auction === id;
        return hasStarted && event.type === 'cancelled' && event.id === posted?.id;
      }, 20_000);
      simulation.inTurn([
        [AT_ONCE, (): Draft | null => (posted = postInside(cast, series, { ...poster, side: opposite(side) }))],
        [[1100, 4000], order, 2],
        [[500, 7000], cancel],
      ]);
    };
    return {
      firm,
      how: accounts === 1 ? 'both orders in one account' : 'the posted order in another account',
      onChance,
    };
  };
}
