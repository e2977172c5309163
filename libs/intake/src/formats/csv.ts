import { CsvError, Parser } from 'csv-parse';
import { formatCount, quoted } from '#base';
import type { Tally } from '../account.js';
import { MAX_COLUMNS, MAX_LINE_LENGTH, MAX_TITLE_ROWS } from '../limits.js';
import type { TableOptions } from '../options/reading-options.js';
import { StopError } from '../problems.js';
import { findHeader, hasEssentials, headerScore } from '../table/header.js';
import type { Table, TableRow } from '../table/table.js';
import type { Peeked } from '../text/peek.js';

const DELIMITERS = new Map([
  [',', 'commas'],
  [';', 'semicolons'],
  ['\t', 'tabs'],
  ['|', 'pipes'],
]);
/** Few rows at a time die young, which is cheaper for the collector. */
const PIECE_BYTES = 32 * 1024;
const LINE_END = /\r\n|\n|\r/g;
const TOO_LONG = `the row is longer than ${formatCount(MAX_LINE_LENGTH)} characters`;
const SYNTAX_PROBLEMS: Partial<Record<string, string>> = {
  CSV_QUOTE_NOT_CLOSED: 'a quote opens here and never closes',
  CSV_MAX_RECORD_SIZE: TOO_LONG,
};

interface Line {
  readonly line: number;
  readonly start: number;
  readonly text: string;
}

interface Layout {
  readonly delimiter: string;
  /** The lines above the header. They are kept from the parser, since a title is under no rule about quotes. */
  readonly titles: readonly TableRow[];
  readonly header: Omit<Line, 'text'>;
  /** Whether spaces stand between the delimiter and quoted cells. */
  readonly isSpaced: boolean;
}

export function csvTable(
  text: Peeked<string>,
  textAhead: () => AsyncIterable<string>,
  options: TableOptions,
  tally: Tally,
): Table {
  const layout = layoutOf(text.head, options);
  tally.layout.delimiter = DELIMITERS.get(layout.delimiter) ?? quoted(layout.delimiter);
  return {
    rows: rowsOf(text.all, layout),
    rowsAhead: () => rowsOf(textAhead(), layout),
    isSheet: false,
    // Where the decimal mark is a comma, spreadsheets separate cells by something else.
    presumesPoint: layout.delimiter === ',',
  };
}

export function startsWithHeader(head: string, options: TableOptions): boolean {
  const text = firstLines(head)[0]?.text ?? '';
  return delimitersFor(options).some((delimiter) => hasEssentials(roughCells(text, delimiter), options));
}

function delimitersFor({ delimiter }: TableOptions): string[] {
  return delimiter === undefined ? [...DELIMITERS.keys()] : [delimiter];
}

/** The first lines that hold more than delimiters. */
function firstLines(head: string): Line[] {
  const lines: Line[] = [];
  let line = 0;
  for (const { 1: text = '', index } of head.matchAll(/([^\r\n]*)(?:\r\n|\n|\r|$)/g)) {
    line += 1;
    if (/[^\s,;|"]/.test(text) && lines.push({ line, start: index, text }) > MAX_TITLE_ROWS) break;
  }
  return lines;
}

function roughCells(text: string, delimiter: string): string[] {
  return text.split(delimiter, MAX_COLUMNS + 1).map((cell) => cell.replaceAll('"', ''));
}

/** Tries each delimiter on the first lines, and keeps the one that gives the likeliest header. */
function layoutOf(head: string, options: TableOptions): Layout {
  const lines = firstLines(head);
  const tries = delimitersFor(options).map((delimiter) => {
    const rows = lines.map(({ text }) => roughCells(text, delimiter));
    const place = options.header ? -1 : findHeader(rows, options);
    const score = place < 0 ? (rows[0]?.length ?? 0) / MAX_COLUMNS - 2 : headerScore(rows[place] ?? [], options);
    return { delimiter, rows, place, score };
  });
  const { delimiter, rows, place } = tries.reduce((a, b) => (b.score > a.score ? b : a));
  const header = lines[place] ?? { line: 1, start: 0 };
  const above = new Map(lines.map(({ line }, index) => [line, rows[index] ?? []]));
  const titles = Array.from({ length: header.line - 1 }, (_, index) => ({
    line: index + 1,
    cells: above.get(index + 1) ?? [],
  }));
  return { delimiter, titles, header, isSpaced: delimiter !== '\t' && head.includes(`${delimiter} "`) };
}

async function* rowsOf(texts: AsyncIterable<string>, layout: Layout): AsyncGenerator<readonly TableRow[]> {
  let rows: TableRow[] = [...layout.titles];
  let { line, start: skip } = layout.header;
  let sinceLastRow = 0;
  let hasQuotes = false;
  const parser = new Parser({
    delimiter: layout.delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    max_record_size: MAX_LINE_LENGTH,
    trim: layout.isSpaced,
  });
  // Rows are taken as they are pushed: `on_record` would build a context for each, at a fifth of the whole cost.
  parser.push = (cells: string[] | null): boolean => {
    if (cells === null) return true;
    rows.push({ line, cells });
    line += hasQuotes ? linesIn(cells) : 1;
    sinceLastRow = 0;
    return true;
  };
  // The error is read from `parser.errored`, after the rows that came before it.
  parser.on('error', () => undefined);
  const stopIfBroken = (): void => {
    const error = parser.errored;
    // The parser's own limit counts no delimiters, and so lets a row of empty cells grow without end.
    if (error === null && sinceLastRow <= MAX_LINE_LENGTH) return;
    const known = error instanceof CsvError ? SYNTAX_PROBLEMS[error.code] : TOO_LONG;
    throw new StopError(
      line,
      null,
      `${known ?? 'a quote stands in the middle of a cell'}; the rest of the file was not read`,
    );
  };

  for await (const text of texts) {
    hasQuotes ||= text.includes('"');
    const bytes = Buffer.from(text.slice(skip));
    for (let from = 0; from < bytes.length; from += PIECE_BYTES) {
      const piece = bytes.subarray(from, from + PIECE_BYTES);
      sinceLastRow += piece.length;
      parser.write(piece);
      yield rows;
      rows = [];
      stopIfBroken();
    }
    skip = Math.max(0, skip - text.length);
  }
  await new Promise((resolve) => parser.end(resolve));
  yield rows;
  stopIfBroken();
}

/** A quoted cell may run over several lines. */
function linesIn(cells: readonly string[]): number {
  let lines = 1;
  for (const cell of cells) if (cell !== '') lines += cell.match(LINE_END)?.length ?? 0;
  return lines;
}
