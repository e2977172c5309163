import { direction, LARGE_ORDER, SIDES, type Cents, type EndReason, type Side } from '#market';
import { BROKERS, type ListedSeries } from '../listings.js';
import { dollars, type Draft, type Simulation } from '../simulation.js';
import type { Accidents } from './accidents.js';
import type { Brokers } from './brokers.js';

interface Fate {
  readonly ending: EndReason;
  readonly side: Side;
}

/** What meets twenty auctions on each side. Dealing them like cards gives even a short month every kind. */
const ENDINGS: readonly (readonly [EndReason, number])[] = [
  ['timer', 13],
  ['same_side_order', 2],
  ['opposite_marketable_order', 2],
  ['opposite_limit_order', 1],
  ['response_matches_quote', 1],
  ['quote_lock', 1],
];
const DECK: readonly Fate[] = SIDES.flatMap((side) =>
  ENDINGS.flatMap(([ending, count]) => Array.from({ length: count }, () => ({ ending, side }))),
);

/** Brokers who take customers' orders to AIM. */
export class Initiators {
  private deck: Fate[] = [];

  constructor(
    private readonly simulation: Simulation,
    private readonly brokers: Brokers,
    private readonly accidents: Accidents,
  ) {}

  agencyOrder(series: ListedSeries): Draft | null {
    const { simulation } = this;
    const { dice } = simulation;
    if (this.deck.length === 0) this.deck = dice.shuffled(DECK);
    const fate = this.deck.at(-1) ?? dice.pick(DECK);
    const { side } = fate;
    const qty = this.brokers.size(dice.chance(0.25));
    const { nationalNear, nationalFar } = simulation.view(series, side);
    if (nationalNear === null || nationalFar === null || direction(side) * (nationalFar - nationalNear) < 3)
      return null;

    this.deck.pop();
    const id = simulation.newId('A');
    const { firm, account } = this.brokers.customer();
    const stop = nationalFar - direction(side) * (Number(qty < LARGE_ORDER) + Number(dice.chance(0.2)));
    if (fate.ending !== 'timer')
      simulation.plan(40, 2950, () => this.accidents.inSeries(series, { auction: id, side, stop }, fate.ending));
    return {
      ...{ type: 'aim', series: series.symbol, id, firm, side, qty, account },
      price: dice.chance(0.4) ? dollars(nationalFar) : undefined,
      ...this.contra(firm, stop),
      durationMs: dice.between(3000, 5000),
    };
  }

  private contra(firm: string, stop: Cents): Draft {
    const { dice } = this.simulation;
    const house = { contraAccount: `${firm}-HOUSE` };
    if (dice.chance(0.4)) return { autoMatch: true, ...house };
    if (dice.chance(0.75)) return { stopPrice: dollars(stop), ...house };
    const contraFirm = dice.pick(BROKERS.filter((other) => other !== firm));
    const solicited = dice.chance(0.35)
      ? { contraOrigin: 'customer', contraAccount: `${contraFirm}-${dice.between(1000, 9999)}` }
      : { contraAccount: `${contraFirm}-HOUSE` };
    return { stopPrice: dollars(stop), contraFirm, ...solicited };
  }
}
