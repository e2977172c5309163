import { formatCount } from '#base';
import { everySlice, type Slice, type Wanted } from '#search';
import { toCsv, type Cell, type Column, type Fact } from '#tables';
import { write, writeJson, writeSections, type FormatOptions } from './output.js';
import { renderFacts, renderTable } from './tables.js';

const ROWS_SHOWN = 20;

/** How a list's items are shown. */
export interface Layout<T> {
  readonly title: string;
  readonly columns: readonly (readonly [column: Column, cell: (item: T) => Cell])[];
  /** Those of its CSV. */
  readonly fields: readonly (keyof T & string)[];
}

/** A list, ready to be printed in any form. */
export interface Listing {
  readonly fields: readonly string[];
  /** Its count and, if it is long, only its first rows. */
  readonly start: () => Promise<{ readonly total: number; readonly items: readonly object[]; readonly table: string }>;
  readonly all: () => AsyncIterable<readonly object[]> | Iterable<readonly object[]>;
}

function startOf<T extends object>(
  layout: Layout<T>,
  items: readonly T[],
  total: number,
): Awaited<ReturnType<Listing['start']>> {
  const table = renderTable({
    name: '',
    title: `${layout.title}: ${formatCount(total)}`,
    note: total > items.length ? `These are the newest ${items.length}; --csv gives them all.` : '',
    columns: layout.columns.map(([column]) => column),
    rows: items.map((item) => layout.columns.map(([, cell]) => cell(item) ?? undefined)),
  });
  return { total, items, table };
}

export function shortList<T extends object>(layout: Layout<T>, items: readonly T[]): Listing {
  return {
    fields: layout.fields,
    start: () => Promise.resolve(startOf(layout, items, items.length)),
    all: () => [items],
  };
}

export function longList<T extends object>(layout: Layout<T>, read: (wanted: Wanted) => Promise<Slice<T>>): Listing {
  return {
    fields: layout.fields,
    start: async (): ReturnType<Listing['start']> => {
      const { rows, total } = await read({ limit: ROWS_SHOWN });
      return startOf(
        layout,
        rows.map(({ item }) => item),
        total,
      );
    },
    all: () => everySlice(read),
  };
}

/** JSON and CSV stream, and give the whole list. */
export async function writeList({ fields, start, all }: Listing, { json, csv }: FormatOptions): Promise<void> {
  if (!json && !csv) return writeSections([(await start()).table]);
  // Nothing is printed until the first slice has come, since that is when a wrong name is refused.
  let opening = json ? '[' : toCsv([fields]);
  let rows = 0;
  for await (const items of all()) {
    const text = json
      ? items.map((item) => `${rows++ > 0 ? ',' : ''}\n${JSON.stringify(item)}`).join('')
      : toCsv(items.map((item) => fields.map((field) => cellOf((item as Record<string, unknown>)[field]))));
    await write(opening + text);
    opening = '';
  }
  if (json) await write('\n]\n');
}

const cellOf = (value: unknown): unknown => (Array.isArray(value) ? value.join(' ') : value);

export interface PageOptions extends FormatOptions {
  readonly list?: string;
}

export interface Head {
  readonly title: string;
  /** For JSON. */
  readonly facts: object;
  readonly shown: readonly Fact[];
}

/** Something's facts with the start of each of its lists or, if one is asked for, that list. CSV gives the first. */
export async function writePage(
  readHead: () => Head | Promise<Head>,
  lists: Readonly<Record<string, Listing>>,
  options: PageOptions,
): Promise<void> {
  const one = options.list === undefined ? options.csv && Object.values(lists)[0] : lists[options.list];
  if (one) return writeList(one, options);
  const { title, facts, shown } = await readHead();
  const starts = [];
  for (const [name, { start }] of Object.entries(lists)) starts.push({ name, ...(await start()) });
  if (!options.json)
    return writeSections([`${title}\n${renderFacts(shown)}`.trimEnd(), ...starts.map(({ table }) => table)]);
  return writeJson({
    ...facts,
    lists: Object.fromEntries(starts.map(({ name, total, items }) => [name, { total, items }])),
  });
}
