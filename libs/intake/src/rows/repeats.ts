import { hash } from 'node:crypto';
import { detached, entryOf } from '#base';
import { isRowType } from '../fields/field-names.js';
import type { ReadRow } from '../formats/row.js';
import type { Mapping } from '../options/mapping.js';
import type { Sink } from '../sink.js';

/** The rows of one time. Most times have one row, which then need not be spelt out. */
type Instant = ReadRow | Map<string, ReadRow>;

/** Each row is set beside at least so many before it. */
export const NEAR_ROWS = 2000;
/** Of the rows further up, one in so many is kept, to find a long stretch that comes again. */
const LANDMARK_STEP = 200;
const MOST_LANDMARKS = 25_000;
/** These replace what went before, so a second changes nothing. */
const STATES = new Set<unknown>(['quote', 'away', 'firm', 'class', 'halt', 'resume']);
const WAY_OUT = 'to settle it, give --repeated-rows drop or keep';

/** Stands between a reader and its sink, and finds the rows that a file holds twice. */
export class Repeats {
  private near = new Map<unknown, Instant>();
  private older = new Map<unknown, Instant>();
  /** By time, a row's content. */
  private readonly landmarks = new Map<unknown, string>();
  /** By first byte, since one set holds only 16 million. */
  private readonly digests = new Map<string, Set<string>>();
  private rows = 0;
  private previous: ReadRow | undefined;
  /** A `seq` that different rows share is a rank or a packet's number, and proves nothing. */
  private isSeqShared = false;
  private hasFarRepeat = false;

  constructor(
    private readonly sink: Sink,
    private readonly given: Mapping['repeatedRows'],
  ) {}

  take(row: ReadRow): void {
    const { sink, given } = this;
    const { type, seq } = row.values;
    if (row.faults || given === 'keep' || !(given === 'drop' ? this.isKnown(row) : this.isResent(row))) {
      sink.take(row);
      return;
    }
    sink.tally.skip(isRowType(type) ? type : 'unknown', 'repeats an earlier row');
    sink.passOver(seq, row.ts);
  }

  /** Counts a numbered row that is known to have no twin. Gives false if it has to be taken all the same. */
  letBy(): boolean {
    if (this.rows % LANDMARK_STEP === 0 || (this.rows + 1) % NEAR_ROWS === 0) return false;
    this.rows += 1;
    this.previous = undefined;
    return true;
  }

  private isKnown(row: ReadRow): boolean {
    const digest = hash('sha256', `${row.ts ?? ''}${contentOf(row)}`, 'buffer').toString('latin1', 0, 12);
    const known = entryOf(this.digests, digest.charAt(0), () => new Set<string>());
    return known.size === known.add(digest).size;
  }

  /** Whether its own number proves that the row was sent twice. Any other twin may be a second fill. */
  private isResent(row: ReadRow): boolean {
    const { tally } = this.sink;
    const { line, values } = row;
    if (values.seq === undefined && STATES.has(values.type)) return false;
    const time = row.ts ?? values.ts;
    const twin = this.twinOf(row, time);
    if (!twin) this.noteNew(row, time);
    else if (
      (Number(values.seq) > 0 && !this.isSeqShared) ||
      (values.tradeId && String(twin.raw) === String(row.raw))
    ) {
      tally.warn(`a row repeats an earlier one, with its seq or tradeId, so it was skipped as a duplicate`, line);
      return true;
    } else if (!STATES.has(values.type)) {
      tally.warn(`a row repeats an earlier one, and both count, though it may be a duplicate; ${WAY_OUT}`, line);
    }
    return false;
  }

  private twinOf(row: ReadRow, time: unknown): ReadRow | undefined {
    if (++this.rows % NEAR_ROWS === 0) [this.older, this.near] = [this.near, new Map<unknown, Instant>()];
    const { near, older } = this;
    if (!near.has(time) && !older.has(time)) {
      near.set(time, row);
      return undefined;
    }
    const [content, rows] = [contentOf(row), spelt(near, time)];
    const twin = rows.get(content) ?? (older.has(time) ? spelt(older, time).get(content) : undefined);
    rows.set(content, row);
    return twin;
  }

  private noteNew(row: ReadRow, time: unknown): void {
    const { values } = row;
    const before = this.previous?.values;
    this.previous = row;
    if (before && values.seq !== undefined)
      this.isSeqShared ||= before.seq === values.seq && before.series === values.series;
    const landmark = this.landmarks.get(time);
    if (landmark === undefined) {
      if (this.rows % LANDMARK_STEP === 1 && this.landmarks.size < MOST_LANDMARKS)
        this.landmarks.set(typeof time === 'string' ? detached(time) : time, contentOf(row));
    } else if (landmark === contentOf(row) && !this.hasFarRepeat) {
      this.hasFarRepeat = true;
      this.sink.tally.warn(
        `rows repeat others far above them, and all count, though they may be duplicates; ${WAY_OUT}`,
        row.line,
      );
    }
  }
}

function contentOf({ values }: ReadRow): string {
  return JSON.stringify(values);
}

function spelt(instants: Map<unknown, Instant>, time: unknown): Map<string, ReadRow> {
  const known = instants.get(time);
  if (known instanceof Map) return known;
  const rows = new Map(known ? [[contentOf(known), known]] : []);
  instants.set(time, rows);
  return rows;
}
