/* Postgres's COPY text format. Rows are written just as Postgres writes them back, so hashes can be checked. */

export const NULL = '\\N';

const SPECIAL = /[\\\t\n\r]/;
/** Gavel stores none of the last three. If one were read as its letter, it could stand for that letter unseen. */
const UNESCAPES: Record<string, string> = { t: '\t', n: '\n', r: '\r', b: '\b', f: '\f', v: '\v' };

export type Cell = string | number | boolean | readonly (number | null)[] | null | undefined;

export function toCell(value: Cell): string {
  if (value === null || value === undefined) return NULL;
  if (typeof value === 'string') {
    return SPECIAL.test(value) ? escaped(value) : value;
  }
  if (typeof value === 'number') return String(value);
  if (typeof value === 'boolean') return value ? 't' : 'f';
  return `{${value.map((one) => one ?? 'NULL').join(',')}}`;
}

function escaped(text: string): string {
  return text.replaceAll('\\', '\\\\').replaceAll('\t', '\\t').replaceAll('\n', '\\n').replaceAll('\r', '\\r');
}

const [TAB, MINUS, ZERO, BACKSLASH] = [0x09, 0x2d, 0x30, 0x5c];

/** Reads a row's cells from left to right. Splitting it first would make a string of every number and null. */
export class Cells {
  /** Where the next cell starts. */
  at = 0;

  constructor(private readonly row: string) {}

  text(): string | null {
    const from = this.at;
    this.skip();
    const cell = this.row.slice(from, this.at - 1);
    if (cell === NULL) return null;
    return cell.includes('\\') ? cell.replace(/\\(.)/g, (_, char: string) => UNESCAPES[char] ?? char) : cell;
  }

  /** Up to 2^53 in size. Not for the last cell. */
  integer(): number | null {
    const { row } = this;
    const first = row.charCodeAt(this.at);
    if (first === BACKSLASH) {
      this.skip();
      return null;
    }
    let at = first === MINUS ? this.at + 1 : this.at;
    let value = 0;
    for (let code = row.charCodeAt(at); code > TAB; code = row.charCodeAt(++at)) value = value * 10 + (code - ZERO);
    this.at = at + 1;
    return first === MINUS ? -value : value;
  }

  skip(): void {
    const end = this.row.indexOf('\t', this.at);
    this.at = (end < 0 ? this.row.length : end) + 1;
  }
}
