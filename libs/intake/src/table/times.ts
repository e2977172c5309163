import { Decimal } from 'decimal.js';
import { memoize, quoted, ValueError } from '#base';
import { MICROS_PER_DAY, MICROS_PER_MS, MICROS_PER_SECOND, type Day } from '#market';
import type { Cell } from '../formats/row.js';
import type { Mapping } from '../options/mapping.js';
import { plainDate, type DateOrder } from './dates.js';

type TimeUnit = NonNullable<Mapping['timeUnit']>;

const ISO = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?$/;
const DATE_THEN_TIME = /^(.{6,24}?)(?:T|,?\s+|[-_:](?=\d\d:\d\d:))(\d\d?:\d\d.*)$/i;
const PACKED = /^(20\d{6})[T\s_-]?(\d{6})(?:[.,](\d+)|(\d{3}))?(Z|[+-]\d{4})?$/;
const TIME_OF_DAY = /^(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+)|:(\d{3}))?)?\s*(?:([ap])\.?m\.?)?\s*(.*)$/i;
const OFFSET = /^(?:Z|UTC|GMT)?([+-]\d\d(?::?\d\d)?)?$/i;
const MIDNIGHT = /[T\s]+(0?0:00(:00(\.0+)?)?|12:00(:00(\.0+)?)?\s*AM)$/i;
/** The dates that programs put on a time that has none. */
const NO_DAY = /^(1899-12-3[01]|1900-01-01|1970-01-01)[T ]/;
const NUMBER = /^\d{1,20}([.,]\d{1,20})?$/;

const LONGEST = 80;
const Exact = Decimal.clone({ precision: 60 });
const MICROS_IN = { s: MICROS_PER_SECOND, ms: MICROS_PER_MS, us: 1, ns: 0.001, days: MICROS_PER_DAY };
/** Within one century, a count's size shows its unit. */
const [CENTURY_START, CENTURY_END] = [Date.UTC(2000, 0) * MICROS_PER_MS, Date.UTC(2100, 0) * MICROS_PER_MS];
/** Spreadsheets count days from the end of 1899. */
export const SERIAL_OF_1970 = 25_569;

/** Rewrites dates and times, as people and spreadsheets write them, in ISO 8601. */
export class Times {
  /** The unit of the epoch times that were met, if any were. */
  epochUnit: TimeUnit | null = null;
  private readonly known: (text: string) => Day;

  constructor(
    order: DateOrder,
    private readonly unit: TimeUnit | undefined,
  ) {
    this.known = memoize((text) => plainDate(text, order) ?? '');
  }

  stamp(cell: Cell): string {
    const text = String(cell);
    if (ISO.test(text)) return text;
    if (text.length > LONGEST) throw new ValueError(`${quoted(text)} is not a date and time`);
    // Days with fewer decimals were rounded when they were saved as text, and have lost their milliseconds.
    const isDays = (typeof cell === 'number' ? /^\d{5}\.\d+$/ : /^\d{5}[.,]\d{8,20}$/).test(text);
    if (isDays) return this.fromCount(text, this.unit ?? 'days');
    const packed = this.unit === undefined ? PACKED.exec(text) : null;
    if (packed) {
      const [, date = '', time = '', fraction, ms, offset = ''] = packed;
      return `${this.date(date)}T${time.replace(/(..)(..)/, '$1:$2:')}.${fraction ?? ms ?? 0}${offset}`;
    }
    if (NUMBER.test(text)) return this.fromCount(text);
    const [, date = text, time] = DATE_THEN_TIME.exec(text) ?? [];
    const day = this.known(date);
    if (day !== '' && time !== undefined) return `${day}T${this.timeOfDay(time)}`;
    if (day !== '') throw new ValueError(`${quoted(text)} has no time of day`);
    if (/^\d[.,]\d+e\+\d+$/i.test(text))
      throw new ValueError(`${quoted(text)} has lost digits, as a spreadsheet shortens long numbers`);
    if (/^\d\d?:\d\d/.test(text))
      throw new ValueError(`${quoted(text)} has no date; add a date column, or a date among a mapping's constants`);
    throw new ValueError(`${quoted(text)} is not a date and time like 2006-03-01 09:30:00.250`);
  }

