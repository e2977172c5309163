import type { Style, Workbook, Worksheet } from 'exceljs';
import { addDays, monthBounds } from '#market';
import type { PilotReport } from '../pilot-report.js';
import { basisFacts, type Fact } from '../tables/basis-tables.js';
import { COLOR, fill, font, heightFor, line, literal, setUpPrinting, type Banner } from './style.js';

const LABEL_WIDTH = 18;
const TEXT_WIDTH = 82;
const WRAPPED: Style['alignment'] = { vertical: 'top', wrapText: true };

const CONFIDENTIAL =
  'This report is provided to the Commission on a confidential basis, under Interpretation .03 to Rule 6.74A. ' +
  'It names member firms and their trading, and the Exchange asks that it not be made public.';

export function addCoverSheet(workbook: Workbook, report: PilotReport, banner: Banner): void {
  const sheet = workbook.addWorksheet('Cover', { views: [{ showGridLines: false }] });
  const cover = new Cover(sheet);
  const [from, until] = monthBounds(report.month);
  const { warnings } = report.basis;
  sheet.columns = [{ width: LABEL_WIDTH }, { width: TEXT_WIDTH }];

  cover.band('Automated Improvement Mechanism (AIM)', COLOR.navy, 12, 28);
  cover.band(`Monthly pilot report: ${banner.period}`, COLOR.navy, 22, 44);
  if (banner.synthetic) cover.band('Synthetic data: not for filing', COLOR.warning, 12, 24);
  cover.section('The report', [
    ['To', 'Securities and Exchange Commission'],
    ['Under', 'CBOE Rule 6.74A, Interpretations .03 and .06; section III.H of the order approving SR-CBOE-2005-60'],
    ['Period', `${from} to ${addDays(until, -1)}`],
    [
      'Contents',
      'Index lists the 25 items and links to their sheets (blue tabs). Further analysis (green), the data behind the figures and the definitions (grey) follow.',
    ],
  ]);
  cover.heading('Confidential treatment requested');
  cover.paragraph(CONFIDENTIAL, false);
  cover.section('What the figures rest on', [
    ['Method', 'Stored order flow, run through the auction rules as the Definitions sheet reads them'],
    ...basisFacts(report.basis),
  ]);
  cover.heading('Warnings about the data');
  for (const warning of warnings) cover.paragraph(warning, true);
  if (warnings.length === 0) cover.paragraph('None.', false);
  cover.heading('Reporting officer');
  for (const label of ['Name and title', 'Signature', 'Date']) cover.blank(label);
  setUpPrinting(sheet, banner, LABEL_WIDTH + TEXT_WIDTH);
}

class Cover {
  constructor(private readonly sheet: Worksheet) {}

  band(text: string, color: string, size: number, height: number): void {
    const style = { font: font({ size, bold: true }, COLOR.white), fill: fill(color) };
    this.across(text, { ...style, alignment: { vertical: 'middle', horizontal: 'left', indent: 1 } }, height);
  }

  heading(text: string): void {
    this.across(text, { font: font({ size: 12, bold: true }, COLOR.navy), border: { bottom: line(COLOR.navy) } }, 32);
    this.sheet.addRow([]).height = 4;
  }

  section(heading: string, facts: readonly Fact[]): void {
    this.heading(heading);
    for (const [label, text] of facts) {
      const row = this.sheet.addRow([label, literal(text)]);
      row.height = heightFor(text, TEXT_WIDTH);
      row.getCell(1).style = { font: font({ bold: true }, COLOR.muted), alignment: WRAPPED };
      row.getCell(2).style = { font: font(), alignment: WRAPPED };
    }
  }

  paragraph(text: string, isWarning: boolean): void {
    const style = { font: font({}, isWarning ? COLOR.warning : undefined), alignment: WRAPPED };
    this.across(text, style, heightFor(text, LABEL_WIDTH + TEXT_WIDTH));
  }

  /** A line to write on. */
  blank(label: string): void {
    const row = this.sheet.addRow([label]);
    row.height = 26;
    row.getCell(1).style = { font: font({ bold: true }, COLOR.muted) };
    row.getCell(2).style = { font: font(), border: { bottom: line(COLOR.muted) } };
  }

  private across(text: string, style: Partial<Style>, height: number): void {
    const row = this.sheet.addRow([literal(text)]);
    row.height = height;
    row.getCell(1).style = style;
    this.sheet.mergeCells(row.number, 1, row.number, 2);
  }
}
