import { SIDES, type AuctionStartedEvent, type MechanismName } from '#market';
import type { Cast } from '../../actors/cast.js';
import { postInside, told } from '../../actors/routines.js';
import { UNAFFILIATED_BROKERS, type ListedSeries } from '../../listings.js';
import type { Draft, Wait } from '../../simulation.js';
import { decoys, earlyIn, isRunning, sameBetElsewhere, type Bet } from '../gaming.js';
import type { MakePloy } from '../scheme.js';

/* A broker that is shown no exposed order trades as if it were. An instance is one order followed. */

const WITHIN_AN_EXPOSURE: Wait = [400, 1000];

/** A leg of a strategy; otherwise the same bet in another series. */
function betOn(cast: Cast, { series: symbol, strategy, side }: AuctionStartedEvent): Bet | null {
  const series = cast.seriesBySymbol.get(symbol ?? strategy?.split(' ')[1] ?? '');
  if (!series) return null;
  return symbol === null ? { series, side } : sameBetElsewhere(cast, { series, side });
}

export const leakage: MakePloy = (cast, tally, casting) => {
  const { simulation, brokers } = cast;
  const firm = casting.broker(UNAFFILIATED_BROKERS);
  const mechanism = simulation.dice.pick<MechanismName>(['sal', 'hal', 'hal', 'coa']);
  const onAuction = (auction: AuctionStartedEvent): void => {
    const bet = auction.mechanism === mechanism && auction.firm !== firm ? betOn(cast, auction) : null;
    if (!bet) return;
    let id: unknown;
    tally.expect((event) => event.type === 'accepted' && event.id === id);
    simulation.plan(...earlyIn(auction.durationMs), () =>
      isRunning(cast, auction) ? told(brokers.taking(bet.series, bet.side, firm), (sent) => (id = sent)) : null,
    );
  };
  return { firm, how: `following ${mechanism.toUpperCase()} orders`, onAuction };
};

/** One broker says beforehand what it will send, so the same bet can be made before the exposure too. */
export const leakageWithDecoys: MakePloy = (cast, tally, casting) => {
  const { simulation, brokers } = cast;
  const [firm, source] = [casting.broker(UNAFFILIATED_BROKERS), casting.accomplice()];
  const mechanism = simulation.dice.pick(['sal', 'hal'] as const);
  const orderToExpose = ({ series, side }: Bet): Draft | null => {
    if (mechanism === 'hal')
      return postInside(cast, series, { firm: source, account: brokers.accountAt(source), side });
    const order = brokers.customerOrder(series, side, simulation.view(series, side).far, source);
    return order && { ...order, qty: brokers.size(false) };
  };
  const isExposable = ({ series, side }: Bet): boolean => {
    if (series.listing.settings[mechanism] !== true) return false;
    const { far, nationalFar } = simulation.view(series, side);
    return mechanism === 'hal' ? brokers.priceInside(series, side) !== null : far === nationalFar;
  };
  const onChance = (series: ListedSeries): void => {
    const tip = { series, side: simulation.dice.pick(SIDES) };
    const bet = isExposable(tip) ? sameBetElsewhere(cast, tip) : null;
    if (!bet) return;
    let exposed: unknown;
    let id: unknown;
    // An IOC order starts no auction, so they can come close together.
    const order = (): Draft | null => {
      const draft = brokers.taking(bet.series, bet.side, firm);
      return draft && { ...draft, tif: 'ioc' };
    };
    const follow = (): Draft | null =>
      simulation.auctionIn(series.symbol)?.auction === exposed ? told(order(), (sent) => (id = sent)) : null;
    tally.expect((event) => event.type === 'accepted' && event.id === id, 20_000);
    simulation.inTurn([
      ...decoys(cast, order, WITHIN_AN_EXPOSURE),
      [WITHIN_AN_EXPOSURE, (): Draft | null => told(orderToExpose(tip), (sent) => (exposed = sent))],
      [earlyIn(1000), follow],
    ]);
  };
  return { firm, how: `decoys, then following ${source}'s ${mechanism.toUpperCase()} orders`, onChance };
};
