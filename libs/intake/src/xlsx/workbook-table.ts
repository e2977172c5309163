import { listed, quoted, ValueError } from '#base';
import type { Tally } from '../account.js';
import type { Cell } from '../formats/row.js';
import { MAX_TITLE_ROWS } from '../limits.js';
import type { TableOptions } from '../options/reading-options.js';
import { StopError } from '../problems.js';
import { findHeader, headerScore } from '../table/header.js';
import { isBlank, type Table } from '../table/table.js';
import { Archive } from './archive.js';
import { sheetRows, type SheetNotes } from './sheet-rows.js';
import { openWorkbook, type Sheet, type Workbook } from './workbook.js';

const SHEETS_LISTED = 10;

/** One sheet of an xlsx workbook. */
export async function workbookTable(
  chunks: AsyncIterable<Buffer>,
  options: TableOptions,
  tally: Tally,
): Promise<Table> {
  const book = await openWorkbook(await Archive.open(chunks));
  const sheet = options.sheet === undefined ? await onlySheet(book, options, tally) : sheetNamed(book, options.sheet);
  tally.layout.sheet = sheet.name;
  let lowestMerge = { range: '', lastLine: 0 };
  const notes: SheetNotes = {
    warn: (message, line) => {
      tally.warn(message, line);
    },
    merged: (range, lastLine) => {
      if (lastLine > lowestMerge.lastLine) lowestMerge = { range, lastLine };
    },
  };
  return {
    rows: sheetRows(book, sheet, notes),
    rowsAhead: () => sheetRows(book, sheet),
    isSheet: true,
    presumesPoint: true,
    finish: (headerLine): void => {
      // Only the first of merged cells holds the value, so a merged price would make market orders of the rest.
      if (lowestMerge.lastLine <= headerLine) return;
      throw new StopError(
        lowestMerge.lastLine,
        null,
        `the cells ${quoted(lowestMerge.range)} are merged; give each row its own values`,
      );
    },
  };
}

function namesOf(sheets: readonly Sheet[]): string {
  return listed(
    sheets.map(({ name }) => quoted(name)),
    SHEETS_LISTED,
  );
}

function sheetNamed({ sheets }: Workbook, wanted: string): Sheet {
  const sheet = sheets.find(({ name }) => name.trim().toLowerCase() === wanted.trim().toLowerCase());
  if (!sheet) throw new ValueError(`there is no sheet ${quoted(wanted)}; the workbook has ${namesOf(sheets)}`);
  return sheet;
}

/** The one sheet that holds anything, or else the one that has a header. */
async function onlySheet(book: Workbook, options: TableOptions, tally: Tally): Promise<Sheet> {
  const filled: Sheet[] = [];
  const headed: Sheet[] = [];
  for (const sheet of book.sheets.length > 1 ? book.sheets : []) {
    const top = await topOf(book, sheet);
    if (top.length > 0) filled.push(sheet);
    if (headerScore(top[findHeader(top, options)] ?? [], options) >= 3) headed.push(sheet);
  }
  const [sheet, second] = filled.length === 0 ? book.sheets.slice(0, 1) : headed.length > 0 ? headed : filled;
  if (!sheet) throw new ValueError('the workbook has no sheet');
  if (second) throw new ValueError(`the sheets ${namesOf(filled)} all hold something; choose one with --sheet`);
  const others = filled.filter((other) => other !== sheet);
  if (others.length > 0) tally.warn(`only the sheet ${quoted(sheet.name)} was read, and not ${namesOf(others)}`);
  return sheet;
}

async function topOf(book: Workbook, sheet: Sheet): Promise<(readonly Cell[])[]> {
  const top: (readonly Cell[])[] = [];
  try {
    for await (const rows of sheetRows(book, sheet)) {
      top.push(...rows.map(({ cells }) => cells).filter((cells) => !cells.every(isBlank)));
      if (top.length > MAX_TITLE_ROWS) break;
    }
  } catch (error) {
    // A sheet that cannot be read is not an empty one.
    if (!(error instanceof StopError)) throw error;
    top.push([error.message]);
  }
  return top.slice(0, MAX_TITLE_ROWS + 1);
}
