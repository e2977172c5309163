import { direction, opposite, SIDES, type AuctionStartedEvent, type Cents, type Leg, type Side } from '#market';
import type { ListedSeries } from '../listings.js';
import { dollars, type Draft, type Simulation } from '../simulation.js';
import { COMPLEX_PREFIX, type Brokers } from './brokers.js';

/** Customers who trade two series at once: spreads, straddles, strangles, combinations and ratios. */
export class Spreaders {
  constructor(
    private readonly simulation: Simulation,
    private readonly brokers: Brokers,
  ) {}

  /** Priced from the legs' offer to about midway. */
  anyOrder(first: ListedSeries): Draft | null {
    const { dice } = this.simulation;
    const second = dice.weighted(first.listing.seriesByInterest);
    if (second === first) return null;
    const side = dice.pick(SIDES);
    const secondSide = second.right === first.right || dice.chance(0.2) ? opposite(side) : side;
    const ratio = second.right === first.right && dice.chance(0.15) ? 2 : 1;
    const [a, b] = [this.simulation.view(first, side), this.simulation.view(second, secondSide)];
    if (a.near === null || a.far === null || b.near === null || b.far === null) return null;

    const net = (one: Cents, other: Cents): Cents => direction(side) * one + direction(secondSide) * ratio * other;
    const [bid, offer] = [net(a.near, b.near), net(a.far, b.far)];
    const price = offer - (dice.chance(0.5) ? 0 : Math.round((offer - bid) * 0.6 * dice.fraction()));
    const legs: Leg[] = [
      { series: first.symbol, side, ratio: 1 },
      { series: second.symbol, side: secondSide, ratio },
    ];
    return this.order(first.class, legs, 'buy', price);
  }

  /** An order in a running COA's strategy, some cents past its starting price. */
  orderInto({ class: root, strategy, stop }: AuctionStartedEvent, side: Side, cents: number): Draft {
    return this.order(root, strategy ?? '', side, stop + direction(side) * cents);
  }

  private order(root: string, legs: readonly Leg[] | string, side: Side, price: Cents): Draft {
    const { simulation, brokers } = this;
    const { dice } = simulation;
    return {
      type: 'complex',
      class: root,
      id: simulation.newId(COMPLEX_PREFIX),
      ...brokers.customer(),
      side,
      qty: brokers.size(dice.chance(0.15)),
      price: dollars(price),
      legs,
      tif: dice.chance(0.03) ? 'gtc' : undefined,
      ...(dice.chance(0.7) ? { coa: true, durationMs: dice.between(2000, 3000) } : {}),
    };
  }
}
