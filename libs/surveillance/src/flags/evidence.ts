import type { Pattern, SavedName } from '#base';
import type { Day, MessageRef, Month, Sources } from '#market';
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

/** Bars for a page, and a table for a workbook. */
export interface Picture {
  readonly title: string;
  readonly note: string;
  /** What the rows are, and then what each of a row's values is. */
  readonly headers: readonly string[];
  readonly rows: readonly { readonly label: string; readonly values: readonly number[] }[];
  /** A row's two values are the ends of one bar, on either side of zero. */
  readonly spans?: boolean;
}

export interface TestResult extends Standing {
  readonly name: string;
  /** What the expected count is taken from. */
  readonly control?: string;
  /** In a test of a pair: the group whose auctions these were. */
  readonly initiator?: string;
  /** Why it raised no flag. */
  readonly whyNot?: string;
  readonly picture?: Picture;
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
  /** Dollars lost. A negative amount is an auction that did better than like ones. */
  readonly harm: string;
  /** Its harm is not known, and stands as 0.00. */
  readonly unmeasured?: boolean;
  /** Whose loss it was. */
  readonly borneBy?: string;
  /** Dollars: what the contracts concerned cost. It is nobody's loss. */
  readonly premium?: string;
  readonly messages: readonly MessageRef[];
}

export interface Harm {
  /** With `not measured`, `dollars` is 0.00. Evidence from the first release may have `value of contracts`, which is premium. */
  readonly measure: 'improvement lost' | 'price moved' | 'given by the query' | 'not measured' | 'value of contracts';
  readonly method: string;
  /** The sum of the instances' harm. */
  readonly dollars: string;
  /** The ends of its 95% interval. */
  readonly low?: string;
  readonly high?: string;
  /** By the firm that entered the auctioned orders, the greatest loss first. */
  readonly borneBy?: readonly {
    readonly firm: string;
    readonly who: string;
    readonly instances: number;
    readonly dollars: string;
  }[];
}

/** A firm that took part, and one thing that it did. */
export interface Party {
  readonly firm: string;
  readonly did: string;
  readonly instances: number;
}

export interface Evidence extends Pick<Standing, 'observed' | 'expected' | 'pValue'> {
  readonly sentence: string;
  readonly rule: string;
  readonly priority: Priority;
  /** From 0 to 100, for putting flags in order. */
  readonly score: number;
  /** The tests that it failed, counted ones and then those with most instances first. The figures above are the first one's. */
  readonly tests: readonly TestResult[];
  readonly instanceCount: number;
  /** Instances by the half second in which they came; the last bucket has no end. */
  readonly timing: readonly { readonly afterMs: number; readonly withinMs: number | null; readonly count: number }[];
  readonly harm: Harm;
  /** The sum of the instances' premium, where they have any. */
  readonly premium?: string;
  readonly parties?: readonly Party[];
  /** For leakage: who was shown the orders, and how many of them. */
  readonly shown: readonly { readonly group: string; readonly instances: number }[];
  readonly months: readonly Month[];
  readonly classes: readonly string[];
  readonly firms: readonly string[];
  readonly synthetic: boolean;
  /** Absent for a simulation. */
  readonly source?: Sources;
  readonly detector: {
    readonly version: string;
    readonly settings: Partial<Thresholds>;
    /** Of a saved detector. */
    readonly query?: string;
  };
}

/** A flag's or an instance's dollars, as they are to be shown. What is not known is left out. */
export function amountsOf({ harm, premium }: Evidence, instance?: Instance): { harm?: string; premium?: string } {
  const dollars = instance?.harm ?? harm.dollars;
  if (harm.measure === 'value of contracts') return { premium: dollars };
  const isKnown = harm.measure !== 'not measured' && !instance?.unmeasured;
  return { harm: isKnown ? dollars : undefined, premium: instance ? instance.premium : premium };
}

export interface Finding {
  readonly pattern: Pattern | SavedName;
  readonly group: string;
  readonly evidence: Evidence;
  readonly instances: readonly Instance[];
}
