import { direction, SIDES, tickAt, type Cents, type Side } from '#market';
import { fairValue, onTick, type ListedSeries } from '../listings.js';
import { dollars, type Draft, type Simulation } from '../simulation.js';

const QUOTE_SIZES = [10, 10, 20, 20, 25, 50, 50, 100, 200];

/** Market makers and the other exchanges, following the underlying. */
export class Quoters {
  constructor(private readonly simulation: Simulation) {}

  /** The underlying has moved: everyone requotes within a moment. */
  requote(series: ListedSeries): void {
    const { simulation } = this;
    for (const firm of series.listing.makers) simulation.plan(1, 120, () => this.quote(series, firm));
    simulation.plan(1, 150, () => this.away(series));
  }

  quote(series: ListedSeries, firm: string): Draft {
    const { dice } = this.simulation;
    const [bid, ask] = this.around(series, 0);
    // Mostly a market maker stays clear of a stale price. Now and then it takes it, or locks it.
    const clear = (side: Side, price: Cents): Cents => {
      const { far } = this.simulation.view(series, side);
      if (far === null || direction(side) * (price - far) < 0 || dice.chance(0.08)) return price;
      return onTick(series, far - direction(side), side === 'buy' ? -1 : 1);
    };
    return this.draft(series, firm, clear('buy', bid), clear('sell', ask));
  }

  /** A quote whose `side` stands at `price`, whatever it meets there, with its other side no nearer than `other`. */
  pushedTo(series: ListedSeries, firm: string, side: Side, price: Cents, other: Cents): Draft {
    const far = onTick(series, other, direction(side));
    return side === 'buy' ? this.draft(series, firm, price, far) : this.draft(series, firm, far, price);
  }

  /** At the bid or at the offer. The market maker mostly lifts it in time. */
  lock(series: ListedSeries, firm: string): Draft | null {
    const { simulation } = this;
    const side = simulation.dice.pick(SIDES);
    const { far } = simulation.view(series, side);
    if (far === null) return null;
    simulation.plan(100, 1200, () => this.quote(series, firm));
    return this.pushedTo(series, firm, side, far, far + direction(side) * 15);
  }

  private away(series: ListedSeries): Draft {
    return { type: 'away', series: series.symbol, ...this.sides(...this.around(series, 0.2)) };
  }

  /** A bid and an offer about the fair value, wider for a dearer option. */
  private around(series: ListedSeries, extraTicks: number): [Cents, Cents] {
    const { dice, now } = this.simulation;
    const fair = fairValue(dice, series, now);
    const unit = Math.max(tickAt(series.listing.tick, fair), 3);
    const edge = (): number => unit * (0.15 + extraTicks + dice.fraction() * 1.2) + fair * 0.003;
    return [onTick(series, fair - edge(), -1), onTick(series, fair + edge(), 1)];
  }

  private draft(series: ListedSeries, firm: string, bid: Cents, ask: Cents): Draft {
    return { type: 'quote', series: series.symbol, firm, ...this.sides(bid, ask) };
  }

  private sides(bid: Cents, ask: Cents): Draft {
    const { dice } = this.simulation;
    const offer = { ask: dollars(ask), askSize: dice.pick(QUOTE_SIZES) };
    return bid > 0 ? { bid: dollars(bid), bidSize: dice.pick(QUOTE_SIZES), ...offer } : offer;
  }
}
