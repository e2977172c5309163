import { stringify } from 'csv-stringify/sync';

const NUMBER = /^-?\d+(\.\d+)?$/;
const FORMULA = /^[=+\-@\t\r＝＋－＠]/;

/** Text that a spreadsheet would run as a formula gets an apostrophe in front. A negative price does not. */
export function toCsv(rows: readonly (readonly unknown[])[]): string {
  const string = (text: string): string => (FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text);
  return stringify([...rows], { cast: { string, boolean: String, date: (date) => date.toISOString() } });
}

/** A header, and a row for each item. */
export function csvOf<T>(columns: Readonly<Record<string, (item: T) => unknown>>, items: readonly T[]): string {
  return toCsv([Object.keys(columns), ...items.map((item) => Object.values(columns).map((cell) => cell(item)))]);
}
