import type { ThreadWork } from '#base';
import { MAX_PRICE_DOLLARS, MAX_QTY, MICROS_PER_SECOND, NO_FIRM, quoteColumns, type QuoteColumns } from '#market';

interface WrittenTime {
  readonly text: string;
  readonly wallClock: number;
}

/** What a quick look found in some whole lines of JSON. */
export interface Scan {
  /** Where each line starts, and where the last one ends. */
  readonly starts: Int32Array;
  /** The lines that are quotes or away prices, plainly written. `place` is the line's index, `ts` is by the wall clock, and an absent `seq` is -1. */
  readonly quotes: QuoteColumns;
  /** For each line: 1 if the times rise to its own, and then rise again. */
  readonly isInRise: Uint8Array;
  /** Of all its lines, which have the same offset. */
  readonly earliest: WrittenTime;
  readonly latest: WrittenTime;
  /** How many lines have a `seq`. */
  readonly numbered: number;
}

const [LINE_END, RETURN, SPACE, QUOTE, COMMA, DOT, COLON, BACKSLASH] = [10, 13, 32, 34, 44, 46, 58, 92];
const [ZERO, NINE, LETTER_N, LETTER_T] = [48, 57, 110, 84];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];

const WORDS = ['ts', 'seq', 'type', 'series', 'firm', 'bid', 'bidSize', 'ask', 'askSize', 'quote', 'away'];
const [TS, SEQ, TYPE, SERIES, FIRM, BID, BID_SIZE, ASK, ASK_SIZE, A_QUOTE, AN_AWAY] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
];
/** Of a field that is absent or null, and of one that is anything else but plain. */
const [ABSENT, ODD] = [-1, -2];
/** A longer price may hold a float's error, which the reader remarks on. */
const LONGEST_PRICE = 6;
const LONGEST_NUMBER = 15;
const [SHORTEST_QUOTE, LONGEST_QUOTE] = [48, 1024];

/**
 * Gives `null` unless every line is a JSON object in ASCII with a plain time, and any `seq` rises.
 * It only ever spares work: what it does not know for a plain quote is left for the reader.
 */
export const SCAN_QUOTES: ThreadWork<string, Scan | null> = {
  module: import.meta.url,
  name: 'SCAN_QUOTES',
  run(text) {
    const bytes = Buffer.from(text);
    return bytes.length === text.length ? new Scanner(bytes).scan() : null;
  },
};

/** Numbers texts in the order in which they are first seen, and makes a string of each only then. */
class Names {
  readonly texts: string[] = [];
  private readonly byHash = new Map<number, number>();

  /** `ODD` in the rare case that another has its hash. */
  numberOf(bytes: Buffer, from: number, to: number, mayAdd: boolean): number {
    let hash = 0;
    for (let at = from; at < to; at++) hash = (Math.imul(hash, 31) + (bytes[at] as number)) & 0x3fffffff;
    const number = this.byHash.get(hash);
    if (number === undefined) {
      if (!mayAdd) return ODD;
      this.byHash.set(hash, this.texts.length);
      return this.texts.push(bytes.toString('latin1', from, to)) - 1;
    }
    const text = this.texts[number] as string;
    if (text.length !== to - from) return ODD;
    for (let at = from; at < to; at++) if (bytes[at] !== text.charCodeAt(at - from)) return ODD;
    return number;
  }
}

const words = new Names();
for (const word of WORDS) words.numberOf(Buffer.from(word), 0, word.length, true);

/** A time, and where it is written. */
type Extreme = Record<'wallClock' | 'from' | 'to', number>;

function inRises(times: readonly number[]): Uint8Array {
  const found = new Uint8Array(times.length);
  for (let from = 0, to = 0; from < times.length; from = to) {
    const ts = times[from] as number;
    while (to < times.length && times[to] === ts) to++;
    if (from === 0 || to === times.length || (times[from - 1] as number) > ts || (times[to] as number) < ts) continue;
    for (let at = from; at < to; at++) found[at] = 1;
  }
  return found;
}

class Scanner {
  private at = 0;
  /** Of the last string: where its text lies, and whether it has no escape. */
  private from = 0;
  private to = 0;
  private isBare = true;
  private readonly names = new Names();
  /** The line's fields, by their places in `WORDS`. */
  private readonly values = new Float64Array(A_QUOTE);
  private isPlain = true;
  private timeFrom = 0;
  private timeTo = 0;
  /** The first line's offset, as it is written. */
  private offset: Buffer | undefined;
  private date = 0;
  private midnight = NaN;

  constructor(private readonly bytes: Buffer) {}

