import type { Worksheet } from 'exceljs';
import { monthName } from '#market';
import type { PilotReport } from '../pilot-report.js';
import { DEFINITIONS } from '../tables/definitions.js';
import { indexTable } from '../tables/index-table.js';
import { reportTables } from '../tables/report-tables.js';
import type { Table } from '../tables/table.js';
import { addCoverSheet } from './cover-sheet.js';
import { COLOR, font } from './style.js';
import { addTableSheet } from './table-sheet.js';

/** A sheet ends at 1,048,576 rows. */
const ROWS_IN_SHEET = 1_000_000;
const TAB_COLORS = { items: 'FF2F5D9B', supplements: 'FF3E7D5A', basis: 'FF8A929E' };

/** The report as an xlsx file. */
export async function renderWorkbook(report: PilotReport, rowsInSheet: number = ROWS_IN_SHEET): Promise<Buffer> {
  const { default: excel } = await import('exceljs');
  const workbook = new excel.Workbook();
  const banner = { period: monthName(report.month), synthetic: report.basis.synthetic };
  workbook.creator = workbook.lastModifiedBy = 'Gavel';
  workbook.title = `AIM pilot report, ${banner.period}`;

  const tables = reportTables(report);
  const add = (group: readonly Table[], color: string): void => {
    for (const table of group.flatMap((one) => split(one, rowsInSheet))) addTableSheet(workbook, table, banner, color);
  };
  addCoverSheet(workbook, report, banner);
  const index = addTableSheet(workbook, indexTable(report.items), banner, TAB_COLORS.items);
  add(tables.items, TAB_COLORS.items);
  add(tables.supplements, TAB_COLORS.supplements);
  add([...tables.basis, DEFINITIONS], TAB_COLORS.basis);
  linkToSheets(index);
  return Buffer.from(await workbook.xlsx.writeBuffer());
}

/** A list too long for one sheet goes on over as many as it needs. */
function split(table: Table, rowsInSheet: number): Table[] {
  const count = Math.max(1, Math.ceil(table.rows.length / rowsInSheet));
  return Array.from({ length: table.long ? count : 1 }, (_, index) => ({
    ...table,
    name: index === 0 ? table.name : `${table.name} (${index + 1})`,
    rows: table.long ? table.rows.slice(index * rowsInSheet, (index + 1) * rowsInSheet) : table.rows,
    totals: !table.long || index === count - 1 ? table.totals : [],
  }));
}

/** The index's last column names sheets. */
function linkToSheets(index: Worksheet): void {
  index.getColumn(index.columnCount).eachCell((cell) => {
    const { text } = cell;
    if (!index.workbook.getWorksheet(text)) return;
    // With a relative address, exceljs also writes a malformed `location`.
    cell.value = { text, hyperlink: `#'${text}'!$A$1` };
    cell.style = { ...cell.style, font: font({ underline: true }, COLOR.link) };
  });
}
