import { formatCount } from '#base';
import type { ReadRow, Values } from '../formats/row.js';
import type { Sink } from '../sink.js';
import { SUMMED_FIELDS, type Measure, type Statement, type SummedField } from './statement.js';

/** Sizes are summed as they are written, and without their signs. */
type Counts = Record<'rows' | SummedField | 'signedQty', number>;

interface Stated {
  readonly row: Pick<ReadRow, 'line' | 'raw'>;
  readonly statement: Statement;
  /** What had been read when it came. */
  readonly after: Counts;
}

const NONE: Counts = { rows: 0, qty: 0, bidSize: 0, askSize: 0, signedQty: 0 };
const NAMES: Readonly<Record<Measure, string>> = {
  rows: 'rows',
  lines: 'lines',
  qty: 'contracts',
  bidSize: 'bid sizes',
  askSize: 'ask sizes',
};
/** A file of many parts has a trailer for each. Past this, only those that disagree are kept. */
const MOST_AGREEING = 20;

/** Counts a file's rows, and sets the counts beside what its trailers and control rows state. */
export class Controls {
  private readonly read: Counts = { ...NONE };
  /** What had been read when this part of the file began. Files joined end to end make several parts. */
  private before: Counts = NONE;
  /** The same of the part before, for a trailer of several rows. */
  private partBefore: Counts = NONE;
  /** Control rows that stand above the rows which they count. */
  private readonly headings: Stated[] = [];
  private mark: Stated | null = null;
  private agreeing = 0;

  constructor(private readonly sink: Sink) {}

  /** Every row that is no header or trailer, whatever becomes of it. */
  count({ qty, bidSize, askSize }: Values): void {
    if (this.mark) this.refuseMark(this.mark);
    const { read } = this;
    read.rows += 1;
    read.bidSize += sizeOf(bidSize);
    read.askSize += sizeOf(askSize);
    const size = sizeOf(qty);
    read.qty += Math.abs(size);
    read.signedQty += size;
  }

  countQuote(bidSize: number, askSize: number): void {
    if (this.mark) this.refuseMark(this.mark);
    this.read.rows += 1;
    this.read.bidSize += bidSize;
    this.read.askSize += askSize;
  }

  take(row: Stated['row'], statement: Statement): void {
    this.settleMark();
    const stated = { row, statement, after: { ...this.read } };
    const { rows } = this.read;
    const counts = [...statement.bare, statement.figures.rows];
    if (statement.kind === 'mark' && !counts.includes(rows - this.before.rows)) this.mark = stated;
    else if (statement.kind === 'header' || rows === 0) {
      if (this.headings[0]?.after.rows !== rows) this.endPart();
      this.sink.tally.otherLine('control');
      if (this.headings.length < MOST_AGREEING) this.headings.push(stated);
    } else this.checkTrailer(stated);
  }

  /** At the end of the file, and at a control row that begins another part. */
  endPart(): void {
    this.settleMark();
    for (const heading of this.headings.splice(0))
      this.check(heading, `its control row on line ${heading.row.line}`, [heading.after]);
    this.before = { ...this.read };
  }

  /** At a repeated header: what stood before it was the last row of a part. */
  settleMark(): void {
    const { mark } = this;
    this.mark = null;
    if (mark) this.checkTrailer(mark);
  }

  private refuseMark({ row }: Stated): void {
    this.mark = null;
    this.read.rows += 1;
    const message = 'this is cut short, or is a trailer that has rows after it and does not count those before';
    this.sink.take({ ...row, values: {}, faults: [{ field: null, message }] });
  }

  private checkTrailer(stated: Stated): void {
    const { before, read } = this;
    this.sink.tally.otherLine('trailer');
    this.check(
      stated,
      `its trailer on line ${stated.row.line}`,
      before.rows < read.rows ? [before, NONE] : [this.partBefore, NONE],
    );
    if (before.rows < read.rows) [this.partBefore, this.before] = [before, { ...read }];
  }

  /** A figure holds if it counts from any of the `starts`. */
  private check({ row, statement }: Stated, statedIn: string, starts: readonly Counts[]): void {
    const { tally } = this.sink;
    const found = (measure: Measure): number[] =>
      starts.flatMap((start) => {
        const since = (key: keyof Counts): number => this.read[key] - start[key];
        // A count of lines may take in the header and the trailer, and then it is the trailer's own line number.
        if (measure === 'lines') return [since('rows'), row.line];
        return measure === 'qty' ? [since('qty'), since('signedQty'), -since('signedQty')] : [since(measure)];
      });
    const figures = { ...statement.figures };
    const unknown = statement.bare.filter((number) => {
      const measure = (['rows', 'qty'] as const).find((one) => !(one in figures) && found(one).includes(number));
      if (measure) figures[measure] = number;
      return !measure;
    });
    if (!('rows' in figures || 'lines' in figures) && unknown.length > 0) figures.rows = unknown.shift() ?? 0;
    for (const number of unknown)
      tally.warn(`${statedIn} also gives ${formatCount(number)}, which was not checked, and is not the sum of qty`);
    for (const measure of ['rows', 'lines', ...SUMMED_FIELDS] as const) {
      const stated = figures[measure];
      if (stated === undefined) continue;
      const readings = found(measure);
      const agrees = readings.includes(stated);
      if (agrees && ++this.agreeing > MOST_AGREEING) continue;
      const [own = 0] = readings;
      tally.control({ statedIn, of: NAMES[measure], stated: String(stated), found: String(agrees ? stated : own) });
    }
  }
}

function sizeOf(value: unknown): number {
  return typeof value === 'number' || typeof value === 'string' ? Math.round(Number(value)) || 0 : 0;
}
