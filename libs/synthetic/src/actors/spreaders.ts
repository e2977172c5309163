import { direction, opposite, SIDES, type AuctionStartedEvent, type Cents, type Side } from '#market';
import type { ListedSeries } from '../listings.js';
import { dollars, type Draft, type Simulation } from '../simulation.js';
import { COMPLEX_PREFIX, type Brokers } from './brokers.js';

interface ListedLeg {
  readonly series: ListedSeries;
  readonly side: Side;
  readonly ratio: number;
}

export type Strategy = readonly [ListedLeg, ListedLeg];

/** Customers who trade two series at once: spreads, straddles, strangles, combinations and ratios. */
export class Spreaders {
  constructor(
    private readonly simulation: Simulation,
    private readonly brokers: Brokers,
  ) {}

  strategyWith(first: ListedSeries): Strategy | null {
    const { dice } = this.simulation;
    const second = dice.weighted(first.listing.seriesByInterest);
    if (second === first) return null;
    const side = second.right === first.right || dice.chance(0.2) ? 'sell' : 'buy';
    const ratio = second.right === first.right && dice.chance(0.15) ? 2 : 1;
    return [
      { series: first, side: 'buy', ratio: 1 },
      { series: second, side, ratio },
    ];
  }

  /** To buy it or to sell it, priced from the legs' offer to about midway. */
  orderIn(strategy: Strategy): Draft | null {
    const { simulation } = this;
    const isSale = simulation.dice.pick(SIDES) === 'sell';
    const legs = strategy.map((leg) => ({ ...leg, side: isSale ? opposite(leg.side) : leg.side }));
    let [bid, offer] = [0, 0];
    for (const { series, side, ratio } of legs) {
      const { near, far } = simulation.view(series, side);
      if (near === null || far === null) return null;
      bid += direction(side) * ratio * near;
      offer += direction(side) * ratio * far;
    }
    const price =
      offer - (simulation.dice.chance(0.5) ? 0 : Math.round((offer - bid) * 0.6 * simulation.dice.fraction()));
    return this.order(
      strategy[0].series.class,
      legs.map((leg) => ({ ...leg, series: leg.series.symbol })),
      'buy',
      price,
      this.brokers.anyFirm(),
    );
  }

  /** An order against a running COA, at its starting price. */
  orderAgainst({ class: root, strategy, side, stop }: AuctionStartedEvent, firm: string): Draft {
    return this.order(root, strategy ?? '', opposite(side), stop, firm);
  }

  private order(root: string, legs: readonly object[] | string, side: Side, price: Cents, firm: string): Draft {
    const { simulation, brokers } = this;
    const { dice } = simulation;
    return {
      type: 'complex',
      class: root,
      id: simulation.newId(COMPLEX_PREFIX),
      ...brokers.sender(root, firm, 0),
      side,
      qty: brokers.size(dice.chance(0.15)),
      price: dollars(price),
      legs,
      tif: dice.chance(0.03) ? 'gtc' : undefined,
      ...(dice.chance(0.7) ? { coa: true, durationMs: dice.between(2000, 3000) } : {}),
    };
  }
}
