/** One line of a file, as names and values not yet checked. */
export interface Row {
  readonly line: number;
  readonly values: Record<string, unknown>;
}

/** A line as its reader found it. */
export interface ReadRow extends Row {
  /** Its text or its cells, to keep if it is set aside. */
  readonly raw: string | readonly string[];
  /** Why it could not be split into fields. */
  readonly fault?: { readonly field: string | null; readonly message: string };
}

/** Takes a file's text a piece at a time, and passes on each row as it completes. */
export interface RowReader {
  write(text: string): void;
  end(): void | Promise<void>;
}

export type TakeRow = (row: ReadRow) => void;
