import { direction, opposite, reaches, type AuctionStartedEvent, type MechanismName } from '#market';
import { isSmallOrder } from '#rules';
import type { ListedSeries } from '../listings.js';
import { dollars, type Draft, type Simulation } from '../simulation.js';

/** How likely each market maker is to answer, and how long it can count on having. */
const HABITS: Record<MechanismName, { readonly interest: number; readonly withinMs: number }> = {
  aim: { interest: 0.42, withinMs: 2950 },
  sal: { interest: 0.2, withinMs: 950 },
  hal: { interest: 0.12, withinMs: 950 },
  coa: { interest: 0.3, withinMs: 1950 },
};

/** The eagerness of a response that gives the order the whole spread. */
const AT_THE_QUOTE = 2;
/** One auction in so many is answered in the thin class. With none, its responses would seem to be missing from the data. */
const THIN_ONE_IN = 15;

/** Market makers who answer RFRs and exposed orders, each at its own speed and price. None knows an AIM stop. */
export class Responders {
  /** Firms whose AIM orders they have agreed not to answer. */
  readonly shunned = new Set<string>();
  private thinAuctions = 0;

  constructor(
    private readonly simulation: Simulation,
    private readonly seriesBySymbol: ReadonlyMap<string, ListedSeries>,
  ) {
    simulation.onEvent((event) => {
      if (event.type === 'auction_started') this.hear(event);
    });
  }

  private hear(rfr: AuctionStartedEvent): void {
    const { simulation } = this;
    const { dice } = simulation;
    const series = this.seriesBySymbol.get(rfr.series ?? rfr.strategy?.split(' ')[1] ?? '');
    if (!series || (rfr.mechanism === 'aim' && this.shunned.has(rfr.firm))) return;
    const { withinMs } = HABITS[rfr.mechanism];
    for (const firm of this.interestedIn(series, rfr)) {
      const terms = { type: 'response', id: simulation.newId('R'), auction: rfr.auction, firm };
      const respond = (eagerness: number): Draft | null => {
        const offer =
          simulation.auctionIn(rfr.series ?? rfr.strategy ?? '') === rfr ? this.offer(series, rfr, eagerness) : null;
        return offer && { ...terms, ...offer, qty: Math.ceil(rfr.qty * dice.pick([0.25, 0.5, 1, 1])) };
      };
      const eagerness = dice.chance(firm === series.listing.keen ? 0.2 : 0.005)
        ? AT_THE_QUOTE
        : dice.fraction() * dice.fraction();
      simulation.plan(30, withinMs * (dice.chance(0.6) ? 0.2 : 0.6), () => respond(eagerness));
      // Some think again and better their price, so an auction that runs its time does best.
      if (rfr.mechanism !== 'hal' && dice.chance(0.25)) {
        simulation.plan(withinMs * 0.62, withinMs, () => respond(eagerness + 0.3));
      }
    }
  }

  private interestedIn({ listing }: ListedSeries, { mechanism, qty }: AuctionStartedEvent): string[] {
    if (listing.isThin) return mechanism !== 'hal' && ++this.thinAuctions % THIN_ONE_IN === 1 ? [listing.keen] : [];
    const { interest } = HABITS[mechanism];
    return listing.makers.filter(() => this.simulation.dice.chance(isSmallOrder(qty) ? interest : interest * 1.4));
  }

  private offer(series: ListedSeries, rfr: AuctionStartedEvent, eagerness: number): Draft | null {
    const { mechanism, side, qty, stop } = rfr;
    if (mechanism === 'coa') {
      // The RFR hides the side, so some guess wrong.
      const guess = this.simulation.dice.chance(0.75) ? opposite(side) : side;
      const price = stop - direction(side) * (guess === side ? 20 : Math.floor(eagerness * 10));
      return { class: rfr.class, side: guess, price: dollars(price) };
    }
    const { near, nationalNear, nationalFar } = this.simulation.view(series, side);
    if (nationalNear === null || nationalFar === null) return null;
    if (mechanism === 'hal') {
      const isInside = reaches(side, nationalFar, stop) && reaches(side, stop, nationalNear);
      return isInside ? { series: series.symbol, price: dollars(stop) } : null;
    }
    if (eagerness >= AT_THE_QUOTE) return { series: series.symbol, price: dollars(near ?? nationalNear) };
    const spread = Math.abs(nationalFar - nationalNear);
    const cents = Math.min(Number(isSmallOrder(qty)) + Math.floor(spread * 0.45 * eagerness), Math.max(spread - 1, 0));
    return { series: series.symbol, price: dollars(nationalFar - direction(side) * cents) };
  }
}
