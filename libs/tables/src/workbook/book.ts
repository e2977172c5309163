import type { Workbook, Worksheet } from 'exceljs';
import type { Table } from '../table.js';
import { Cover } from './cover.js';
import { COLOR, font, type Banner } from './style.js';
import { addTableSheet } from './table-sheet.js';

/** A sheet ends at 1,048,576 rows. */
const ROWS_IN_SHEET = 1_000_000;
const TAB_COLORS = { blue: 'FF2F5D9B', green: 'FF3E7D5A', grey: 'FF8A929E' };

/** An xlsx file in the making: a cover, and then a sheet for each table. */
export class Book {
  readonly cover: Cover;

  private constructor(
    private readonly workbook: Workbook,
    readonly banner: Banner,
    private readonly rowsInSheet: number,
  ) {
    workbook.creator = workbook.lastModifiedBy = 'Gavel';
    workbook.title = `${banner.title}, ${banner.period}`;
    this.cover = new Cover(workbook, banner);
  }

  static async open(banner: Banner, rowsInSheet: number = ROWS_IN_SHEET): Promise<Book> {
    const { default: excel } = await import('exceljs');
    return new Book(new excel.Workbook(), banner, rowsInSheet);
  }

  add(tables: readonly Table[], tab: keyof typeof TAB_COLORS): Worksheet[] {
    return tables
      .flatMap((table) => split(table, this.rowsInSheet))
      .map((table) => addTableSheet(this.workbook, table, this.banner, TAB_COLORS[tab]));
  }

  async bytes(): Promise<Buffer> {
    return Buffer.from(await this.workbook.xlsx.writeBuffer());
  }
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

/** Makes links of the sheets that an index names in its last column. */
export function linkToSheets(index: Worksheet): void {
  index.getColumn(index.columnCount).eachCell((cell) => {
    const { text } = cell;
    if (!index.workbook.getWorksheet(text)) return;
    // With a relative address, exceljs also writes a malformed `location`.
    cell.value = { text, hyperlink: `#'${text}'!$A$1` };
    cell.style = { ...cell.style, font: font({ underline: true }, COLOR.link) };
  });
}
