import type { Actor, CaseOrigin, CaseOutcome, CaseStatus } from '#base';
import type { Day, Month } from '#market';

/* What a case holds, as plain JSON. */

/** A flag by its id, or an audit finding or an auction as `CLASS/DAY/ID`. */
export interface ItemName {
  readonly kind: 'flag' | 'finding' | 'auction';
  readonly ref: string;
}

export interface CaseItem extends ItemName {
  readonly month: Month;
  readonly group: string | null;
  /** What it was when it joined. The case keeps this even if its data is withdrawn. */
  readonly summary: string;
}

export interface FileFacts {
  /** An attachment came from outside. Gavel made the other two. */
  readonly kind: 'attachment' | 'pack' | 'request';
  readonly name: string;
  readonly bytes: number;
  /** Of a pack: of its manifest, which holds the hash of every other file in it. */
  readonly sha256: string;
}

export interface ListedFile extends FileFacts {
  /** Of the entry that brought it, which is how it is asked for. */
  readonly version: number;
  readonly by: Actor | null;
  readonly at: string;
  /** It was attached by mistake. It stays in the record, and out of packs. */
  readonly removed: boolean;
}

/** What an entry holds besides the case's state. */
export interface Details {
  readonly origin?: CaseOrigin;
  readonly added?: readonly CaseItem[];
  readonly removed?: readonly CaseItem[];
  readonly file?: FileFacts;
  readonly removedFile?: number;
  /** Of a decision: the flags that it moved, and every flag's version after it. */
  readonly moved?: readonly string[];
  readonly versions?: Readonly<Record<string, number>>;
}

export interface CaseEvent {
  readonly version: number;
  readonly at: string;
  /** `null` when the detectors acted. */
  readonly by: Actor | null;
  readonly action: string;
  /** The action and what it changed, in words. */
  readonly what: string;
  readonly note: string | null;
  readonly status: CaseStatus;
  readonly owner: string | null;
  readonly due: Day | null;
}

export interface Case {
  readonly id: number;
  /** Such as C-12. */
  readonly name: string;
  readonly title: string;
  readonly origin: CaseOrigin;
  /** The group that it was said to be about. */
  readonly group: string | null;
  /** That one, and its flags'. */
  readonly groups: readonly string[];
  readonly status: CaseStatus;
  readonly owner: string | null;
  readonly due: Day | null;
  /** Its due date has passed, and it has no outcome. */
  readonly overdue: boolean;
  readonly outcome: CaseOutcome | null;
  /** What enforcement made of a referral. */
  readonly result: string | null;
  readonly openedOn: Day;
  readonly decidedOn: Day | null;
  /** From its opening to its outcome, or to today. */
  readonly days: number;
  /** How many entries its history has. */
  readonly version: number;
  readonly items: readonly CaseItem[];
  readonly files: readonly ListedFile[];
  readonly history: readonly CaseEvent[];
}

export const OUTCOME_LABELS: Readonly<Record<CaseOutcome, string>> = {
  no_action: 'No action',
  caution: 'Caution',
  referral: 'Referral',
};

export function isUndecided({ status }: { readonly status: CaseStatus }): boolean {
  return status === 'open' || status === 'escalated';
}