  date(text: string): Day {
    if (this.unit === 'days' && /^\d{5}$/.test(text)) return this.fromCount(text).slice(0, 10);
    const day = text.length > LONGEST ? '' : this.known(text.replace(MIDNIGHT, ''));
    if (day === '') throw new ValueError(`${quoted(text)} is not a date like 2006-03-01${daysHint(text)}`);
    return day;
  }

  /** A date, or the six digits that a symbol has. `200604` is far more often April 2006 than a day in 2020. */
  expiry(text: string): Day {
    if (/^20\d\d(0[1-9]|1[0-2])$/.test(text))
      throw new ValueError(`${quoted(text)} could be a month or a day; write the whole date`);
    return this.date(/^\d{6}$/.test(text) ? `20${text}` : text);
  }

  /** For the column beside a date, which holds a time of day or, as often, the whole stamp once more. */
  time(cell: Cell): string {
    const text = String(cell).replace(NO_DAY, '');
    const isCount = NUMBER.test(text) && (this.unit !== undefined || !/^\d{10}/.test(text));
    if (isCount) return this.sinceMidnight(text);
    return /^\d\d?:/.test(text) ? this.timeOfDay(text) : this.stamp(cell);
  }

  private timeOfDay(text: string): string {
    const [, hour, minute = '', second, fraction, ms, half, zone = ''] = TIME_OF_DAY.exec(text) ?? [];
    const offset = OFFSET.exec(zone);
    if (/^[a-z]{2,4}$/i.test(zone) && !offset) {
      throw new ValueError(
        `${quoted(text)} names its zone by letters, which are often used loosely; write an offset like -06:00`,
      );
    }
    const hours = half === undefined ? Number(hour) : (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0);
    if (!offset || !(Number(hour) <= (half ? 12 : 23)) || Number(minute) > 59 || Number(second) > 59) {
      throw new ValueError(`${quoted(text)} is not a time of day like 09:30:00.250`);
    }
    if (second === undefined)
      throw new ValueError(`${quoted(text)} has no seconds; a spreadsheet saves only as much as it shows`);
    const suffix = zone === '' ? '' : (offset[1] ?? 'Z');
    return `${String(hours).padStart(2, '0')}:${minute}:${second}.${fraction ?? ms ?? 0}${suffix}`;
  }

  private fromCount(text: string, known: TimeUnit | null = this.unit ?? this.epochUnit): string {
    const micros = (unit: TimeUnit): number =>
      microsIn(text, unit) - (unit === 'days' ? SERIAL_OF_1970 * MICROS_PER_DAY : 0);
    const units: TimeUnit[] = known ? [known] : ['s', 'ms', 'us', 'ns'];
    const unit = units.find((one) => micros(one) >= CENTURY_START && micros(one) < CENTURY_END);
    if (unit === undefined) {
      throw new ValueError(
        `${quoted(text)} is not a time from 2000 to 2099, counted in ${units.join(', ')}${daysHint(text)}`,
      );
    }
    // A spreadsheet's days are on the wall clock, and an epoch time is an instant.
    if (unit === 'days') return isoOf(micros(unit));
    this.epochUnit = unit;
    return `${isoOf(micros(unit))}Z`;
  }

  private sinceMidnight(text: string): string {
    if (this.unit === undefined) {
      throw new ValueError(
        `${quoted(text)} is not a time of day like 09:30:00.250; if it counts from midnight, give its timeUnit in a mapping`,
      );
    }
    const micros = microsIn(text, this.unit);
    if (micros >= MICROS_PER_DAY) throw new ValueError(`${quoted(text)} ${this.unit} is more than a day`);
    return isoOf(micros).slice(11);
  }
}

function daysHint(text: string): string {
  return /^\d{5}\b/.test(text) ? "; if it counts a spreadsheet's days, give timeUnit: days in a mapping" : '';
}

/** A fraction of a day is good only to the millisecond. Finer digits than a microsecond's are dropped. */
function microsIn(text: string, unit: TimeUnit): number {
  const micros = new Exact(text.replace(',', '.')).times(MICROS_IN[unit]);
  return (unit === 'days' ? micros.toNearest(MICROS_PER_MS) : micros.floor()).toNumber();
}

export function isoOf(micros: number): string {
  const clock = new Date(Math.floor(micros / MICROS_PER_MS)).toISOString().slice(0, 19);
  return `${clock}.${String(micros % MICROS_PER_SECOND).padStart(6, '0')}`;
}
