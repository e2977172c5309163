import type { Border, Fill, Font, Worksheet } from 'exceljs';

export const COLOR = {
  navy: 'FF1F3552',
  slate: 'FF3D5677',
  muted: 'FF5B6573',
  rule: 'FFD5DAE1',
  band: 'FFF1F4F8',
  bar: 'FFA9C4E4',
  link: 'FF1A56A8',
  warning: 'FFA32018',
  white: 'FFFFFFFF',
} as const;

export function font(extra: Partial<Font> = {}, color: string = 'FF000000'): Partial<Font> {
  return { name: 'Calibri', size: 10, color: { argb: color }, ...extra };
}

export function fill(color: string): Fill {
  return { type: 'pattern', pattern: 'solid', fgColor: { argb: color } };
}

export function line(color: string = COLOR.rule): Partial<Border> {
  return { style: 'thin', color: { argb: color } };
}

const LINE_POINTS = 13;
/** A column's width is in digits, and prose is a little narrower than digits. */
const PROSE_PER_DIGIT = 1.15;

/** Spreadsheets do not fit a row to wrapped text in merged cells, so its height is worked out here. */
export function heightFor(text: string, width: number): number {
  return text.split('\n').reduce((sum, paragraph) => sum + linesIn(paragraph, width), 0) * LINE_POINTS + 4;
}

function linesIn(text: string, width: number): number {
  const room = Math.floor((width - 2) * PROSE_PER_DIGIT);
  let [lines, used] = [1, 0];
  for (const word of text.split(' ')) {
    if (used > 0 && used + 1 + word.length > room) [lines, used] = [lines + 1, 0];
    used += (used > 0 ? 1 : 0) + word.length;
    for (; used > room; used -= room) lines += 1;
  }
  return lines;
}

/** Text is stored as a string, which is never a formula. Excel would still decode `_x0041_` inside one. */
export function literal(text: string): string {
  return text.replace(/_(?=x[0-9a-f]{4}_)/gi, '_x005F_');
}

/** What every page says. None of it comes from users: `&` starts a code in a header. */
export interface Banner {
  readonly title: string;
  readonly period: string;
  readonly synthetic: boolean;
  /** Nothing in it is confidential. */
  readonly isPublic?: boolean;
}

const US_LETTER = 1;
const WIDEST_PORTRAIT = 135;

export function setUpPrinting(sheet: Worksheet, banner: Banner, width: number, repeatedRows?: string): void {
  sheet.pageSetup = {
    ...sheet.pageSetup,
    paperSize: US_LETTER as never,
    orientation: width > WIDEST_PORTRAIT ? 'landscape' : 'portrait',
    fitToPage: true,
    fitToWidth: 1,
    fitToHeight: 0,
    margins: { left: 0.6, right: 0.6, top: 0.85, bottom: 0.75, header: 0.4, footer: 0.4 },
    ...(repeatedRows ? { printTitlesRow: repeatedRows } : {}),
  };
  const notice = banner.synthetic ? 'SYNTHETIC DATA: NOT FOR FILING' : '';
  sheet.headerFooter = {
    oddHeader: `&L&8 ${banner.isPublic ? '' : 'Confidential treatment requested'}&C&8&B${notice}&R&8 ${banner.title}, ${banner.period}`,
    oddFooter: '&L&8 &A&R&8 Page &P of &N',
  };
}
