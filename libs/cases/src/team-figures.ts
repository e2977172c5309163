import { compareText, groupBy, InputError, medianOf, type CaseOutcome } from '#base';
import { Exact, monthOf, type Day, type Month } from '#market';
import type { Store } from '#store';
import { isAwaiting, isDecided, listFlags, type Flag } from '#surveillance';
import { isUndecided, OUTCOME_LABELS, type Case } from './case.js';
import { listCases } from './read-cases.js';

/** The last day of each but the oldest. */
const AGES = [30, 60, 90];

export interface Period {
  readonly from?: Month;
  readonly to?: Month;
}

export interface Workload {
  /** Open and escalated cases, in the order of `ages`. */
  readonly byAge: readonly number[];
  readonly cases: number;
  readonly overdue: number;
  /** Referred, and awaiting a result. */
  readonly referred: number;
  /** Flags that await a decision, and are in no case. */
  readonly flags: number;
}

export interface ClosingTime {
  readonly cases: number;
  readonly medianDays: number | null;
  readonly longestDays: number | null;
}

export interface FlagOutcomes extends Readonly<
  Record<'flags' | 'awaiting' | 'suppressed' | 'unsupported' | 'dismissed' | 'cautioned' | 'referred', number>
> {
  /** Of those that were decided; `null` if none was. */
  readonly dismissedPercent: string | null;
}

export interface TeamFigures {
  readonly today: Day;
  readonly from: Month | null;
  readonly to: Month | null;
  readonly ages: readonly string[];
  /** As of today, whatever the period. `null` is nobody. */
  readonly owners: readonly (Workload & { readonly owner: string | null })[];
  readonly workload: Workload;
  /** Of the cases that were decided in the period, from opening to outcome. */
  readonly outcomes: readonly (ClosingTime & { readonly outcome: CaseOutcome })[];
  readonly closing: ClosingTime;
  /** Of the flags of the period's months. */
  readonly patterns: readonly (FlagOutcomes & { readonly pattern: string })[];
  readonly flags: FlagOutcomes;
}

export async function teamFigures(store: Store, { from, to }: Period = {}): Promise<TeamFigures> {
  if (from !== undefined && to !== undefined && from > to)
    throw new InputError(`The period ends in ${to}, before it begins in ${from}.`);
  const [cases, flags] = [await listCases(store), await listFlags(store, {})];
  const within = (month: Month): boolean => month >= (from ?? month) && month <= (to ?? month);
  const inHand = cases.filter(({ status }) => status !== 'closed');
  const held = new Set(cases.filter(isUndecided).flatMap(({ items }) => items.map(({ ref }) => ref)));
  const loose = flags.filter((flag) => isAwaiting(flag) && !held.has(flag.id));
  const owners = [...new Set([...inHand, ...loose].map(({ owner }) => owner))];
  const decided = cases.filter(({ decidedOn }) => decidedOn !== null && within(monthOf(decidedOn)));
  const ofPeriod = flags.filter(({ month }) => within(month));
  return {
    today: (await store.journal.time()).today(),
    from: from ?? null,
    to: to ?? null,
    ages: [...AGES.map((last, at) => `${(AGES[at - 1] ?? -1) + 1} to ${last} days`), `Over ${AGES.at(-1) ?? 0} days`],
    owners: owners
      .sort((a, b) => Number(a === null) - Number(b === null) || compareText(a ?? '', b ?? ''))
      .map((owner) => ({
        owner,
        ...workloadOf(
          inHand.filter((one) => one.owner === owner),
          loose.filter((one) => one.owner === owner),
        ),
      })),
    workload: workloadOf(inHand, loose),
    outcomes: (Object.keys(OUTCOME_LABELS) as CaseOutcome[]).map((outcome) => ({
      outcome,
      ...closingTimeOf(decided.filter((one) => one.outcome === outcome)),
    })),
    closing: closingTimeOf(decided),
    patterns: [...groupBy(ofPeriod, ({ pattern }) => pattern)]
      .map(([pattern, its]) => ({ pattern, ...outcomesOf(its) }))
      .sort((a, b) => compareText(a.pattern, b.pattern)),
    flags: outcomesOf(ofPeriod),
  };
}

function workloadOf(cases: readonly Case[], flags: readonly Flag[]): Workload {
  const open = cases.filter(isUndecided);
  const ages = open.map(({ days }) => AGES.filter((last) => days > last).length);
  return {
    byAge: [...AGES, null].map((_, at) => ages.filter((age) => age === at).length),
    cases: open.length,
    overdue: open.filter(({ overdue }) => overdue).length,
    referred: cases.length - open.length,
    flags: flags.length,
  };
}

function closingTimeOf(cases: readonly Case[]): ClosingTime {
  const days = cases.map((one) => one.days);
  if (days.length === 0) return { cases: 0, medianDays: null, longestDays: null };
  return { cases: days.length, medianDays: medianOf(days), longestDays: days.reduce((a, b) => Math.max(a, b)) };
}

/** Each flag is counted once. */
function outcomesOf(flags: readonly Flag[]): FlagOutcomes {
  const byKind = groupBy(flags, ({ status, supported, suppressed }) =>
    isDecided(status) ? status : !supported ? 'unsupported' : suppressed ? 'suppressed' : 'awaiting',
  );
  const count = (kind: Parameters<typeof byKind.get>[0]): number => byKind.get(kind)?.length ?? 0;
  const [dismissed, cautioned, referred] = [count('dismissed'), count('cautioned'), count('referred')];
  const decided = dismissed + cautioned + referred;
  return {
    ...{
      flags: flags.length,
      awaiting: count('awaiting'),
      suppressed: count('suppressed'),
      unsupported: count('unsupported'),
    },
    ...{ dismissed, cautioned, referred },
    dismissedPercent: decided === 0 ? null : new Exact(dismissed).times(100).div(decided).toFixed(1),
  };
}
