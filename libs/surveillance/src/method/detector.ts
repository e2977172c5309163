import type { Decimal } from 'decimal.js';
import type { Pattern } from '#base';
import type { Month } from '#market';
import type { Harm, Party, Picture } from '../flags/evidence.js';
import type { Watch, WatchedDay } from '../watches/watched-day.js';
import type { CountTable } from './count-table.js';
import type { MonthConduct, Period } from './month-conduct.js';
import type { StoredSighting } from './stored-conduct.js';
import type { ThresholdName, Thresholds } from './thresholds.js';

/** A sighting that counts toward a pattern. */
export interface Occurrence {
  readonly sighting: StoredSighting;
  readonly what: string;
  /** How far into its auction it came; for an exposure violation, into the order's exposure. */
  readonly elapsedMs: number | null;
  /** The firms that took part, by what each did. */
  readonly parties: Readonly<Record<string, string | readonly string[]>>;
  /** How many cents further off the act had put the price that the auctioned order had to beat. Nearer is negative. */
  readonly moved?: number;
  /** In cents times contracts, which at 100 shares a contract is dollars. */
  readonly premium?: Decimal.Value;
  /** The groups that were shown the auctioned order. */
  readonly shown?: readonly string[];
}

/** Whom a test is of: a group or, in a test of pairs, a group in one initiator's auctions. */
export interface Subject {
  readonly group: string;
  readonly initiator?: string;
}

export interface Test {
  /** What is counted. */
  readonly name: string;
  readonly rule: string;
  /** The test that it is a narrower view of. A flag shows the widest view that it failed. */
  readonly viewOf?: string;
  /** What the expected count is taken from. */
  readonly control?: string;
  /** It points to something less grave than the pattern's other tests do. */
  readonly minor?: boolean;
  occurrences(month: MonthConduct, subject: Subject, thresholds: Thresholds): Promise<Occurrence[]>;
  sentence(reading: Reading, occurrences: readonly Occurrence[]): string;
  /** What else a flag should show, given the months that it rests on. */
  illustrate?(
    reading: Reading,
    occurrences: readonly Occurrence[],
    months: readonly MonthConduct[],
  ): Illustration | Promise<Illustration>;
}

export interface Illustration {
  readonly picture: Picture;
  /** Those that took part in no one instance, such as by staying away. */
  readonly parties?: readonly Party[];
}

/** One subject under one test, flagged or not. */
export interface Reading extends Subject {
  readonly test: Test;
  readonly months: readonly Month[];
  readonly observed: number;
  readonly expected: number;
  /** What the observed count is a part of. */
  readonly outOf: number;
  /** `null` where the rule forbids the act outright, and chance is no defence. */
  readonly pValue: number | null;
  /** The p-value that it had to fall below. */
  readonly bar: number | null;
  readonly slots: readonly number[] | null;
  /** `null` if it is flagged. */
  readonly whyNot: string | null;
}

export interface Detector {
  readonly pattern: Pattern;
  /** Raise it when the same conduct would give other evidence. */
  readonly version: string;
  readonly thresholds: readonly ThresholdName[];
  readonly harm: Pick<Harm, 'measure' | 'method'>;
  /** What it needs gathered of each class-day, beyond orders and endings. A change to them raises `SIGHTINGS_VERSION`. */
  watches?(day: WatchedDay): Watch[];
  read(period: Period, thresholds: Thresholds): Promise<Reading[]>;
  /** What it cannot see in this month, and why. */
  lacks(counts: CountTable): string[];
}
