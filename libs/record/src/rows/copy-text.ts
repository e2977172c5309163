/* Postgres's COPY text format. Rows are written just as Postgres writes them back, so hashes can be checked. */

export const NULL = '\\N';

const SPECIAL = /[\\\t\n\r]/;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const UNESCAPES: Record<string, string> = { t: '\t', n: '\n', r: '\r' };

export type Cell = string | number | boolean | readonly number[] | null | undefined;

export function toCell(value: Cell): string {
  if (value === null || value === undefined) return NULL;
  if (typeof value === 'string') {
    return SPECIAL.test(value) ? value.replace(/[\\\t\n\r]/g, (char) => ESCAPES[char] ?? char) : value;
  }
  if (typeof value === 'number') return String(value);
  if (typeof value === 'boolean') return value ? 't' : 'f';
  return `{${value.join(',')}}`;
}

export function textOf(cell: string): string | null {
  if (cell === NULL) return null;
  return cell.includes('\\') ? cell.replace(/\\(.)/g, (_, char: string) => UNESCAPES[char] ?? char) : cell;
}

export function numberOf(cell: string): number | null {
  return cell === NULL ? null : Number(cell);
}
