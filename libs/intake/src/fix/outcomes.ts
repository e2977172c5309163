import type { Micros } from '#market';
import type { ReadRow, Values } from '../formats/row.js';
import type { Sink } from '../sink.js';
import type { TagError } from './fields.js';
import type { Reason } from './reasons.js';
import type { Roots } from './roots.js';

/** What must be kept of a message to account for it. */
export interface Entry {
  readonly line: number;
  readonly raw: string;
  readonly sharesLine: boolean;
  readonly kind: string;
  /** `undefined` if it has no time that can be read. */
  readonly ts: Micros | undefined;
}

/** Every message of a log ends here exactly once: used, skipped or bad. */
export class Outcomes {
  /** A line can be set aside only once, however many of its messages are bad. */
  private readonly badSharedLines = new Set<number>();

  constructor(
    private readonly sink: Sink,
    private readonly roots: Roots,
  ) {}

  /** With no rows, it was used to mark or complete another message. */
  use(entry: Entry, rows: readonly Values[] = [], ts: Micros | undefined = entry.ts): void {
    const read = rows.map((values) => rowOf(entry, this.inClass(values), ts));
    if (entry.sharesLine && !read.every((row) => this.sink.isWellFormed(row)) && this.isSetAside(entry)) return;
    this.sink.takeAll(entry.kind, read);
  }

  skip(entry: Entry, reason: Reason): void {
    this.sink.tally.skip(entry.kind, reason);
  }

  fail(entry: Entry, { field, message }: TagError): void {
    if (!this.isSetAside(entry)) this.sink.setAside(entry.kind, rowOf(entry, {}, entry.ts), [{ field, message }]);
  }

  warn({ line }: Pick<Entry, 'line'>, message: string): void {
    this.sink.tally.warn(message, line);
  }

  isWellFormed(entry: Entry, values: Values): boolean {
    return this.sink.isWellFormed(rowOf(entry, values, entry.ts));
  }

  private inClass(values: Values): Values {
    const { series } = values;
    if (typeof series !== 'string' || values.class !== undefined) return values;
    return { ...values, class: this.roots.classOfSeries(series) };
  }

  private isSetAside({ line, sharesLine, kind }: Entry): boolean {
    const already = this.badSharedLines.has(line);
    if (already) this.sink.tally.fail(kind);
    if (sharesLine) this.badSharedLines.add(line);
    return already;
  }
}

function rowOf({ line, raw }: Entry, values: Values, ts: Micros | undefined): ReadRow {
  return { line, raw, values, ts };
}
