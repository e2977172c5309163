import type { ListedSeries } from '../listings.js';
import type { Simulation } from '../simulation.js';
import { Brokers } from './brokers.js';
import { Initiators } from './initiators.js';
import { Quoters } from './quoters.js';
import { Responders } from './responders.js';
import { Spreaders } from './spreaders.js';

/** The honest market. */
export class Cast {
  readonly quoters: Quoters;
  readonly brokers: Brokers;
  readonly spreaders: Spreaders;
  readonly initiators: Initiators;
  readonly responders: Responders;

  constructor(
    readonly simulation: Simulation,
    readonly seriesBySymbol: ReadonlyMap<string, ListedSeries>,
  ) {
    this.quoters = new Quoters(simulation);
    this.brokers = new Brokers(simulation, seriesBySymbol);
    this.spreaders = new Spreaders(simulation, this.brokers);
    this.initiators = new Initiators(simulation, this.brokers);
    this.responders = new Responders(simulation, seriesBySymbol);
  }
}
