import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import ExcelJS from 'exceljs';
import { closeStores, newStore, replay } from '#test/database';
import { fixtureText, scratchFile } from '#test/files';
import { readPilotReport, renderWorkbook } from '../index.js';

const FORMULA = '=HYPERLINK(1)&A1';
const ESCAPE = '@_x0041_';

let report;
let workbook;

async function open(bytes) {
  return new ExcelJS.Workbook().xlsx.load(bytes);
}

function rowsOf(sheet): any[][] {
  return sheet
    .getRows(sheet.views[0].ySplit + 1, sheet.rowCount - sheet.views[0].ySplit)
    .map((row) => row.values.slice(1));
}

function cellsOf(sheet) {
  const cells: any[] = [];
  sheet.eachRow((row) => row.eachCell((cell) => cells.push(cell)));
  return cells;
}

beforeAll(async () => {
  const store = await newStore();
  const flow = fixtureText('flows/all.jsonl.gz').replaceAll('"MM1"', `"${FORMULA}"`).replaceAll('"MM2"', `"${ESCAPE}"`);
  await replay(store, scratchFile('=1+1.jsonl', flow));
  report = await readPilotReport(store, '2006-03');
  workbook = await open(await renderWorkbook(report));
});
afterAll(closeStores);

describe('the workbook', () => {
  it('opens on a cover with the period, the confidential treatment and what the figures rest on', () => {
    const cover = cellsOf(workbook.worksheets[0])
      .map(({ text }) => text)
      .join('\n');
    for (const text of [
      'March 2006',
      '2006-03-01 to 2006-03-31',
      'Confidential treatment requested',
      'Not reconciled',
      report.basis.fingerprint,
      ...report.basis.warnings,
    ]) {
      expect(cover).toContain(text);
    }
  });

  it('has an index of the 25 whose links lead to sheets', () => {
    const rows = rowsOf(workbook.getWorksheet('Index'));
    expect(rows.map(([item]) => item)).toEqual(Array.from({ length: 25 }, (_, index) => index + 1));
    for (const row of rows) expect(workbook.getWorksheet(/^#'(.*)'!/.exec(row.at(-1).hyperlink)![1])).toBeDefined();
  });

  it("holds the report's figures as numbers with number formats", () => {
    const { items } = report;
    const figures = workbook.getWorksheet('Figures');
    expect(rowsOf(figures)[1]).toEqual([
      2,
      expect.any(String),
      items[2].numerator,
      items[2].denominator,
      expect.closeTo(items[2].percent / 100, 10),
    ]);
    expect(rowsOf(figures).at(-1)!.at(-1)).toBe(Number(items[25].singlePriceImprovement));
    expect(rowsOf(workbook.getWorksheet('Items 15, 17, 19')).map((row) => row[3])).toEqual(
      [15, 17, 19].flatMap((item) => items[item].rows.map(({ count }) => count)),
    );
    const [first] = items[16].auctions;
    expect(rowsOf(workbook.getWorksheet('Item 16'))[0]!.slice(0, 2)).toEqual([
      new Date(`${first.endedAt.slice(0, 23)}Z`),
      first.elapsedMs / 1000,
    ]);

    const cells = workbook.worksheets.flatMap(cellsOf);
    expect(cells.filter(({ value, numFmt }) => typeof value === 'number' && !numFmt)).toEqual([]);
    expect(cells.filter(({ value }) => typeof value === 'string' && /^\$?[\d,.]+%$|^\$[\d.]+$/.test(value))).toEqual(
      [],
    );
  });

  it("never turns users' text into a formula, or into other text", () => {
    const cells = workbook.worksheets.flatMap(cellsOf);
    expect(cells.filter(({ type }) => type === ExcelJS.ValueType.Formula)).toEqual([]);
    expect(cells.map(({ value }) => value)).toEqual(expect.arrayContaining([FORMULA, ESCAPE, '=1+1.jsonl']));
  });

  it('is set up to be read and printed', () => {
    for (const sheet of workbook.worksheets) {
      expect(sheet.pageSetup).toMatchObject({ fitToPage: true, fitToWidth: 1 });
      expect(sheet.headerFooter.oddHeader).toContain('Confidential');
      expect(sheet.columns.map(({ width }) => width).filter((width) => !(width > 5))).toEqual([]);
      if (sheet.name !== 'Cover')
        expect([sheet.views[0].state, sheet.pageSetup.printTitlesRow]).toEqual([
          'frozen',
          expect.stringMatching(/^3:[34]$/),
        ]);
    }
    for (const name of ['Items 7, 10', 'Items 11, 12', 'Items 15, 17, 19']) {
      expect(workbook.getWorksheet(name).conditionalFormattings[0].rules[0].type).toBe('dataBar');
    }
  });

  it('carries a list that is too long for a sheet on to the next', async () => {
    const sheets = (await open(await renderWorkbook(report, 15))).worksheets.filter(({ name }) =>
      name.startsWith('Item 16'),
    );
    expect(sheets.length).toBeGreaterThan(1);
    expect(sheets.flatMap(rowsOf).map((row) => row[3])).toEqual(
      report.items[16].auctions.map(({ auction }) => auction),
    );
  });
});
