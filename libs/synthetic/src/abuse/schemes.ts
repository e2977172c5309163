import { PATTERNS, type Pattern } from '#base';
import type { Cast } from '../actors/cast.js';
import { exposureViolation, notBonaFide, orderSplitting, solicitedMarketMaker } from './rule-ploys.js';
import { Scheme, type MakePloy } from './scheme.js';
import { earlyTermination, informationLeakage, quoteManipulation, selfTermination } from './timing-ploys.js';

const PLOYS: Readonly<Partial<Record<Pattern, MakePloy>>> = {
  early_termination: earlyTermination,
  self_termination: selfTermination,
  quote_manipulation: quoteManipulation,
  order_splitting: orderSplitting,
  not_bona_fide: notBonaFide,
  solicited_market_maker: solicitedMarketMaker,
  information_leakage: informationLeakage,
  exposure_violation: exposureViolation,
};

/** How many times in the month each pattern is to happen. */
export type Strengths = Readonly<Partial<Record<Pattern, number>>>;

export function schemesFor(cast: Cast, strengths: Strengths): Scheme[] {
  return PATTERNS.flatMap((pattern) => {
    const strength = strengths[pattern] ?? 0;
    const make = PLOYS[pattern];
    return make && strength > 0 ? new Scheme(pattern, strength, cast, make) : [];
  });
}
