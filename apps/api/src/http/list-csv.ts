import { setImmediate as letOthersRun } from 'node:timers/promises';
import { toCsv } from '#tables';

/** By heading, what each of a file's columns shows of an item. */
export type Columns<T> = Readonly<Record<string, (item: T) => unknown>>;

type Row = Map<string, unknown>;

/** Below this a field's name may be anybody's text, and would make a column of its own. */
const DEEPEST = 3;

/** The whole file, so that a failure on the way is an error and not a shorter file. */
export async function csvOfPages(pages: AsyncIterable<readonly unknown[]>, columns?: Columns<never>): Promise<Buffer> {
  const pieces: Row[][] = [];
  const [names, filled] = [new Set(Object.keys(columns ?? {})), new Set<string>()];
  for await (const items of pages) {
    const rows = items.map((item) => rowOf(item, columns));
    for (const row of rows) {
      for (const [name, cell] of row) {
        names.add(name);
        if (cell !== null) filled.add(name);
      }
    }
    pieces.push(rows);
    await letOthersRun();
  }
  // A field that is null in some rows and an object in others needs only the object's columns.
  const all = [...names];
  const header = all.filter((name) => filled.has(name) || !all.some((other) => other.startsWith(`${name}.`)));
  const bytes = header.length > 0 ? [Buffer.from(toCsv([header]))] : [];
  for (const rows of pieces) {
    bytes.push(Buffer.from(toCsv(rows.map((row) => header.map((name) => row.get(name))))));
    await letOthersRun();
  }
  return Buffer.concat(bytes);
}

function rowOf(item: unknown, columns?: Columns<never>): Row {
  if (!columns) return new Map(cellsOf(asJson(item), []));
  return new Map(Object.entries(columns).map(([name, of]) => [name, cellOf(asJson(of(item as never)))]));
}

/** So that a file holds just what the JSON would. */
function asJson(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value ?? null));
}

function cellsOf(value: unknown, path: readonly string[]): [string, unknown][] {
  if (!isNested(value) || Array.isArray(value) || path.length === DEEPEST)
    return [[path.join('.') || 'value', cellOf(value)]];
  return Object.entries(value).flatMap(([name, inner]) => cellsOf(inner, [...path, name]));
}

function cellOf(value: unknown): unknown {
  if (!isNested(value)) return value;
  return Array.isArray(value) && !value.some(isNested) ? value.join('; ') : JSON.stringify(value);
}

function isNested(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
