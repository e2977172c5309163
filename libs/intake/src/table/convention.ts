import { quoted, ValueError } from '#base';
import { StopError } from '../problems.js';
import type { Table, TableRow } from './table.js';

/** A value could be read two ways, and nothing read so far says which. */
export class Unsettled extends StopError {
  constructor(
    readonly convention: { readonly isSettled: boolean; presume(): boolean },
    message: string,
    line: number | null = null,
    field: string | null = null,
  ) {
    super(line, field, message);
  }

  at(line: number, field: string): Unsettled {
    return new Unsettled(this.convention, this.message, line, field);
  }
}

/** A habit that holds for a whole file, such as day before month. An option gives it, or the first cell to show it. */
export class Convention<T extends string> {
  private shownBy: string | null = null;
  private current: T | undefined;

  constructor(
    readonly given: T | undefined,
    private readonly words: Readonly<Record<T, string>>,
    private readonly option: string,
    private readonly usual?: T,
  ) {
    this.current = given;
  }

  get isSettled(): boolean {
    return this.current !== undefined;
  }

  /** For the file's account; `null` if it never came up. */
  get described(): string | null {
    if (this.current === undefined) return null;
    return `${this.words[this.current]}${this.shownBy === null ? '' : `, as ${this.shownBy} shows`}`;
  }

  /** Takes note of a cell that can be read only one way. */
  shown(value: T, text: string): T {
    if (this.current === undefined) [this.current, this.shownBy] = [value, quoted(text)];
    if (value === this.current) return value;
    throw new ValueError(`${quoted(text)} has ${this.words[value]}, but the file is read with ${this.described ?? ''}`);
  }

  /** The way to read a cell that could be read either way. */
  needed(text: string, readings: string): T {
    if (this.current !== undefined) return this.current;
    const choices = Object.keys(this.words).join(' or ');
    throw new Unsettled(
      this,
      `${quoted(text)} could be ${readings}, and no other cell shows which; give ${this.option} ${choices}`,
    );
  }

  /** Falls back on what is usual, if anything is, once the whole file has failed to show it. */
  presume(): boolean {
    this.current ??= this.usual;
    return this.isSettled;
  }
}

/** Looks through a table for a cell that settles a doubt. With none, the doubt is the whole file's, not one line's. */
export async function settle(
  doubt: Unsettled,
  table: Table,
  headerLine: number,
  survey: (row: TableRow) => void,
): Promise<void> {
  try {
    for await (const rows of table.rowsAhead()) {
      for (const row of rows) {
        if (row.line > headerLine) survey(row);
        if (doubt.convention.isSettled) return;
      }
    }
  } catch (error) {
    // The reading proper will come to this fault in its turn.
    if (!(error instanceof StopError)) throw error;
  }
  if (!doubt.convention.presume()) throw doubt;
}
