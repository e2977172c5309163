/** One line of a file, as names and values not yet checked. */
export interface Row {
  readonly line: number;
  readonly values: Record<string, unknown>;
}

/** Takes a file's text a piece at a time, and passes on each row as it completes. */
export interface RowReader {
  write(text: string): void;
  end(): void | Promise<void>;
}

export type TakeRow = (row: Row) => void;