  scan(): Scan | null {
    const { bytes, values } = this;
    const quotes = quoteColumns(Math.ceil(bytes.length / SHORTEST_QUOTE));
    const [starts, times]: [number[], number[]] = [[], []];
    const [earliest, latest] = [Infinity, 0].map((wallClock) => ({ wallClock, from: 0, to: 0 })) as [Extreme, Extreme];
    let [lastSeq, numbered] = [ABSENT, 0];
    while (this.at < bytes.length) {
      const place = starts.push(this.at) - 1;
      if (!this.line()) return null;
      const ts = values[TS] as number;
      const seq = values[SEQ] as number;
      if (ts < 0 || seq === ODD || (seq !== ABSENT && seq <= lastSeq)) return null;
      if (ts < earliest.wallClock) this.note(earliest, ts);
      if (ts > latest.wallClock) this.note(latest, ts);
      if (this.isPlain && this.at - (starts[place] as number) <= LONGEST_QUOTE) this.keep(quotes, place);
      times.push(ts);
      if (seq !== ABSENT) numbered += 1;
      lastSeq = Math.max(lastSeq, seq);
    }
    starts.push(this.at);
    const written = ({ wallClock, from, to }: Extreme): WrittenTime => ({
      wallClock,
      text: bytes.toString('latin1', from, to),
    });
    return {
      starts: Int32Array.from(starts),
      quotes: quoteColumns(quotes.count, { ...quotes, names: this.names.texts }),
      isInRise: inRises(times),
      earliest: written(earliest),
      latest: written(latest),
      numbered,
    };
  }

  private note(extreme: Extreme, ts: number): void {
    extreme.wallClock = ts;
    extreme.from = this.timeFrom;
    extreme.to = this.timeTo;
  }

  private keep(quotes: QuoteColumns, place: number): void {
    const { values } = this;
    const firm = values[FIRM] as number;
    const isNamed = values[TYPE] === A_QUOTE ? firm >= 0 : values[TYPE] === AN_AWAY && firm === ABSENT;
    if (!isNamed || (values[SERIES] as number) < 0 || !this.isSide(BID) || !this.isSide(ASK)) return;
    const at = quotes.count++;
    quotes.place[at] = place;
    quotes.ts[at] = values[TS] as number;
    quotes.seq[at] = values[SEQ] as number;
    quotes.series[at] = values[SERIES] as number;
    quotes.firm[at] = firm === ABSENT ? NO_FIRM : firm;
    quotes.bid[at] = Math.max(values[BID] as number, 0);
    quotes.bidSize[at] = Math.max(values[BID_SIZE] as number, 0);
    quotes.ask[at] = Math.max(values[ASK] as number, 0);
    quotes.askSize[at] = Math.max(values[ASK_SIZE] as number, 0);
  }

  /** It has both a price and a size, or neither. */
  private isSide(field: number): boolean {
    const [price, size] = [this.values[field] as number, this.values[field + 1] as number];
    if (price > 0) return size > 0 && size <= MAX_QTY && price <= 100 * MAX_PRICE_DOLLARS;
    return price !== ODD && (size === 0 || size === ABSENT);
  }

  /** Gives false if it is no object on a line of its own. */
  private line(): boolean {
    this.values.fill(ABSENT);
    this.isPlain = true;
    if (!this.skips(OPEN_OBJECT)) return false;
    let seen = 0;
    do {
      if (!this.string()) return false;
      const field = words.numberOf(this.bytes, this.from, this.to, false);
      if (!this.skips(COLON)) return false;
      const isKnown = field >= 0 && field < A_QUOTE;
      if (isKnown && seen & (1 << field)) return false;
      if (isKnown) seen |= 1 << field;
      if (!(isKnown ? this.field(field) : this.otherValue())) return false;
    } while (this.skips(COMMA));
    if (!this.skips(CLOSE_OBJECT)) return false;
    this.skips(RETURN);
    return this.skips(LINE_END);
  }

  private field(field: number): boolean {
    const { bytes, values } = this;
    while (bytes[this.at] === SPACE) this.at += 1;
    if (bytes[this.at] === LETTER_N && bytes.toString('latin1', this.at, this.at + 4) === 'null') {
      this.at += 4;
      // The reader looks for a twin of any row that names a `seq`.
      if (field === SEQ) this.isPlain = false;
      return true;
    }
    if (bytes[this.at] !== QUOTE) {
      const from = this.at;
      while (isDigit(bytes[this.at]) || bytes[this.at] === DOT) this.at += 1;
      if (this.at > from && (field === SEQ || field >= BID)) {
        values[field] = this.number(field, from, this.at);
        return true;
      }
      values[field] = ODD;
      return this.otherValue();
    }
    if (!this.string()) return false;
    const { from, to } = this;
    if (!this.isBare) values[field] = ODD;
    else if (field === TS) values[field] = this.time();
    else if (field === TYPE) values[field] = words.numberOf(bytes, from, to, false);
    else if (field === SERIES || field === FIRM) values[field] = this.names.numberOf(bytes, from, to, true);
    else values[field] = field === BID || field === ASK ? this.number(field, from, to) : ODD;
    return true;
  }

