import type { MessageRef } from './refs.js';
import type { Micros } from './time.js';

/* What surveillance keeps of a class-day. No threshold has touched it, so any can be tried on it later. */

/** How often a group did one thing. The measure says what each place in `counts` means. */
export interface ConductCount {
  readonly group: string;
  readonly measure: string;
  readonly counts: readonly number[];
}

export const COUNTS_IN_MEASURE = 5;

/** One act that becomes an instance if its group is flagged. */
export interface Sighting<Facts = unknown> {
  readonly kind: string;
  readonly group: string;
  readonly firm: string;
  readonly ts: Micros;
  /** A series or a strategy. */
  readonly instrument: string;
  readonly auction: string | null;
  readonly messages: readonly MessageRef[];
  readonly facts: Facts;
}

export interface DayConduct {
  readonly counts: readonly ConductCount[];
  readonly sightings: readonly Sighting[];
}
