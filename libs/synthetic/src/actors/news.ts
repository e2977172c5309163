import { SIDES } from '#market';
import { affiliateOf, NEWS_AFFILIATE, NEWS_INITIATOR, NEWS_TRADER, type ListedSeries } from '../listings.js';
import type { Action } from '../simulation.js';
import type { Cast } from './cast.js';

/**
 * For half a minute, everyone is busy in one series. Orders, locks and auctions all come at random
 * moments within it, so auctions end early by chance alone, and nobody is timing anything.
 */
export function breakNews(cast: Cast, series: ListedSeries): void {
  const { simulation, brokers, quoters, initiators, spreaders } = cast;
  const { dice } = simulation;
  const lastsMs = dice.between(24_000, 40_000);
  const scatter = (least: number, most: number, action: Action): void => {
    for (let count = dice.between(least, most); count > 0; count--) simulation.plan(200, lastsMs, action);
  };
  scatter(1, 3, () => initiators.agencyOrder(series));
  scatter(0, 1, () => initiators.agencyOrder(series, { firm: NEWS_INITIATOR }));
  if (dice.chance(0.3)) {
    const side = dice.pick(SIDES);
    const large = { firm: affiliateOf(NEWS_AFFILIATE), side, qty: brokers.size(true) };
    scatter(1, 1, () => initiators.agencyOrder(series, large));
    scatter(1, 3, () => brokers.ownOrder(series, side, simulation.view(series, side).far, NEWS_AFFILIATE));
  }
  scatter(2, 6, () => brokers.anyOrder(series));
  scatter(0, 2, () => brokers.taking(series, dice.pick(SIDES), NEWS_TRADER));
  scatter(0, 2, () =>
    quoters.lock(series, dice.chance(0.5) ? series.listing.locker : dice.pick(series.listing.makers)),
  );
  scatter(1, 2, () => {
    quoters.requote(series);
    return null;
  });
  const legs = dice.chance(0.3) ? spreaders.strategyWith(series) : null;
  if (legs) scatter(3, 6, () => spreaders.orderIn(legs));
}
