import { CsvError, Parser } from 'csv-parse';
import { counted, formatCount, quoted } from '#market';
import { fieldNamed, unknownField } from '../fields/field-names.js';
import { MAX_LINE_LENGTH } from '../limits.js';
import type { Complain } from '../problems.js';
import type { ReadRow, RowReader, TakeRow } from './row.js';

const SYNTAX_PROBLEMS: Partial<Record<string, string>> = {
  CSV_QUOTE_NOT_CLOSED: 'a quote opens here and never closes',
  CSV_MAX_RECORD_SIZE: `the row is longer than ${formatCount(MAX_LINE_LENGTH)} characters`,
};

/** A header row of field names, then one message a row. An empty cell is an absent field. */
export class CsvReader implements RowReader {
  private readonly parser: Parser;
  private records: string[][] = [];
  private line = 1;
  /** `null` for a column that has already been complained of; empty for one with no name. */
  private columns: (string | null)[] | null = null;
  private abandoned = false;

  constructor(
    delimiter: string,
    private readonly take: TakeRow,
    private readonly complain: Complain,
  ) {
    this.parser = new Parser({
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      max_record_size: MAX_LINE_LENGTH,
      on_record: (record: string[]): null => {
        this.records.push(record);
        return null;
      },
    });
    // The error is read from `parser.errored`, after the rows that came before it.
    this.parser.on('error', () => undefined);
  }

  write(text: string): void {
    if (this.abandoned) return;
    this.parser.write(text);
    this.drain();
  }

  async end(): Promise<void> {
    if (this.abandoned) return;
    await new Promise((resolve) => this.parser.end(resolve));
    this.drain();
  }

  private drain(): void {
    for (const record of this.records.splice(0)) {
      if (!this.abandoned) this.takeRecord(record);
      this.line += linesIn(record);
    }
    const error = this.parser.errored;
    if (error === null || this.abandoned) return;
    const known = error instanceof CsvError ? SYNTAX_PROBLEMS[error.code] : undefined;
    this.abandon(`${known ?? 'a quote stands in the middle of a cell'}; the rest of the file was not read`);
  }

  private takeRecord(record: string[]): void {
    if (record.every((cell) => cell.trim() === '')) return;
    if (this.columns === null) this.readHeader(record);
    else this.readRow(record, this.columns);
  }

  private readHeader(record: string[]): void {
    const names = record.map((cell) => (cell.trim() === '' ? '' : fieldNamed(cell)));
    if (!names.includes('ts') || !names.includes('type')) {
      this.abandon(`expected JSON Lines, or a CSV header with the columns ts and type; found ${quoted(record.join())}`);
      return;
    }
    this.columns = names.map((name, index) => {
      if (name === null) this.complain(this.line, quoted(record[index]), unknownField(record[index] ?? ''));
      else if (name !== '' && names.indexOf(name) < index) this.complain(this.line, name, 'the column comes twice');
      return name;
    });
  }

  private readRow(record: string[], columns: (string | null)[]): void {
    const values: Record<string, string> = {};
    let fault: ReadRow['fault'];
    columns.forEach((name, index) => {
      const cell = record[index]?.trim() ?? '';
      if (cell === '' || name === null) return;
      if (name === '') fault ??= { field: `column ${index + 1}`, message: `${quoted(cell)} is under no header` };
      else values[name] = cell;
    });
    if (record.length !== columns.length) {
      fault = { field: null, message: `${counted(record.length, 'cell')}, but the header has ${columns.length}` };
    }
    this.take({ line: this.line, values, raw: record, fault });
  }

  private abandon(why: string): void {
    this.abandoned = true;
    this.complain(this.line, null, why);
  }
}

/** A quoted cell may run over several lines. */
function linesIn(record: readonly string[]): number {
  let lines = 1;
  for (const cell of record) if (cell !== '') lines += cell.match(/\r\n|\n|\r/g)?.length ?? 0;
  return lines;
}
