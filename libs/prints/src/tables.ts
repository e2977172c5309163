import { counted, formatCount } from '#base';
import { Book, textColumn, type Cell, type Column, type Fact, type Table } from '#tables';
import { BREAKDOWNS, type Breakdown, type PrintFigures } from './figures.js';
import type { PrintsReport } from './read-prints.js';

const [WHERE, SPREAD] = ['Against the quote', 'Spread'];

const PARTS: Record<Breakdown, readonly [header: string, note: string]> = {
  byExchange: ['Exchange', 'The busiest comes first.'],
  bySize: ['Size', 'Contracts in the print, which may be one fill of a larger order.'],
  bySpread: ['Quoted spread', 'The width of the quote that the print met.'],
};

function figureColumns({ unquoted }: PrintsReport): Column[] {
  return [
    { header: 'Prints', kind: 'count', bar: true },
    { header: 'Contracts', kind: 'count' },
    ...['Inside', 'At', 'Outside', ...(unquoted > 0 ? ['No quote'] : [])].map((header): Column => ({
      group: WHERE,
      header,
      kind: 'count',
    })),
    { group: SPREAD, header: 'Effective', kind: 'average' },
    { group: SPREAD, header: 'Quoted', kind: 'average' },
    { group: SPREAD, header: 'Ratio', kind: 'percent' },
  ];
}

export function printsTables(report: PrintsReport): Table[] {
  const conditions = Object.entries(report.conditions);
  const columns = figureColumns(report);
  const cells = (one: PrintFigures): Cell[] => [
    ...[one.prints, one.contracts, one.inside, one.at, one.outside, ...(report.unquoted > 0 ? [one.unquoted] : [])],
    ...[one.effectiveSpread, one.quotedSpread, one.effectiveToQuoted],
  ];
  const condition: Column = { header: 'Condition', kind: 'text' };
  const all: Table = {
    name: 'Conditions',
    title: 'Prints by condition',
    note: 'The effective spread is twice the distance from the midpoint. Spreads are weighted by contracts; a ratio of 100% is trading at the quote.',
    columns: [condition, { header: 'Meaning', kind: 'text', width: 24 }, ...columns],
    rows: conditions.map(([name, one]) => [name, one.meaning ?? 'Not known', ...cells(one)]),
    totals: [['Total', undefined, ...cells(report)]],
  };
  const parts = BREAKDOWNS.map((by): Table => {
    const [header, note] = PARTS[by];
    const rows = conditions.flatMap(([name, one]) =>
      Object.entries(one[by]).map(([part, its]) => [name, part, ...cells(its)]),
    );
    const name = `By ${header.toLowerCase()}`;
    return {
      name,
      title: `Each condition ${name.toLowerCase()}`,
      note,
      columns: [condition, { header, kind: 'text' }, ...columns],
      rows,
    };
  });
  return [all, ...parts];
}

function periodOf({ files }: PrintsReport): string {
  const days = files.flatMap(({ firstDay, lastDay }) => [firstDay ?? [], lastDay ?? []].flat()).sort();
  return [...new Set([days[0] ?? 'Undated', days.at(-1) ?? 'Undated'])].join(' to ');
}

export function printsFacts(report: PrintsReport): Fact[] {
  const { prints, contracts, cancelled, repeats, files } = report;
  return [
    ['Days', periodOf(report)],
    ['Counted', `${counted(prints, 'print')} for ${counted(contracts, 'contract')}`],
    ['Left out', `${formatCount(cancelled)} cancelled, and ${formatCount(repeats)} that another file repeats`],
    [
      'Files',
      `${formatCount(files.length)}, laid out as ${[...new Set(files.map(({ layout }) => layout))].join(', ')}`,
    ],
  ];
}

export async function printsWorkbook(report: PrintsReport): Promise<Buffer> {
  const period = periodOf(report);
  const book = await Book.open({ title: 'Prints of the public tape', period, synthetic: false, isPublic: true });
  const { cover } = book;
  cover.title('Prints of the public tape', period, null);
  cover.section('What was read', printsFacts(report));
  cover.heading('What the tape cannot show');
  for (const note of report.notes) cover.paragraph(note, false);
  if (report.warnings.length > 0) cover.heading('Warnings');
  for (const warning of report.warnings) cover.paragraph(warning, true);
  const files: Table = {
    name: 'Files',
    title: 'Source files',
    note: 'Rows counts the whole file, including cancels and any that another file repeats.',
    columns: [
      ...['File', 'Layout', 'From', 'To'].map((header) => textColumn(header)),
      { header: 'Rows', kind: 'count' },
      { ...textColumn('SHA-256'), width: 70 },
    ],
    rows: report.files.map((one) => [one.name, one.layout, one.firstDay, one.lastDay, one.rows, one.sha256]),
  };
  book.add(printsTables(report), 'blue');
  book.add([files], 'grey');
  return book.bytes();
}
