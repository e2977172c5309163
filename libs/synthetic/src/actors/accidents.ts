import { direction, opposite, reaches, SIDES, type AuctionStartedEvent, type EndReason } from '#market';
import { onTick, type ListedSeries } from '../listings.js';
import { dollars, type Draft, type Simulation } from '../simulation.js';
import type { Brokers } from './brokers.js';
import type { Quoters } from './quoters.js';
import type { Spreaders } from './spreaders.js';

const SAL_ENDINGS: readonly EndReason[] = [
  'same_side_order',
  'same_side_order',
  'opposite_marketable_order',
  'opposite_limit_order',
  'response_matches_quote',
  'quote_lock',
];
const HAL_ENDINGS: readonly EndReason[] = ['same_side_order', 'opposite_marketable_order', 'quote_fade'];

/**
 * Orders and quotes that happen to land in a running auction. A synthetic series is far quieter than
 * a real one, so chance alone would give too few. Who sends each is drawn like any other sender.
 */
export class Accidents {
  constructor(
    private readonly simulation: Simulation,
    seriesBySymbol: ReadonlyMap<string, ListedSeries>,
    private readonly brokers: Brokers,
    private readonly quoters: Quoters,
    spreaders: Spreaders,
  ) {
    const { dice } = simulation;
    simulation.onEvent((event) => {
      // AIM's are dealt by whoever starts the auction.
      if (event.type !== 'auction_started' || event.mechanism === 'aim' || !dice.chance(0.14)) return;
      const series = seriesBySymbol.get(event.series ?? '');
      simulation.plan(20, event.durationMs - 20, () =>
        series
          ? this.inSeries(series, event, dice.pick(event.mechanism === 'sal' ? SAL_ENDINGS : HAL_ENDINGS))
          : spreaders.orderInto(event, dice.pick(SIDES), dice.between(0, 8)),
      );
    });
  }

  /** A message likely to end the auction for this reason. */
  inSeries(
    series: ListedSeries,
    target: Pick<AuctionStartedEvent, 'auction' | 'side' | 'stop'>,
    ending: EndReason,
  ): Draft | null {
    const { simulation, brokers, quoters } = this;
    const { dice } = simulation;
    const { auction, side, stop } = target;
    const { near, far } = simulation.view(series, side);
    const firm = dice.pick(series.listing.makers);
    if (near === null || far === null) return null;
    switch (ending) {
      case 'same_side_order':
        return brokers.order(series, side, dice.chance(0.4) ? null : far);
      case 'opposite_marketable_order':
        return brokers.order(series, opposite(side), dice.chance(0.4) ? null : near);
      case 'opposite_limit_order': {
        const inside = onTick(series, near + direction(side), direction(side));
        return reaches(side, stop, inside) ? brokers.order(series, opposite(side), inside) : null;
      }
      case 'response_matches_quote': {
        const id = simulation.newId('R');
        return { type: 'response', series: series.symbol, id, auction, firm, price: dollars(near), qty: 1 };
      }
      case 'quote_lock': {
        // At the bid or at the offer. The market maker mostly lifts it in time.
        const locking = dice.pick(SIDES);
        simulation.plan(100, 1200, () => quoters.quote(series, firm));
        return quoters.pushedTo(series, firm, locking, locking === side ? far : near);
      }
      default:
        quoters.requote(series);
        return null;
    }
  }
}
