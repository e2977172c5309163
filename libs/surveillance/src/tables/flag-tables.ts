import { counted, describeActor, listed } from '#base';
import { monthName } from '#market';
import { type Cell, type Column, type Fact, formatCell, SOURCE_LABELS, type Table, typed } from '#tables';
import { amountsOf, type Evidence, type Instance, type Standing, type TestResult } from '../flags/evidence.js';
import type { Flag, FullFlag } from '../flags/flag.js';
import { queryTable } from '../saved/query-table.js';

/* One flag, for the terminal and the evidence workbook alike. */

function formatChance(pValue: number | null): string {
  if (pValue === null) return '';
  if (pValue < 1e-300) return 'under 1e-300';
  return pValue < 0.001 ? pValue.toExponential(1) : pValue.toFixed(3);
}

export function statusOf({ status, supported, suppressed }: Flag): string {
  if (suppressed) return `suppressed until ${suppressed.until}`;
  return supported ? status : `${status}, no longer supported`;
}

function moneyFacts(evidence: Evidence): Fact[] {
  const { measure, method, low, high } = evidence.harm;
  const { harm, premium } = amountsOf(evidence);
  const dollars = (amount: string): string => formatCell(typed('dollars', amount));
  const interval = low !== undefined && high !== undefined ? ` (95% interval ${dollars(low)} to ${dollars(high)})` : '';
  const gain = harm?.startsWith('-') ? '. An amount under zero is a gain' : '';
  const harmFact: Fact = [
    'Harm',
    `${harm === undefined ? 'Not measured' : `${dollars(harm)}${interval}, as ${measure}${gain}`}. ${method}`,
  ];
  return premium === undefined ? [harmFact] : [harmFact, ['Premium', `${dollars(premium)}, which is nobody's loss`]];
}

export function flagFacts(flag: Flag): Fact[] {
  const { detector, classes, firms, months, score, instanceCount, synthetic } = flag.evidence;
  const settings = Object.entries(detector.settings).map(([name, value]) => `${name} ${value}`);
  return [
    ['Pattern', `${flag.pattern}, under Rule ${flag.rule}`],
    ['Group', flag.group],
    ['Firms', listed(firms)],
    ['Period', `${listed(months.map(monthName))}${synthetic ? ' (synthetic data)' : ''}`],
    ['Source', SOURCE_LABELS[flag.source]],
    ['Instances', `${counted(instanceCount, 'instance')} in ${listed(classes, 12)}`],
    ...moneyFacts(flag.evidence),
    ['Priority', `${flag.priority} (${score} of 100)`],
    [
      'Review',
      `${statusOf(flag)}; ${flag.owner === null ? 'no owner' : `owner ${flag.owner}`}; version ${flag.version}${flag.case === null ? '' : `; case ${flag.case}`}`,
    ],
    ['Detector', `Version ${detector.version}; ${settings.join(', ')}`],
  ];
}

export const STANDING_COLUMNS: readonly Column[] = [
  { header: 'Observed', kind: 'count' },
  { header: 'Expected', kind: 'decimal' },
  { header: 'Out of', kind: 'count' },
  { header: 'p-value', kind: 'text' },
];

export function standingCells({ observed, expected, outOf, pValue }: Omit<Standing, 'group'>): Cell[] {
  return [observed, expected.toFixed(1), outOf, formatChance(pValue)];
}

function testTables(test: TestResult, index: number): Table[] {
  const { peers, slots, bar, group, control, initiator, picture } = test;
  const against =
    bar === null
      ? 'The rule allows none, so chance is not tested.'
      : `${control === undefined ? '' : `Expected from: ${control} `}A flag needs a p-value under ${formatChance(bar)}.`;
  const standings: Table = {
    name: `Test ${index + 1}`,
    title: test.name,
    note: `The group, and then its busiest peers${initiator === undefined || initiator === group ? '' : ` in ${initiator}'s auctions`}. ${against}`,
    columns: [{ header: 'Group', kind: 'text' }, ...STANDING_COLUMNS],
    rows: [test, ...peers.busiest].map((standing) => [standing.group, ...standingCells(standing)]),
    totals: [[`All ${counted(peers.groups, 'peer')}`, ...standingCells({ ...peers, pValue: null })]],
  };
  if (picture) {
    const [label = '', ...values] = picture.headers;
    const columns = values.map((header): Column => ({ header, kind: 'decimal', bar: !picture.spans }));
    const rows = picture.rows.map((row) => [row.label, ...row.values.map((value) => value.toFixed(1))]);
    const { title, note } = picture;
    return [
      standings,
      {
        name: `Test ${index + 1} in detail`,
        title,
        note,
        columns: [{ header: label, kind: 'text' }, ...columns],
        rows,
      },
    ];
  }
  if (!slots) return [standings];
  const last = slots.own.length - 1;
  const inTime: Table = {
    name: `Test ${index + 1} in time`,
    title: 'The same count, in equal stretches of time around each auction',
    note: 'News fills all five alike. Only someone who knows of the auction can fill the last alone.',
    columns: [
      { header: 'Stretch', kind: 'text' },
      { header: group, kind: 'count', bar: true },
      { header: 'All peers', kind: 'count', bar: true },
    ],
    rows: slots.own.map((count, at) => [
      at === last ? 'At the auction' : `${last - at} before`,
      count,
      slots.peers[at],
    ]),
  };
  return [standings, inTime];
}

