import { Decimal } from 'decimal.js';
import type { CellValue, ConditionalFormattingRule, Style, Workbook, Worksheet } from 'exceljs';
import { groupBy, sumOf } from '#base';
import { formatCell, resolve, type Cell, type Column, type Kind, type Table, type Typed } from '../table.js';
import { COLOR, fill, font, heightFor, line, literal, setUpPrinting, type Banner } from './style.js';

/** `_)` leaves a little room on the right. An indent would too, but LibreOffice prints it raggedly. */
const NUMBER_FORMATS: Record<Kind, string> = {
  text: '@',
  item: '0',
  count: '#,##0_)',
  percent: '0.00%_)',
  price: '"$"#,##0.00_)',
  dollars: '"$"#,##0.00_)',
  average: '"$"#,##0.0000_)',
  decimal: '0.00_)',
  bucket: '0.0" s"_)',
  elapsed: '0.000" s"_)',
  time: 'yyyy-mm-dd hh:mm:ss.000',
};

/** A header this short stays on one line. */
const SHORT_HEADER = 9;
/** exceljs does not write a width of 9, which it takes for the default. */
const NARROWEST_COLUMN = 10;
const WIDEST_TEXT = 48;
const BAR_WIDTH = 22;
/** Narrower tables are stretched to this, so that their titles fit. */
const NARROWEST_TABLE = 84;
const ROW_POINTS = 17;

/** One table on one sheet: a title and note, frozen headers, the rows, and any totals. */
export function addTableSheet(workbook: Workbook, table: Table, banner: Banner, tabColor: string): Worksheet {
  const sheet = workbook.addWorksheet(table.name, { properties: { tabColor: { argb: tabColor } } });
  const widths = columnWidths(table);
  const width = sumOf(widths, (one) => one);
  sheet.columns = widths.map((one) => ({ width: one }));

  addHeading(sheet, table, banner, width);
  const firstHeaderRow = sheet.rowCount + 1;
  addHeaders(sheet, table.columns, widths);
  const lastHeaderRow = sheet.rowCount;
  const rows = new RowWriter(sheet, table.columns, widths);
  for (const row of table.rows) rows.add(row, false);
  if (table.rows.length === 0) rows.add([{ kind: 'text', value: 'None' }], false);
  addBars(sheet, table, lastHeaderRow + 1);
  for (const row of table.totals ?? []) rows.add(row, true);

  sheet.views = [{ state: 'frozen', ySplit: lastHeaderRow, showGridLines: false }];
  setUpPrinting(sheet, banner, width, `${firstHeaderRow}:${lastHeaderRow}`);
  return sheet;
}

function columnWidths({ columns, rows, totals = [] }: Table): number[] {
  const widths = columns.map((column, index) => {
    const words = column.header.length <= SHORT_HEADER ? [column.header] : column.header.split(' ');
    const longestWord = Math.max(...words.map((word) => word.length));
    const longest = [...rows, ...totals].reduce(
      (most, row) => Math.max(most, formatCell(resolve(row[index], column)).length),
      longestWord,
    );
    return column.width ?? Math.max(Math.min(longest, WIDEST_TEXT) + 4, column.bar ? BAR_WIDTH : NARROWEST_COLUMN);
  });
  const stretch = Math.max(1, NARROWEST_TABLE / sumOf(widths, (one) => one));
  return widths.map((one) => Math.round(one * stretch));
}

function addHeading(sheet: Worksheet, { title, note, columns }: Table, banner: Banner, width: number): void {
  const across = (text: string, style: Partial<Style>, height: number): void => {
    const row = sheet.addRow([literal(text)]);
    row.height = height;
    sheet.mergeCells(row.number, 1, row.number, columns.length);
    row.getCell(1).style = style;
  };
  const period = `${banner.period}${banner.synthetic ? ', synthetic data' : ''}. ${note}`;
  // A title's letters are larger than those that widths are counted in.
  const titleLines = Math.ceil((title.length * 1.2) / width);
  across(
    title,
    { font: font({ size: 14, bold: true }, COLOR.navy), alignment: { vertical: 'middle', wrapText: true } },
    7 + 19 * titleLines,
  );
  across(
    period,
    { font: font({}, COLOR.muted), alignment: { vertical: 'top', wrapText: true } },
    heightFor(period, width) + 6,
  );
}

