import {
  DEFAULT_TIME_ZONE,
  MICROS_PER_SECOND,
  type ExchangeTime,
  type Message,
  type Micros,
  type QuoteColumns,
} from '#market';
import type { Tally } from '../account.js';
import type { ReadRow } from '../formats/row.js';
import type { Stage } from '../sink.js';
import { isoOf } from '../table/time-counts.js';

const MINUTE = 60 * MICROS_PER_SECOND;
const HOUR = 60 * MINUTE;
/** In Chicago, with a minute's grace. Index options close last, at 15:15. */
const [OPEN, CLOSE] = [8 * HOUR + 29 * MINUTE, 15 * HOUR + 16 * MINUTE];
/** Orders are taken before the open, and some come after the close. */
const [EARLY, LATE] = [OPEN - 2 * HOUR, CLOSE + 15 * MINUTE];
const NOON = 12 * HOUR;
const ENOUGH_OUTSIDE = 20;

/** Warns of times that look as if they were taken from another clock than the one that they were read by. */
export class SessionHours implements Stage {
  private earliest: Micros = Infinity;
  private latest: Micros = -Infinity;
  private outside = 0;
  /** The first line of each kind of time. */
  private readonly lines: { smallHours?: number; utc?: number; wallClock?: number } = {};

  constructor(
    private readonly next: Stage,
    private readonly time: ExchangeTime,
    private readonly tally: Tally,
  ) {}

  message(message: Message, row: ReadRow): void {
    const { type, ts } = message;
    if (type !== 'class' && type !== 'firm' && type !== 'recorded_bust') {
      this.note(ts, row.line);
      this.noteOffset(row);
    }
    this.next.message(message, row);
  }

  passedBy({ count, ts, line }: QuoteColumns): void {
    for (let at = 0; at < count; at++) this.note(ts[at] as number, line[at] as number);
  }

  finish(): void {
    const { earliest, latest } = this;
    const fitsIfMoved = latest - Math.floor((earliest - OPEN) / HOUR) * HOUR <= CLOSE;
    if (
      this.time.zone === DEFAULT_TIME_ZONE &&
      this.outside >= ENOUGH_OUTSIDE &&
      latest - earliest >= HOUR &&
      fitsIfMoved
    ) {
      const span = [earliest, latest].map((clock) => isoOf(clock).slice(11, 16)).join(' to ');
      this.tally.warn(
        `its trading runs from ${span} in exchange time, which fits the session only in another time zone; check its offsets, or give --time-zone`,
      );
    }
    const { smallHours, utc, wallClock } = this.lines;
    if (smallHours !== undefined && earliest >= HOUR && latest >= NOON - HOUR && latest < NOON + HOUR)
      this.tally.warn(
        'it has times at night and none from 13:00 on, as if a 12-hour clock had lost its AM and PM',
        smallHours,
      );
    if (utc !== undefined && wallClock !== undefined && this.time.zone !== 'UTC') {
      this.tally.warn(
        'some times are in UTC, and others have no offset and were read in exchange time; give --time-zone to say which clock those are on',
        Math.max(utc, wallClock),
      );
    }
    this.next.finish();
  }

  private note(ts: Micros, line: number): void {
    const clock = ts - this.time.tradingDay(ts).start;
    if (clock < this.earliest) this.earliest = clock;
    if (clock > this.latest) this.latest = clock;
    if (clock < EARLY || clock > LATE) this.outside += 1;
    if (clock >= HOUR && clock <= CLOSE - NOON) this.lines.smallHours = Math.min(this.lines.smallHours ?? line, line);
  }

  private noteOffset({ line, values: { ts } }: ReadRow): void {
    if (typeof ts !== 'string') return;
    if (ts.endsWith('Z') || ts.endsWith('+00:00')) this.lines.utc ??= line;
    else if (this.lines.wallClock === undefined && ts.at(-6) !== '-' && !/[+-]\d\d(:?\d\d)?$/.test(ts))
      this.lines.wallClock = line;
  }
}
