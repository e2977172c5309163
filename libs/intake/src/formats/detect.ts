import { ValueError } from '#market';
import type { Complain } from '../problems.js';
import { CsvReader } from './csv.js';
import { JsonLinesReader } from './json-lines.js';
import type { RowReader, TakeRow } from './row.js';

export type Format = 'jsonl' | 'csv';

export interface Detected {
  readonly format: Format;
  readonly reader: RowReader;
}

const DELIMITERS = [',', ';', '\t'];

/** Chooses a reader by the file's first text, never by its name. */
export function detectFormat(head: string, take: TakeRow, complain: Complain): Detected {
  const text = head.trimStart();
  if (text.startsWith('PK\x03\x04')) throw new ValueError('this is a zip or xlsx file; save it as CSV');
  if (/^\[\s*\{/.test(text)) throw new ValueError('this is a JSON array; write one object a line (JSON Lines)');
  if (text.slice(0, 100).includes('\0'))
    throw new ValueError('this is not text in UTF-8, or in UTF-16 with a byte-order mark');

  // A damaged first line must not turn the rest of a JSON Lines file into CSV.
  if (text.startsWith('{') || /^\{"/m.test(text)) {
    const lineEnd = text.includes('\r') && !text.includes('\n') ? '\r' : '\n';
    return { format: 'jsonl', reader: new JsonLinesReader(lineEnd, take) };
  }
  const header = /^.*/.exec(text)?.[0] ?? '';
  const delimiter = DELIMITERS.reduce((a, b) => (header.split(b).length > header.split(a).length ? b : a));
  return { format: 'csv', reader: new CsvReader(delimiter, take, complain) };
}