function addHeaders(sheet: Worksheet, columns: readonly Column[], widths: readonly number[]): void {
  const style = (color: string, alignment: Style['alignment']): Partial<Style> => ({
    font: font({ bold: true }, COLOR.white),
    fill: fill(color),
    alignment: { vertical: 'middle', wrapText: true, ...alignment },
  });
  if (columns.some(({ group }) => group !== undefined)) {
    const row = sheet.addRow([]);
    row.height = ROW_POINTS + 2;
    for (const index of columns.keys()) row.getCell(index + 1).style = style(COLOR.navy, {});
    for (const [group, members] of groupBy(columns.keys(), (index) => columns[index]?.group)) {
      if (group === undefined) continue;
      const first = Math.min(...members) + 1;
      sheet.mergeCells(row.number, first, row.number, first + members.length - 1);
      row.getCell(first).value = group;
      row.getCell(first).style = {
        ...style(COLOR.slate, { horizontal: 'center' }),
        border: { left: line(COLOR.white) },
      };
    }
  }
  const row = sheet.addRow(columns.map(({ header }) => header));
  row.height = Math.max(...columns.map(({ header }, index) => heightFor(header, widths[index] ?? 0))) + 3;
  columns.forEach(({ kind }, index) => (row.getCell(index + 1).style = style(COLOR.navy, alignmentOf(kind))));
}

function alignmentOf(kind: Kind): Style['alignment'] {
  if (kind === 'item') return { horizontal: 'center' };
  return kind === 'text' || kind === 'time' ? { horizontal: 'left', indent: 1 } : { horizontal: 'right' };
}

class RowWriter {
  /** Cells that look alike share a style object, which keeps a long list small and quick to write. */
  private readonly styles = new Map<string, Partial<Style>>();

  constructor(
    private readonly sheet: Worksheet,
    private readonly columns: readonly Column[],
    private readonly widths: readonly number[],
  ) {}

  add(cells: readonly Cell[], isTotal: boolean): void {
    const row = this.sheet.addRow([]);
    row.height = ROW_POINTS;
    this.columns.forEach((column, index) => {
      const content = resolve(cells[index], column);
      const cell = row.getCell(index + 1);
      cell.value = valueOf(content);
      cell.style = this.styleFor(column.kind, content, isTotal);
      if (column.kind !== 'text') return;
      row.height = Math.max(row.height, heightFor(formatCell(content), this.widths[index] ?? 0));
    });
  }

  private styleFor(columnKind: Kind, { kind, value }: Typed, isTotal: boolean): Partial<Style> {
    const key = [columnKind, kind, value === null, isTotal].join();
    const style = this.styles.get(key) ?? {
      numFmt: NUMBER_FORMATS[kind],
      font: font({ bold: isTotal }, value === null ? COLOR.muted : undefined),
      alignment: { vertical: 'middle', wrapText: columnKind === 'text', ...alignmentOf(columnKind) },
      border: { bottom: line() },
      ...(isTotal ? { fill: fill(COLOR.band) } : {}),
    };
    this.styles.set(key, style);
    return style;
  }
}

function valueOf({ kind, value }: Typed): CellValue {
  if (value === undefined) return null;
  if (value === null) return 'n/a';
  if (kind === 'text') return literal(String(value));
  // A spreadsheet's dates have no zone: this is the exchange's wall clock.
  if (kind === 'time') return new Date(`${String(value).slice(0, 23)}Z`);
  const scale = { percent: 100, bucket: 1000, elapsed: 1000 }[kind as string] ?? 1;
  return new Decimal(value).div(scale).toNumber();
}

function addBars(sheet: Worksheet, { columns, rows }: Table, firstRow: number): void {
  if (rows.length === 0) return;
  columns.forEach(({ bar }, index) => {
    if (!bar) return;
    const { letter } = sheet.getColumn(index + 1);
    // exceljs writes `color`, though its types leave it out.
    const rule = {
      type: 'dataBar',
      priority: index + 1,
      cfvo: [{ type: 'num', value: 0 }, { type: 'max' }],
      color: { argb: COLOR.bar },
      gradient: false,
      minLength: 0,
      maxLength: 100,
    } as ConditionalFormattingRule;
    sheet.addConditionalFormatting({
      ref: `${letter}${firstRow}:${letter}${firstRow + rows.length - 1}`,
      rules: [rule],
    });
  });
}
