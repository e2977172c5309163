import { counted, describeActor, listed } from '#base';
import { textColumn, type Fact, type Table } from '#tables';
import { OUTCOME_LABELS, type Case, type ListedFile } from '../case.js';

/* One case, for the terminal and the evidence pack alike. */

const ORIGINS = { surveillance: 'Surveillance', tip: 'A tip', complaint: 'A complaint' };
const FILE_KINDS = { attachment: 'Attachment', pack: 'Evidence pack', request: 'Request for information' };

export function standingOf({ status, outcome }: Case): string {
  return status === 'closed' && outcome ? `closed: ${OUTCOME_LABELS[outcome].toLowerCase()}` : status;
}

export function caseFacts(one: Case): Fact[] {
  const { title, origin, groups, owner, due, overdue, result, openedOn, decidedOn, days, version } = one;
  const facts: (readonly [string, string | null])[] = [
    ['Title', title],
    ['Came from', ORIGINS[origin]],
    ['Groups', groups.length > 0 ? listed(groups) : null],
    ['Standing', `${standingOf(one)}; ${owner === null ? 'no owner' : `owner ${owner}`}; version ${version}`],
    ['Opened', decidedOn === null ? `${openedOn}, ${counted(days, 'day')} ago` : openedOn],
    ['Due', due && `${due}${overdue ? ', which has passed' : ''}`],
    ['Decided', decidedOn && `${decidedOn}, after ${counted(days, 'day')}`],
    ['Result', result],
  ];
  return facts.filter((fact): fact is Fact => fact[1] !== null);
}

export function casesTable(cases: readonly Case[], title: string, note: string): Table {
  return {
    name: 'Cases',
    title,
    note,
    columns: [
      textColumn('Case'),
      textColumn('Title', 36),
      textColumn('Groups', 20),
      textColumn('Standing'),
      textColumn('Owner'),
      textColumn('Opened'),
      textColumn('Due'),
    ],
    rows: cases.map((one) => [
      ...[one.name, one.title, one.groups.join(', '), standingOf(one), one.owner ?? undefined, one.openedOn],
      one.due === null ? undefined : `${one.due}${one.overdue ? ' (passed)' : ''}`,
    ]),
  };
}

/** A list of cases as CSV. */
export const CASE_COLUMNS: Readonly<Record<string, (one: Case) => unknown>> = {
  ...Object.fromEntries(
    (
      [
        'name',
        'title',
        'origin',
        'status',
        'owner',
        'openedOn',
        'due',
        'overdue',
        'outcome',
        'decidedOn',
        'days',
        'result',
      ] as const
    ).map((name) => [name, (one: Case): unknown => one[name]]),
  ),
  groups: ({ groups }) => groups.join(', '),
  holds: ({ items }) => items.map(({ kind, ref }) => `${kind} ${ref}`).join(', '),
};

export function itemsTable({ items }: Case): Table {
  return {
    name: 'Holds',
    title: 'What the case holds',
    note: 'Each as it was when it joined the case.',
    columns: [textColumn('Kind'), textColumn('Name'), textColumn('Month'), textColumn('What it is', 60)],
    rows: items.map(({ kind, ref, month, summary }) => [kind, ref, month, summary]),
  };
}

export function filesTable(files: readonly ListedFile[], note: string): Table {
  return {
    name: 'Attachments',
    title: 'Files',
    note,
    columns: [
      { header: 'File', kind: 'item' },
      textColumn('Kind'),
      textColumn('Name', 30),
      { header: 'Bytes', kind: 'count' },
      textColumn('SHA-256', 70),
    ],
    rows: files.map(({ version, kind, name, removed, bytes, sha256 }) => [
      version,
      removed ? 'Removed' : FILE_KINDS[kind],
      name,
      bytes,
      sha256,
    ]),
  };
}

export function caseHistoryTable({ history }: Case): Table {
  return {
    name: 'Case history',
    title: 'History',
    note: 'In exchange time.',
    columns: [
      { header: 'Version', kind: 'item' },
      { header: 'When', kind: 'time' },
      textColumn('Who', 20),
      textColumn('What', 28),
      textColumn('Note', 36),
    ],
    rows: history.map(({ version, at, by, what, note }) => [
      version,
      at,
      by ? describeActor(by) : 'The detectors',
      what,
      note ?? undefined,
    ]),
  };
}
