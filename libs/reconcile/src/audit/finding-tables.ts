import { describeActor, formatSeconds, listed } from '#base';
import { monthName, type AuctionEnding, type Month } from '#market';
import type { Store } from '#store';
import {
  Book,
  formatCell,
  reasonLabel,
  rowsFrom,
  textColumn,
  type Cell,
  type Column,
  type Fact,
  type Table,
} from '#tables';
import { readReconciliation } from '../reconciliation.js';
import { findingsIn, type ShownFinding } from './shown-findings.js';

const STATES = { open: 'Open', explained: 'Explained', undecided: 'Undecided' };

function endingText(ending: AuctionEnding | null): string {
  if (!ending) return 'It would not have run';
  const { reason, elapsedMs, firm } = ending;
  return `${reasonLabel(reason)}${firm === null ? '' : `, by ${firm}`}${elapsedMs === null ? '' : `, after ${formatSeconds(elapsedMs)}`}`;
}

export function findingFacts(finding: ShownFinding): Fact[] {
  const { mechanism, firm, side, qty, instrument, startedAt, rule, rulebook, explainedBy, busted, marks, undecided } =
    finding;
  const facts: (readonly [string, string | null])[] = [
    ['State', `${STATES[finding.state]}${undecided ? `. ${undecided.reason}` : ''}`],
    [
      'Auction',
      `${mechanism.toUpperCase()}, ${firm ?? 'a firm'} to ${side ?? 'trade'} ${qty ?? 'some'} of ${instrument ?? 'a strategy'}`,
    ],
    ['Started', `${formatCell({ kind: 'time', value: startedAt })} (message ${finding.message})`],
    ['Paragraph', rule && `${rule}, in rulebook ${rulebook}`],
    ['What differs', finding.what],
    ['Caveat', finding.caveat],
    ['Recorded end', endingText(finding.recordedEnd)],
    ['By the rules', finding.stage && endingText(finding.ruledEnd)],
    ['Explained by', explainedBy.length > 0 ? explainedBy.join(', or ') : null],
    [
      'Busts',
      busted > 0 ? `${busted} of its trades were later broken or corrected. The fills are as that leaves them` : null,
    ],
    ...marks.map(
      ({ explained, reason, by, at }) =>
        [explained ? 'Explained' : 'Reopened', `${at.slice(0, 10)}, by ${describeActor(by)}: ${reason}`] as const,
    ),
  ];
  return facts.filter((fact): fact is Fact => fact[1] !== null);
}

/** Of several findings, each row begins with its auction. */
function perFinding(
  findings: readonly ShownFinding[],
  table: Omit<Table, 'rows'>,
  rowsOf: (finding: ShownFinding) => Cell[][],
  isAlone: boolean,
): Table {
  return {
    ...table,
    columns: [...(isAlone ? [] : [textColumn('Auction')]), ...table.columns],
    rows: findings.flatMap((one) => rowsOf(one).map((row) => (isAlone ? row : [one.ref, ...row]))),
    long: !isAlone,
  };
}

export function fillsTable(findings: readonly ShownFinding[], isAlone: boolean = false): Table {
  const hasLegs = findings.some(({ mechanism }) => mechanism === 'coa');
  const columns: Column[] = [
    ...(hasLegs ? [textColumn('Series')] : []),
    ...[textColumn('Buyer'), textColumn('Seller'), { header: 'Price', kind: 'price' } as const],
    ...['Exchange', 'Rules'].map((header) => ({ group: 'Contracts', header, kind: 'count' }) as const),
    ...[textColumn('Paragraph'), textColumn('Arithmetic', isAlone ? 34 : 56)],
    ...(isAlone ? [] : [textColumn('Recorded rows', 18)]),
  ];
  const rowsOf = ({ sideBySide }: ShownFinding): Cell[][] =>
    sideBySide.map((one) => [
      ...(hasLegs ? [one.series ?? 'Net, in units'] : []),
      ...[one.buy, one.sell, one.price, one.recorded, one.byRule, one.rule ?? undefined, one.basis ?? undefined],
      ...(isAlone ? [] : [one.messages.join(' ')]),
    ]);
  return perFinding(
    findings,
    { name: 'Fills', title: "The exchange's fills beside the rules'", note: 'Party by party, at each price.', columns },
    rowsOf,
    isAlone,
  );
}

