import { counted, formatCount, sumOf } from '#market';
import type { Cell, Column, Table, Fact } from '#tables';
import type { Activity, Basis } from '../figures/basis.js';

/** What the figures rest on, in sentences, for the cover and the terminal. */
export function basisFacts(basis: Basis): Fact[] {
  const { days, classes, drawnTimers, aimAuctions, recordedTrades } = basis;
  const rejected = sumOf(basis.rejects, ({ count }) => count);
  const span = `${days[0]?.day ?? ''} to ${days.at(-1)?.day ?? ''}`;
  const drawn =
    drawnTimers === 0 ? 'none drawn' : `${formatCount(drawnTimers)} drawn at random, so those auctions are simulated`;
  const recorded = recordedTrades === 0 ? 'holds none' : `holds ${formatCount(recordedTrades)}`;
  return [
    ['Trading days', `${formatCount(days.length)} with data, from ${span}, in ${basis.timeZone} time`],
    ['Classes', `${formatCount(classes.length)} with data`],
    [
      'Order flow',
      `${counted(basis.messages, 'message')} besides settings and firms, from ${counted(basis.files.length, 'file')}; ${formatCount(rejected)} rejected`,
    ],
    [
      'Result',
      `${counted(basis.trades, 'trade')} for ${counted(basis.contracts, 'contract')}; ${counted(basis.auctions, 'auction')}, ${formatCount(aimAuctions)} of them AIM`,
    ],
    ['AIM timers', `${formatCount(aimAuctions - drawnTimers)} as recorded; ${drawn}`],
    ['Reconciliation', `Not reconciled with the exchange's recorded trades (the data ${recorded})`],
    [
      'Engine',
      `Version ${basis.engineVersions.join(', ')}; seed ${basis.seeds.join(', ')}; ${counted(basis.revisions.length, 'revision')} read`,
    ],
    ['Fingerprint', basis.fingerprint],
  ];
}

const ACTIVITY_COLUMNS: readonly Column[] = [
  { header: 'Messages', kind: 'count', bar: true },
  { header: 'Orders', kind: 'count' },
  { header: 'Auctions', kind: 'count' },
  { header: 'Trades', kind: 'count' },
  { header: 'Contracts', kind: 'count' },
];

function activityCells({ messages, orders, auctions, trades, contracts }: Activity): Cell[] {
  return [messages, orders, auctions, trades, contracts];
}

export function basisTables(basis: Basis): Table[] {
  const totals = [['Total', undefined, ...activityCells(basis)]];
  const note = 'Messages leaves out class settings and firms.';
  return [
    {
      name: 'Days',
      title: 'Trading days with data',
      note,
      columns: [{ header: 'Day', kind: 'text' }, { header: 'Classes', kind: 'count' }, ...ACTIVITY_COLUMNS],
      rows: basis.days.map((row) => [row.day, row.classes, ...activityCells(row)]),
      totals,
    },
    {
      name: 'Classes',
      title: 'Classes with data',
      note,
      columns: [{ header: 'Class', kind: 'text' }, { header: 'Days', kind: 'count' }, ...ACTIVITY_COLUMNS],
      rows: basis.classes.map((row) => [row.class, row.days, ...activityCells(row)]),
      totals,
      long: true,
    },
    {
      name: 'Rejects',
      title: 'Messages that the rules rejected',
      note: 'They are in the record, and in no figure.',
      columns: [
        { header: 'Reason', kind: 'text' },
        { header: 'Messages', kind: 'count', bar: true },
      ],
      rows: basis.rejects.map(({ reason, count }) => [reason, count]),
      totals: [['Total', sumOf(basis.rejects, ({ count }) => count)]],
    },
    {
      name: 'Files',
      title: 'Source files',
      note: "Messages counts the whole file, including other months' and any that another file repeats.",
      columns: [
        { header: 'File', kind: 'text' },
        { header: 'Messages', kind: 'count' },
        { header: 'SHA-256', kind: 'text', width: 70 },
      ],
      rows: basis.files.map(({ name, messages, sha256 }) => [name, messages, sha256]),
      long: true,
    },
  ];
}
