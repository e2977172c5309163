import type { Micros } from '#market';

export type Values = Record<string, unknown>;

/** One line of a file, as names and values not yet checked. */
export interface Row {
  readonly line: number;
  readonly values: Values;
  /** Its time, where the reader has already worked that out. */
  readonly ts?: Micros | undefined;
}

export interface Fault {
  readonly field: string | null;
  readonly message: string;
}

/** A spreadsheet's numbers stay numbers, so that no decimal mark has to be guessed for them. */
export type Cell = string | number;

/** A line as its reader found it. */
export interface ReadRow extends Row {
  /** Its text or its cells, to keep if it is set aside. */
  readonly raw: string | readonly Cell[];
  /** Why it could not be turned into fields. */
  readonly faults?: readonly Fault[] | undefined;
}
