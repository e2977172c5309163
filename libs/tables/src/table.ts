/**
 * What a value is. Percentages, prices and averages stay the report's own text until they are shown,
 * so that nothing is rounded twice. A bucket's edge and an elapsed time are in milliseconds.
 */
export type Kind =
  'text' | 'item' | 'count' | 'percent' | 'price' | 'average' | 'decimal' | 'bucket' | 'elapsed' | 'time' | 'dollars';

/** `null` is a figure with no data, or nothing to divide by; `undefined` is a cell that does not apply. */
export type Value = string | number | null | undefined;

/** A value of another kind than its column's. */
export interface Typed {
  readonly kind: Kind;
  readonly value: Value;
}

export type Cell = Value | Typed;

export interface Column {
  readonly header: string;
  readonly kind: Kind;
  /** For text that should wrap: its width in characters. */
  readonly width?: number;
  /** A heading over this column and its neighbours that share it. */
  readonly group?: string;
  /** Part of a distribution, to be drawn as a bar. */
  readonly bar?: boolean;
  /** Its cells name other tables, and in a workbook lead to them. */
  readonly links?: boolean;
}

export function textColumn(header: string, width?: number): Column {
  return { header, kind: 'text', width };
}

type Row = readonly Cell[];

/** An array of rows, or what `rowsFrom` gives. */
export interface Rows extends Iterable<Row> {
  readonly length: number;
  slice(start: number, end?: number): Row[];
  map<T>(convert: (row: Row, index: number) => T): T[];
}

/** Rows that are made as they are read, so that a long list is not held twice. */
export function rowsFrom<Item>(items: readonly Item[], rowOf: (item: Item) => Row): Rows {
  return {
    length: items.length,
    slice: (start, end) => items.slice(start, end).map(rowOf),
    map: (convert) => items.map((item, index) => convert(rowOf(item), index)),
    *[Symbol.iterator](): Generator<Row> {
      for (const item of items) yield rowOf(item);
    },
  };
}

/** One table: a block in the terminal, a sheet in the workbook. */
export interface Table {
  /** The sheet's name. */
  readonly name: string;
  readonly title: string;
  readonly note: string;
  readonly columns: readonly Column[];
  readonly rows: Rows;
  readonly totals?: readonly (readonly Cell[])[];
  /** It grows with the data, so the terminal shows only its start. */
  readonly long?: boolean;
}

export type Fact = readonly [label: string, text: string];

export function typed(kind: Kind, value: Value): Typed {
  return { kind, value };
}

export function resolve(cell: Cell, column: Column): Typed {
  return typeof cell === 'object' && cell !== null ? cell : { kind: column.kind, value: cell };
}

// These take a number's text as it is, however many digits it has.
const COUNT = new Intl.NumberFormat('en-US');
const DOLLARS = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD' });
const DOLLAR_KINDS: readonly Kind[] = ['price', 'average'];

/** A cell as the terminal shows it, and about as wide as the workbook does. */
export function formatCell({ kind, value }: Typed): string {
  if (value === undefined) return '';
  if (value === null) return 'n/a';
  const text = String(value);
  if (kind === 'count') return COUNT.format(value as number);
  if (kind === 'dollars') return DOLLARS.format(value as number);
  if (kind === 'percent') return `${text}%`;
  if (kind === 'bucket' || kind === 'elapsed') return `${(Number(value) / 1000).toFixed(kind === 'bucket' ? 1 : 3)} s`;
  if (kind === 'time') return text.slice(0, 23).replace('T', ' ');
  return DOLLAR_KINDS.includes(kind) ? text.replace(/^-?/, '$&$$') : text;
}
