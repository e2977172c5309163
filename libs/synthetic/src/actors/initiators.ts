import { direction, SIDES, type Cents, type Side } from '#market';
import { isSmallOrder } from '#rules';
import { BROKERS, UNAFFILIATED_BROKERS, type ListedSeries } from '../listings.js';
import { dollars, type Draft, type Simulation } from '../simulation.js';
import type { Brokers } from './brokers.js';

export interface AgencyTerms {
  readonly firm: string;
  readonly account: string;
  readonly side: Side;
  readonly qty: number;
  /** In place of the usual mix of auto-match, principal and solicited. */
  readonly contra: Draft;
}

/** Brokers who take customers' orders to AIM. */
export class Initiators {
  private firms: readonly string[] = BROKERS;

  constructor(
    private readonly simulation: Simulation,
    private readonly brokers: Brokers,
  ) {}

  anyFirm(): string {
    return this.brokers.anyFirm(this.firms);
  }

  /** From now on the firm starts an auction only where it is named. */
  leaveOut(firm: string): void {
    this.firms = this.firms.filter((other) => other !== firm);
  }

  /** `null` while the series has an auction running, or a market too tight to stop the order in. */
  agencyOrder(series: ListedSeries, terms: Partial<AgencyTerms> = {}): (Draft & { readonly id: string }) | null {
    const { simulation, brokers } = this;
    const { dice } = simulation;
    const { side = dice.pick(SIDES), qty = brokers.size(dice.chance(0.25)), firm = this.anyFirm() } = terms;
    const { nationalNear, nationalFar } = simulation.view(series, side);
    if (nationalNear === null || nationalFar === null || direction(side) * (nationalFar - nationalNear) < 3)
      return null;
    if (simulation.auctionIn(series.symbol)) return null;

    const stop = nationalFar - direction(side) * (Number(isSmallOrder(qty)) + Number(dice.chance(0.2)));
    return {
      type: 'aim',
      series: series.symbol,
      id: simulation.newId('A'),
      firm,
      side,
      qty,
      account: terms.account ?? brokers.accountAt(firm),
      price: dice.chance(0.4) ? dollars(nationalFar) : undefined,
      ...(terms.contra ? { stopPrice: dollars(stop), ...terms.contra } : this.contra(firm, stop)),
      durationMs: dice.between(3000, 5000),
    };
  }

  private contra(firm: string, stop: Cents): Draft {
    const { dice } = this.simulation;
    const house = { contraAccount: `${firm}-HOUSE` };
    if (dice.chance(0.4)) return { autoMatch: true, ...house };
    if (dice.chance(0.75)) return { stopPrice: dollars(stop), ...house };
    const contraFirm = dice.pick(UNAFFILIATED_BROKERS.filter((other) => other !== firm));
    const solicited = dice.chance(0.35)
      ? { contraOrigin: 'customer', contraAccount: this.brokers.accountAt(contraFirm) }
      : { contraAccount: `${contraFirm}-HOUSE` };
    return { stopPrice: dollars(stop), contraFirm, ...solicited };
  }
}