export function lossesTable(findings: readonly ShownFinding[], isAlone: boolean = false): Table {
  const columns: Column[] = [
    ...['Party', 'Firm', 'Account', 'Origin'].map((header) => textColumn(header)),
    { header: 'Contracts', kind: 'count' },
    { header: 'Lost on the price', kind: 'dollars' },
    { header: 'Premium not traded', kind: 'dollars' },
  ];
  const rowsOf = ({ losses }: ShownFinding): Cell[][] =>
    losses.map(({ party, firm, account, origin, measure, contracts, dollars }) => [
      ...[party, firm ?? undefined, account ?? undefined, origin?.replace('_', ' '), contracts],
      ...(measure === 'price' ? [dollars, undefined] : [undefined, dollars]),
    ]);
  const note =
    'Public customers come first. The premium of contracts that a party did not get is their size, and not a profit lost.';
  return perFinding(findings, { name: 'Losses', title: 'Who lost how much', note, columns }, rowsOf, isAlone);
}

function listTable(
  name: string,
  title: string,
  findings: readonly ShownFinding[],
  last: readonly [Column, (one: ShownFinding) => Cell][],
): Table {
  return {
    name,
    title,
    note: 'Named as CLASS/DAY/ID, in exchange time.',
    columns: [
      textColumn('Auction'),
      { header: 'Started', kind: 'time' },
      textColumn('Kind'),
      textColumn('Paragraph'),
      textColumn('What differs', 64),
      ...last.map(([column]) => column),
    ],
    rows: rowsFrom(findings, (one) => [
      one.ref,
      one.startedAt,
      one.mechanism.toUpperCase(),
      one.rule ?? undefined,
      one.what,
      ...last.map(([, cell]) => cell(one)),
    ]),
    long: true,
  };
}

export async function renderFindings(store: Store, month: Month): Promise<Buffer> {
  const { audit, sentence, settings, customerLoss, synthetic } = await readReconciliation(store, month);
  const [found, undecided]: [ShownFinding[], ShownFinding[]] = [[], []];
  for await (const { finding } of findingsIn(store, month)) (finding.undecided ? undecided : found).push(finding);
  const book = await Book.open({ title: 'Audit of recorded auctions', period: monthName(month), synthetic });
  const { cover } = book;
  cover.title(
    'Audit of recorded auctions',
    monthName(month),
    synthetic ? 'Synthetic data: no real exchange did this' : null,
  );
  cover.heading('Result');
  cover.paragraph(
    sentence,
    found.some(({ state }) => state === 'open'),
  );
  if (audit) {
    const explained = found.filter(({ state }) => state === 'explained').length;
    const rulebooks = [...new Set([...found, ...undecided].map(({ rulebook }) => rulebook))].sort();
    cover.section('Findings', [
      ['Open', String(found.length - explained)],
      ['Explained', String(explained)],
      [
        'Customers lost',
        `${formatCell({ kind: 'dollars', value: customerLoss })} on the price, in open and explained findings`,
      ],
      ...(rulebooks.length > 0 ? [['Rulebook', listed(rulebooks)] as const] : []),
      ...settings.map((one): Fact => ['A setting', one.sentence]),
    ]);
  }
  cover.heading('Method');
  cover.paragraph(METHOD, false);
  const lastMark = ({ marks, state }: ShownFinding): Cell =>
    state === 'explained' ? `Explained: ${marks.at(-1)?.reason ?? ''}` : 'Open';
  const setting = [
    textColumn('A setting that explains it', 22),
    ({ explainedBy }: ShownFinding): Cell => explainedBy.join(', or '),
  ] as const;
  const findings = listTable('Findings', 'Auctions that break a rule', found, [
    [textColumn('Who lost most', 44), ({ losses }): Cell => losses[0]?.sentence],
    [...setting],
    [textColumn('State', 24), lastMark],
  ]);
  book.add([findings, fillsTable(found), lossesTable(found)], 'blue');
  book.add(
    [
      listTable('Undecided', 'Auctions that the data cannot decide', undecided, [
        [textColumn('Why', 56), (one): Cell => one.undecided?.reason],
        [...setting],
      ]),
    ],
    'grey',
  );
  return book.bytes();
}

const METHOD =
  'Each recorded auction is judged alone: the rules are run on the book as the record shows it, and on the messages that came during the auction. ' +
  'An auction that missing data or an assumed reading could account for is undecided, and blames nobody. ' +
  'This workbook names member firms and their trading, and is confidential.';
