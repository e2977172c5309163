import { memoize, quoted, ValueError } from '#base';
import {
  addDays,
  FIRST_YEAR,
  isCalendarDate,
  LAST_YEAR,
  MICROS_PER_DAY,
  MICROS_PER_MS,
  MICROS_PER_SECOND,
  type Day,
  type Micros,
} from './time.js';

export const DEFAULT_TIME_ZONE = 'America/Chicago';

export interface TradingDay {
  readonly day: Day;
  readonly start: Micros;
  /** The first instant of the next day. */
  readonly end: Micros;
}

/** Which is meant of the two times that the clocks show the same hour. */
export type RepeatedHour = 'first' | 'second';

export class RepeatedHourError extends ValueError {}

const MINUTE = 60 * MICROS_PER_SECOND;
/** Clocks change only on a quarter of an hour, so an offset holds for one. */
const QUARTER_HOUR = 15 * MINUTE;
const ISO = /^(\d{4}-\d\d-\d\d)[T ]([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(?:[.,](\d+))?(Z|[+-]\d\d(?::?\d\d)?)?$/i;

const midnightUtc: (date: string) => Micros = memoize((date) => {
  const [year = 0, month = 0, day = 0] = date.split('-').map(Number);
  if (!isCalendarDate(year, month, day)) throw new ValueError(`${date} is not a date in the calendar`);
  if (year < FIRST_YEAR || year > LAST_YEAR) throw new ValueError(`${date} is outside ${FIRST_YEAR} to ${LAST_YEAR}`);
  return Date.UTC(year, month - 1, day) * MICROS_PER_MS;
});

const parseOffset: (text: string) => Micros = memoize((text) => {
  const digits = text.replace(/\D/g, '');
  const [hours, minutes] = [Number(digits.slice(0, 2)), Number(digits.slice(2, 4))];
  if (hours > 14 || minutes > 59) throw new ValueError(`${text} is not an offset from UTC`);
  return (text.startsWith('-') ? -1 : 1) * (hours * 60 + minutes) * MINUTE;
});

/** Reads and writes times in the exchange's zone, to the microsecond, and knows its trading days. */
export class ExchangeTime {
  readonly zone: string;
  private readonly offsetOfQuarter: (quarter: number) => Micros;
  private readonly offsetsOfLocalQuarter: (quarter: number) => Micros[];
  private readonly boundsOf: (day: Day) => TradingDay;
  private lastDay: TradingDay = { day: '', start: 0, end: 0 };

  constructor(zone: string = DEFAULT_TIME_ZONE) {
    const format = offsetFormat(zone);
    this.zone = format.resolvedOptions().timeZone;
    this.offsetOfQuarter = memoize((quarter) =>
      parseOffset(format.format((quarter * QUARTER_HOUR) / MICROS_PER_MS).split('GMT')[1] ?? ''),
    );
    this.offsetsOfLocalQuarter = memoize((quarter) => {
      const local = quarter * QUARTER_HOUR;
      const nearby = new Set([this.offsetAt(local - MICROS_PER_DAY), this.offsetAt(local + MICROS_PER_DAY)]);
      return [...nearby].filter((offset) => this.offsetAt(local - offset) === offset);
    });
    this.boundsOf = memoize((day) => ({ day, start: this.startOf(day), end: this.startOf(addDays(day, 1)) }));
  }

  /** Reads ISO 8601. Digits past the microsecond are dropped; with no offset it is exchange time. */
  parse(text: string, repeated?: RepeatedHour): Micros {
    const match = ISO.exec(text);
    if (!match) throw new ValueError(`${quoted(text)} is not an ISO 8601 time like 2006-03-01T09:30:00.250`);
    const seconds = Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match[4]);
    const fraction = match[5] === undefined ? 0 : Number(match[5].padEnd(6, '0').slice(0, 6));
    const local = midnightUtc(match[1] ?? '') + seconds * MICROS_PER_SECOND + fraction;
    return local - (match[6] === undefined ? this.onlyOffset(local, text, repeated) : parseOffset(match[6]));
  }

  /** ISO 8601 with six decimals and the exchange's offset. */
  format(ts: Micros): string {
    const offset = this.offsetAt(ts);
    const local = ts + offset;
    const clock = new Date(Math.floor(local / MICROS_PER_MS)).toISOString().slice(0, 19);
    return `${clock}.${String(local % MICROS_PER_SECOND).padStart(6, '0')}${formatOffset(offset)}`;
  }

  /** For a moment on the wall clock, such as when something was signed. */
  formatDate(date: Date): string {
    return this.format(date.getTime() * MICROS_PER_MS);
  }

  today(): Day {
    return this.tradingDay(Date.now() * MICROS_PER_MS).day;
  }

  dayOfDate(date: Date): Day {
    return this.tradingDay(date.getTime() * MICROS_PER_MS).day;
  }

  tradingDay(ts: Micros): TradingDay {
    if (ts < this.lastDay.start || ts >= this.lastDay.end) {
      const local = new Date(Math.floor((ts + this.offsetAt(ts)) / MICROS_PER_MS));
      this.lastDay = this.boundsOf(local.toISOString().slice(0, 10));
    }
    return this.lastDay;
  }

  dayNamed(day: Day): TradingDay {
    return this.boundsOf(day);
  }

  private offsetAt(ts: Micros): Micros {
    return this.offsetOfQuarter(Math.floor(ts / QUARTER_HOUR));
  }

  private onlyOffset(local: Micros, text: string, repeated?: RepeatedHour): Micros {
    const offsets = this.offsetsOfLocalQuarter(Math.floor(local / QUARTER_HOUR));
    if (offsets[0] === undefined) throw new ValueError(`${text} does not exist in ${this.zone}: the clocks skip it`);
    if (offsets[1] === undefined || repeated === 'first') return offsets[0];
    if (repeated === 'second') return offsets[1];
    const choices = offsets.map(formatOffset).join(' or ');
    throw new RepeatedHourError(`${text} happens twice in ${this.zone}, as the clocks go back; add ${choices}`);
  }

  private startOf(day: Day): Micros {
    const midnight = Date.parse(day) * MICROS_PER_MS;
    // Where the clocks skip midnight, the day starts at the instant of the change.
    const offset = this.offsetsOfLocalQuarter(midnight / QUARTER_HOUR)[0] ?? this.offsetAt(midnight - MICROS_PER_DAY);
    return midnight - offset;
  }
}

function offsetFormat(zone: string): Intl.DateTimeFormat {
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone: zone, timeZoneName: 'longOffset' });
  } catch {
    throw new ValueError(`${quoted(zone)} is not a time zone; use a name like ${DEFAULT_TIME_ZONE}`);
  }
}

function formatOffset(offset: Micros): string {
  const minutes = Math.abs(offset) / MINUTE;
  const parts = [Math.trunc(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, '0'));
  return `${offset < 0 ? '-' : '+'}${parts.join(':')}`;
}
