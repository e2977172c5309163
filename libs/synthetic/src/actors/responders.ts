import { direction, LARGE_ORDER, type AuctionStartedEvent } from '#market';
import type { ListedSeries } from '../listings.js';
import { dollars, type Draft, type Simulation } from '../simulation.js';

/** Market makers who answer RFRs, each at its own speed and price. None knows the stop. */
export class Responders {
  private readonly running = new Set<string>();

  constructor(
    private readonly simulation: Simulation,
    private readonly seriesBySymbol: ReadonlyMap<string, ListedSeries>,
  ) {
    simulation.onEvent((event) => {
      if (event.type === 'auction_started') this.hear(event);
      else if (event.type === 'auction_ended') this.running.delete(event.auction);
    });
  }

  private hear(rfr: AuctionStartedEvent): void {
    const { simulation } = this;
    const { dice } = simulation;
    const series = this.seriesBySymbol.get(rfr.series ?? '');
    if (!series) return;
    this.running.add(rfr.auction);
    for (const firm of series.listing.makers) {
      if (!dice.chance(rfr.qty < LARGE_ORDER ? 0.42 : 0.58)) continue;
      const id = simulation.newId('R');
      const respond = (eagerness: number): Draft | null => this.response(series, rfr, firm, id, eagerness);
      const eagerness = dice.fraction() * dice.fraction();
      // Some think again and better their price, so an auction that runs its time does best.
      simulation.plan(30, dice.chance(0.6) ? 500 : 1800, () => respond(eagerness));
      if (dice.chance(0.25)) simulation.plan(1850, 2950, () => respond(eagerness + 0.3));
    }
  }

  private response(
    series: ListedSeries,
    rfr: AuctionStartedEvent,
    firm: string,
    id: string,
    eagerness: number,
  ): Draft | null {
    const { auction, side, qty } = rfr;
    const { nationalNear, nationalFar } = this.simulation.view(series, side);
    if (!this.running.has(auction) || nationalNear === null || nationalFar === null) return null;
    const spread = Math.abs(nationalFar - nationalNear);
    const cents = Math.min(Number(qty < LARGE_ORDER) + Math.floor(spread * 0.45 * eagerness), Math.max(spread - 1, 0));
    const size = Math.ceil(qty * this.simulation.dice.pick([0.25, 0.5, 1, 1]));
    return {
      type: 'response',
      series: series.symbol,
      id,
      auction,
      firm,
      price: dollars(nationalFar - direction(side) * cents),
      qty: size,
    };
  }
}
