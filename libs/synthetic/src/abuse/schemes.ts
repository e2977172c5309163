import { PATTERNS, type Pattern } from '#base';
import type { Cast } from '../actors/cast.js';
import { Casting } from './casting.js';
import { circles, roundTrips } from './ploys/bona-fide.js';
import { frontRunning, hiddenFrontRunning } from './ploys/front-running.js';
import { leakage, leakageWithDecoys } from './ploys/leakage.js';
import { exposureViolation, mismarkedOrigin, solicitedMarketMaker } from './ploys/plain-breaches.js';
import { quoteManipulation, wideningForFriend } from './ploys/quoting.js';
import { hiddenSplitting, splitting } from './ploys/splitting.js';
import { spoofing } from './ploys/spoofing.js';
import {
  earlyTermination,
  hiddenEarlyTermination,
  hiddenSelfTermination,
  selfTermination,
} from './ploys/termination.js';
import { uncontested } from './ploys/uncontested.js';
import { Scheme, type MakePloy, type Planted } from './scheme.js';

const PLOYS: Readonly<Record<Pattern, readonly [plain: MakePloy, adaptive?: MakePloy]>> = {
  early_termination: [earlyTermination, hiddenEarlyTermination],
  self_termination: [selfTermination, hiddenSelfTermination],
  quote_manipulation: [quoteManipulation, wideningForFriend],
  order_splitting: [splitting, hiddenSplitting],
  not_bona_fide: [roundTrips, circles],
  solicited_market_maker: [solicitedMarketMaker],
  information_leakage: [leakage, leakageWithDecoys],
  exposure_violation: [exposureViolation],
  uncontested_auctions: [uncontested({ ringOf: 3 }), uncontested({ ringOf: 10 })],
  front_running: [frontRunning, hiddenFrontRunning],
  spoofing: [spoofing({ accounts: 1 }), spoofing({ accounts: 2 })],
  mismarked_origin: [mismarkedOrigin],
};

/** How many times in the month each pattern is to happen. */
export type Strengths = Readonly<Partial<Record<Pattern, number>>>;

export interface Abuse {
  /** Without it, every firm is honest. */
  readonly plant?: Strengths;
  /** The abusers know how they are watched, and hide where they can. */
  readonly adaptive?: boolean;
  /** The group that is to carry a pattern, where the seed is not to pick it. */
  readonly abusers?: Readonly<Partial<Record<Pattern, string>>>;
}

export function schemesFor(cast: Cast, { plant = {}, adaptive = false, abusers = {} }: Abuse): Scheme[] {
  const parts = { taken: new Set(Object.values(abusers)), claimed: new Set<string>() };
  const patterns = PATTERNS.filter((pattern) => (plant[pattern] ?? 0) > 0);
  // Whichever is cast first has the best chance of the busiest firm.
  const schemes = cast.simulation.dice.shuffled(patterns).map((pattern) => {
    const [plain, hidden = plain] = PLOYS[pattern];
    const casting = new Casting(cast, parts, abusers[pattern]);
    return new Scheme(pattern, plant[pattern] ?? 0, cast, (tally) => (adaptive ? hidden : plain)(cast, tally, casting));
  });
  return schemes.sort((a, b) => PATTERNS.indexOf(a.pattern) - PATTERNS.indexOf(b.pattern));
}

/** Each pattern and group comes once, and as a plant if it is one. */
export function plantedBy(schemes: readonly Scheme[]): Planted[] {
  const rows = [...schemes.map(({ plant }) => plant), ...schemes.flatMap(({ secondReadings }) => secondReadings)];
  return rows.filter(
    (row) => row === rows.find(({ pattern, group }) => pattern === row.pattern && group === row.group),
  );
}