  /** A price in cents, or else a whole number, if it is written as JSON would have it. */
  private number(field: number, from: number, to: number): number {
    const { bytes } = this;
    const isPrice = field === BID || field === ASK;
    let [value, at] = [0, from];
    for (; at < to && isDigit(bytes[at]); at++) value = value * 10 + ((bytes[at] as number) - ZERO);
    if (at === from || (at > from + 1 && bytes[from] === ZERO)) return ODD;
    if (to - from > (isPrice ? LONGEST_PRICE : LONGEST_NUMBER)) return ODD;
    if (at === to) return isPrice ? value * 100 : value;
    const decimals = to - at - 1;
    if (!isPrice || bytes[at] !== DOT || decimals < 1 || decimals > 2) return ODD;
    const cents = this.digits(at + 1, decimals) * (decimals === 1 ? 10 : 1);
    return Number.isNaN(cents) ? ODD : value * 100 + cents;
  }

  /** The last string, as microseconds by its own wall clock. */
  private time(): number {
    const { bytes, from, to } = this;
    this.timeFrom = from;
    this.timeTo = to;
    const isLaidOut =
      bytes[from + 4] === 45 &&
      bytes[from + 7] === 45 &&
      bytes[from + 10] === LETTER_T &&
      bytes[from + 13] === COLON &&
      bytes[from + 16] === COLON;
    if (to - from < 19 || !isLaidOut) return ODD;
    const date = this.digits(from, 4) * 10_000 + this.digits(from + 5, 2) * 100 + this.digits(from + 8, 2);
    if (date !== this.date) [this.date, this.midnight] = [date, midnightOf(bytes.toString('latin1', from, from + 10))];
    const [hour, minute, second] = [this.digits(from + 11, 2), this.digits(from + 14, 2), this.digits(from + 17, 2)];
    let [micros, at] = [this.midnight + (hour * 3600 + minute * 60 + second) * MICROS_PER_SECOND, from + 19];
    if (bytes[at] === DOT && isDigit(bytes[at + 1])) {
      let fraction = 0;
      for (let count = 0; isDigit(bytes[++at]); count++)
        fraction += ((bytes[at] as number) - ZERO) * (DECIMAL_MICROS[count] ?? 0);
      micros += fraction;
    }
    const offset = (this.offset ??= bytes.subarray(at, to));
    if (to - at !== offset.length || !(hour < 24 && minute < 60 && second < 60 && micros > 0)) return ODD;
    for (let index = 0; index < offset.length; index++) if (bytes[at + index] !== offset[index]) return ODD;
    return micros;
  }

  private digits(from: number, count: number): number {
    let value = 0;
    for (let at = from; at < from + count; at++)
      value = isDigit(this.bytes[at]) ? value * 10 + ((this.bytes[at] as number) - ZERO) : NaN;
    return value;
  }

  /** Passes over a value that no plain quote has. The reader will say if it is not JSON. */
  private otherValue(): boolean {
    const { bytes } = this;
    this.isPlain = false;
    for (let depth = 0; ;) {
      const byte = bytes[this.at] ?? LINE_END;
      if (byte === LINE_END) return false;
      if (depth === 0 && (byte === COMMA || byte === CLOSE_OBJECT)) return true;
      if (byte === OPEN_LIST || byte === OPEN_OBJECT) depth += 1;
      else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth -= 1;
      if (byte !== QUOTE) this.at += 1;
      else if (!this.string()) return false;
    }
  }

  private string(): boolean {
    if (!this.skips(QUOTE)) return false;
    const { bytes } = this;
    let at = (this.from = this.at);
    this.isBare = true;
    for (let byte = bytes[at] ?? 0; byte !== QUOTE; byte = bytes[++at] ?? 0) {
      if (byte < SPACE) return false;
      if (byte !== BACKSLASH) continue;
      this.isBare = false;
      if ((bytes[++at] ?? 0) < SPACE) return false;
    }
    this.to = at;
    this.at = at + 1;
    return true;
  }

  /** Passes over spaces, and then over that byte if it comes next. */
  private skips(byte: number): boolean {
    const { bytes } = this;
    while (bytes[this.at] === SPACE) this.at += 1;
    if (bytes[this.at] !== byte) return false;
    this.at += 1;
    return true;
  }
}

const DECIMAL_MICROS = [100_000, 10_000, 1000, 100, 10, 1];

function isDigit(byte: number | undefined): boolean {
  return byte !== undefined && byte >= ZERO && byte <= NINE;
}

/** `NaN` for a date that the calendar lacks. */
function midnightOf(date: string): number {
  const ms = Date.parse(date);
  return ms > 0 && new Date(ms).toISOString().startsWith(date) ? ms * 1000 : NaN;
}
