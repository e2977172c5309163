import type { Pattern } from '#base';
import type { Day, MessageRef, Month, Sources } from '#market';
import type { Detector } from '../method/detector.js';
import type { Thresholds } from '../method/thresholds.js';

/* What a flag holds, as plain JSON. */

export type Priority = 'high' | 'medium' | 'low';

/** One group's figures under one test. */
export interface Standing {
  readonly group: string;
  readonly observed: number;
  readonly expected: number;
  readonly outOf: number;
  readonly pValue: number | null;
}

export interface TestResult extends Standing {
  readonly name: string;
  readonly rule: string;
  readonly months: readonly Month[];
  /** The p-value that it had to fall below, after correcting for the number of tests. */
  readonly bar: number | null;
  readonly flagged: boolean;
  /** For a test of timing: its counts slot by slot in time order, the tested slot last, and all its peers' together. */
  readonly slots: { readonly own: readonly number[]; readonly peers: readonly number[] } | null;
  readonly peers: {
    readonly groups: number;
    readonly observed: number;
    readonly expected: number;
    readonly outOf: number;
    /** Those with the highest counts. */
    readonly busiest: readonly Standing[];
  };
}

export interface Instance {
  /** The same for the same conduct, whichever files it came in. */
  readonly key: string;
  readonly ts: string;
  readonly day: Day;
  readonly class: string;
  readonly instrument: string;
  readonly firm: string;
  /** `CLASS/DAY/ID`, as `gavel explain` takes it. */
  readonly auction: string | null;
  readonly what: string;
  readonly elapsedMs: number | null;
  /** Dollars. A negative amount is an auction that did better than like ones. */
  readonly harm: string;
  readonly messages: readonly MessageRef[];
}

export interface Evidence extends Pick<Standing, 'observed' | 'expected' | 'pValue'> {
  readonly sentence: string;
  readonly rule: string;
  readonly priority: Priority;
  /** From 0 to 100, for putting flags in order. */
  readonly score: number;
  /** The tests that it failed, the one with most instances first. The figures above are the first one's. */
  readonly tests: readonly TestResult[];
  readonly instanceCount: number;
  /** Instances by the half second in which they came; the last bucket has no end. */
  readonly timing: readonly { readonly afterMs: number; readonly withinMs: number | null; readonly count: number }[];
  readonly harm: Detector['harm'] & { readonly dollars: string };
  /** For leakage: who was shown the orders, and how many of them. */
  readonly shown: readonly { readonly group: string; readonly instances: number }[];
  readonly months: readonly Month[];
  readonly classes: readonly string[];
  readonly firms: readonly string[];
  readonly synthetic: boolean;
  /** Absent for a simulation. */
  readonly source?: Sources;
  readonly detector: { readonly version: string; readonly settings: Partial<Thresholds> };
}

export interface Finding {
  readonly pattern: Pattern;
  readonly group: string;
  readonly evidence: Evidence;
  readonly instances: readonly Instance[];
}
