import type { CopyBytes } from './copy-bytes.js';
import type { Cell } from './copy-text.js';

/** Which column holds each field of an object. */
export type ColumnsByField = Readonly<Record<string, string>>;

/**
 * Writes objects as COPY text. A field with no column of its own goes into a last column of JSON,
 * so that nothing is ever dropped. So does a strategy's net price, in the rare case that its column is too narrow.
 */
export class RowLayout {
  readonly columns: readonly string[];
  readonly fields: readonly string[];
  private readonly placeOf: Map<string, number>;
  private readonly cells: Cell[];

  constructor(
    columnsByField: ColumnsByField,
    /** Fields that are stored elsewhere in the row. */
    omitted: readonly string[] = [],
  ) {
    this.fields = Object.keys(columnsByField);
    this.columns = [...Object.values(columnsByField), 'detail'];
    this.placeOf = new Map(this.fields.map((field, index) => [field, index]));
    // Their place is that of the JSON, which is filled last.
    for (const field of omitted) this.placeOf.set(field, this.fields.length);
    this.cells = this.columns.map(() => null);
  }

  /** To the end of its row. */
  write(out: CopyBytes, object: object): void {
    const { cells, placeOf } = this;
    let detail: Record<string, unknown> | undefined;
    for (const field in object) {
      const value = (object as Record<string, Cell>)[field];
      const place = placeOf.get(field);
      if (place !== undefined && (field !== 'price' || fitsInteger(value))) cells[place] = value;
      else (detail ??= {})[field] = value;
    }
    cells[cells.length - 1] = detail && JSON.stringify(detail);
    for (let place = 0; place < cells.length; place++) {
      out.cell(cells[place]);
      cells[place] = null;
    }
    out.endRow();
  }
}

function fitsInteger(value: Cell): boolean {
  return typeof value !== 'number' || (value | 0) === value;
}