export function evidenceTables({ evidence }: Flag): Table[] {
  const { tests, timing, shown, parties = [], harm } = evidence;
  const partiesTable: Table = {
    name: 'Firms',
    title: 'Who took part',
    note: 'Being listed is no accusation: an instance may have come by chance.',
    columns: [
      { header: 'Firm', kind: 'text' },
      { header: 'What it did', kind: 'text', width: 56 },
      { header: 'Instances', kind: 'count', bar: true },
    ],
    rows: parties.map(({ firm, did, instances }) => [firm, did, instances]),
    long: true,
  };
  const harmTable: Table = {
    name: 'Harm',
    title: 'Who bore the harm',
    note: 'By the firm that entered the auctioned orders. An amount under zero is a gain.',
    columns: [
      { header: 'Firm', kind: 'text' },
      { header: 'Who', kind: 'text' },
      { header: 'Instances', kind: 'count' },
      { header: 'Harm', kind: 'dollars' },
    ],
    rows: (harm.borneBy ?? []).map(({ firm, who, instances, dollars }) => [firm, who, instances, dollars]),
    long: true,
  };
  const timingTable: Table = {
    name: 'Timing',
    title: 'How soon each instance came',
    note: "From the start of the auction, or of the customer order's exposure.",
    columns: [
      { header: 'After', kind: 'bucket' },
      { header: 'Within', kind: 'bucket' },
      { header: 'Instances', kind: 'count', bar: true },
    ],
    rows: timing.map(({ afterMs, withinMs, count }) => [afterMs, withinMs ?? typed('text', 'later'), count]),
  };
  const shownTable: Table = {
    name: 'Shown',
    title: 'Who was shown the orders',
    note: "Appointed market makers, firms at the top of the book, and the order's own group. Being listed is no accusation.",
    columns: [
      { header: 'Group', kind: 'text' },
      { header: 'Instances', kind: 'count', bar: true },
    ],
    rows: shown.map(({ group, instances }) => [group, instances]),
    long: true,
  };
  return [
    ...tests.flatMap(testTables),
    ...[partiesTable, harmTable, timingTable, shownTable, queryTable(evidence)].filter(({ rows }) => rows.length > 0),
  ];
}

export function instanceTable({ evidence }: FullFlag): Table {
  const row = (one: Instance): Cell[] => [
    one.ts,
    one.firm,
    one.instrument,
    one.auction ?? undefined,
    one.what,
    amountsOf(evidence, one).harm,
    one.borneBy,
    amountsOf(evidence, one).premium,
    one.messages.join(' '),
  ];
  return {
    name: 'Instances',
    title: 'Every instance',
    note: 'In exchange time. A message is named by its import and its line in that file.',
    columns: [
      { header: 'Time', kind: 'time' },
      { header: 'Firm', kind: 'text' },
      { header: 'Series or strategy', kind: 'text' },
      { header: 'Auction', kind: 'text' },
      { header: 'What happened', kind: 'text', width: 64 },
      { header: 'Harm', kind: 'dollars' },
      { header: 'Borne by', kind: 'text' },
      { header: 'Premium', kind: 'dollars' },
      { header: 'Messages', kind: 'text' },
    ],
    rows: evidence.instances.map(row),
    long: true,
  };
}

export function historyTable({ history }: Flag): Table {
  return {
    // Excel keeps the name "History" for itself.
    name: 'Review history',
    title: 'History',
    note: 'In exchange time.',
    columns: [
      { header: 'Version', kind: 'item' },
      { header: 'When', kind: 'time' },
      { header: 'Who', kind: 'text', width: 24 },
      { header: 'What', kind: 'text' },
      { header: 'Note', kind: 'text', width: 40 },
    ],
    rows: history.map(({ version, at, by, action, owner, note }) => [
      ...[version, at, by ? describeActor(by) : 'The detectors'],
      ...[action === 'assigned' ? `assigned to ${owner ?? 'nobody'}` : action, note ?? undefined],
    ]),
  };
}
