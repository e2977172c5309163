import type { Store } from '#store';
import { Book, textColumn, type Cell, type Column, type Table } from '#tables';
import { OUTCOME_LABELS } from '../case.js';
import {
  teamFigures,
  type ClosingTime,
  type FlagOutcomes,
  type Period,
  type TeamFigures,
  type Workload,
} from '../team-figures.js';

const count = (header: string): Column => ({ header, kind: 'count' });

function periodOf({ from, to }: TeamFigures): string {
  return from === null && to === null ? 'all months' : `${from ?? 'the first month'} to ${to ?? 'the last month'}`;
}

export function teamTables(figures: TeamFigures): Table[] {
  const load = ({ byAge, cases, overdue, referred, flags }: Workload): Cell[] => [
    ...byAge,
    cases,
    overdue,
    referred,
    flags,
  ];
  const closing = ({ cases, medianDays, longestDays }: ClosingTime): Cell[] => [
    cases,
    medianDays?.toFixed(1) ?? null,
    longestDays,
  ];
  const outcomes = (one: FlagOutcomes): Cell[] => [
    one.flags,
    one.awaiting,
    one.suppressed,
    one.unsupported,
    one.dismissed,
    one.cautioned,
    one.referred,
    one.dismissedPercent,
  ];
  return [
    {
      name: 'Open cases',
      title: 'Open cases by owner and age',
      note: `On ${figures.today}. Escalated cases are among them.`,
      columns: [
        textColumn('Owner'),
        ...[...figures.ages, 'All', 'Overdue', 'Awaiting a result', 'Flags in no case'].map(count),
      ],
      rows: figures.owners.map((one) => [one.owner ?? 'Nobody', ...load(one)]),
      totals: [['All', ...load(figures.workload)]],
    },
    {
      name: 'Time to close',
      title: 'Time to close',
      note: `Calendar days from opening to outcome, of cases decided in ${periodOf(figures)}.`,
      columns: [textColumn('Outcome'), count('Cases'), { header: 'Median days', kind: 'decimal' }, count('Longest')],
      rows: figures.outcomes.map((one) => [OUTCOME_LABELS[one.outcome], ...closing(one)]),
      totals: [['All', ...closing(figures.closing)]],
    },
    {
      name: 'Patterns',
      title: "What became of each pattern's flags",
      note: `Flags of ${periodOf(figures)}. The share is of those that were decided: dismissed, cautioned or referred.`,
      columns: [
        textColumn('Pattern'),
        ...['Flags', 'Awaiting', 'Suppressed', 'Unsupported', 'Dismissed', 'Cautioned', 'Referred'].map(count),
        { header: 'Share dismissed', kind: 'percent' },
      ],
      rows: figures.patterns.map((one) => [one.pattern.replaceAll('_', ' '), ...outcomes(one)]),
      totals: [['All', ...outcomes(figures.flags)]],
    },
  ];
}

export async function renderTeamFigures(store: Store, period: Period): Promise<Buffer> {
  const figures = await teamFigures(store, period);
  const synthetic = await store.journal.holdsSynthetic();
  const book = await Book.open({ title: "The team's work", period: periodOf(figures), synthetic });
  book.cover.title('Surveillance', "The team's work", synthetic ? 'The record holds synthetic data' : null);
  book.cover.section('These figures', [
    ['As of', figures.today],
    ['Period', periodOf(figures)],
  ]);
  book.add(teamTables(figures), 'blue');
  return book.bytes();
}
