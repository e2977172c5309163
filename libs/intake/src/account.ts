import { compareText, counted, detached, listed, sumOf } from '#base';
import {
  describeDisagreement,
  describeMissing,
  disagrees,
  type ControlTotal,
  findMissingNumbers,
  isRefused,
  type Day,
  type ExchangeTime,
  type LogReading,
  type Message,
  type MessageType,
  type Micros,
  NO_FIRM,
  type Numbering,
  type QuoteColumns,
  type Sequence,
} from '#market';
import { NumbersSeen } from './numbers-seen.js';

export type Format = 'jsonl' | 'csv' | 'xlsx' | 'parquet' | 'fix';

/** What became of the records of one kind. `total` is the sum of the rest. */
export interface KindAccount {
  /** A message's type, or in a FIX log its MsgType and name. */
  readonly kind: string;
  readonly total: number;
  readonly used: number;
  /** Counts by reason. */
  readonly skipped: Readonly<Record<string, number>>;
  readonly bad: number;
}

export interface Warning {
  readonly message: string;
  readonly count: number;
  /** Where it first arose; `null` if it is about the whole file. */
  readonly line: number | null;
}

export interface ColumnAccount {
  readonly header: string;
  /** What it was read as; empty if it was not read. */
  readonly fields: readonly string[];
}

/** Where a watched file lay, as an absolute path. `stamp` changes whenever it or its companions do. */
export interface Arrival {
  readonly path: string;
  readonly stamp: string;
}

/** How a file was read, and what became of each of its lines. It is plain JSON. */
export interface FileAccount {
  /** `null` if reading stopped before that was known. */
  readonly format: Format | null;
  readonly gzip: boolean;
  /** `null` for a workbook. */
  readonly encoding: string | null;
  /** What else was found out or taken as given, such as the delimiter, the sheet and the order of dates. */
  readonly layout: Readonly<Record<string, string>>;
  readonly columns: readonly ColumnAccount[];
  /** The file's records: lines of JSON, rows under the header, or FIX messages. */
  readonly total: number;
  readonly used: number;
  readonly skipped: number;
  readonly bad: number;
  readonly kinds: readonly KindAccount[];
  /** Lines that hold no record, counted by what they are. */
  readonly otherLines: Readonly<Record<string, number>>;
  /** The messages that the used records gave, by type, and how many of them the exchange refused. */
  readonly messages: Readonly<Partial<Record<MessageType, number>>>;
  readonly refused: number;
  /** The earliest and the latest message, in exchange time. */
  readonly firstTs: string | null;
  readonly lastTs: string | null;
  /** The earliest day of a trade that it breaks or corrects, if any. */
  readonly firstBustDay?: Day;
  readonly warnings: readonly Warning[];
  /** Absent if none came with the file. */
  readonly controls?: readonly ControlTotal[];
  /** Only for a stored FIX log. */
  readonly log?: LogReading;
  /** Only for a file that `gavel watch` stored. */
  readonly arrival?: Arrival;
  /** The sequence numbers that it holds. Absent from the account of a file that was stored in format 1. */
  readonly sequences?: readonly Sequence[];
}

interface KindCounts {
  used: number;
  bad: number;
  readonly skipped: Map<string, number>;
}

/** A damaged file can invent kinds without end. */
const MOST_KINDS = 200;
const MOST_HOLES_NAMED = 3;

/** Keeps a file's account while it is read. */
export class Tally {
  format: Format | null = null;
  gzip = false;
  encoding: string | null = null;
  readonly layout: Record<string, string> = {};
  columns: readonly ColumnAccount[] = [];
  numbering: Numbering | undefined;
  /** The latest message's time. */
  last: Micros = -Infinity;
  readonly numbers = { seq: new NumbersSeen('seq'), MsgSeqNum: new NumbersSeen('MsgSeqNum') };
  private readonly kinds = new Map<string, KindCounts>();
  private readonly otherLines = new Map<string, number>();
  private readonly messages = new Map<MessageType, number>();
  private readonly warnings = new Map<string, { count: number; line: number | null }>();
  /** By series. */
  private readonly classes = new Map<string, string>();
  private readonly controls: ControlTotal[] = [];
  private refused = 0;
  private first: Micros = Infinity;
  private firstBustDay: Day | undefined;

  use(kind: string): void {
    this.countsOf(kind).used += 1;
  }

  skip(kind: string, reason: string): void {
    increment(this.countsOf(kind).skipped, reason);
  }

  fail(kind: string): void {
    this.countsOf(kind).bad += 1;
  }

  otherLine(what: string): void {
    increment(this.otherLines, what);
  }

  message(message: Message): void {
    increment(this.messages, message.type);
    if (isRefused(message)) this.refused += 1;
    if ('series' in message && message.series !== null) this.place(message.series, message.class, message.line);
    if (message.ts < this.first) this.first = message.ts;
    if (message.ts > this.last) this.last = message.ts;
    if (message.type === 'recorded_bust' && message.tradeDay <= (this.firstBustDay ?? message.tradeDay))
      this.firstBustDay = message.tradeDay;
  }

  /** Records that each gave a plain quote, in order of time. */
  quotes({ count, firm, ts }: QuoteColumns): void {
    if (count === 0) return;
    this.first = Math.min(this.first, ts[0] as number);
    this.last = Math.max(this.last, ts[count - 1] as number);
    let away = 0;
    for (let at = 0; at < count; at++) if (firm[at] === NO_FIRM) away += 1;
    for (const [type, more] of [
      ['quote', count - away],
      ['away', away],
    ] as const) {
      if (more === 0) continue;
      this.countsOf(type).used += more;
      this.messages.set(type, (this.messages.get(type) ?? 0) + more);
    }
  }

  /** That of its first message. */
  classOf(series: string): string | undefined {
    return this.classes.get(series);
  }

  /** Equal warnings are counted together, so the words must not vary from line to line. */
  warn(message: string, line: number | null = null): void {
    const known = this.warnings.get(message);
    if (!known) {
      this.warnings.set(message, { count: 1, line });
      return;
    }
    known.count += 1;
    if (line !== null) known.line = Math.min(known.line ?? line, line);
  }

  /** One that disagrees is a warning now, and a gap in each month that the file reaches. */
  control(total: ControlTotal): void {
    this.controls.push(total);
    if (disagrees(total)) this.warn(describeDisagreement(total));
  }

  account(time: ExchangeTime): FileAccount {
    const kinds = [...this.kinds]
      .map(([kind, { used, bad, skipped }]): KindAccount => {
        const total = used + bad + sumOf(skipped.values(), Number);
        return { kind, total, used, skipped: Object.fromEntries(skipped), bad };
      })
      .sort((a, b) => b.total - a.total || compareText(a.kind, b.kind));
    const sum = (part: 'total' | 'used' | 'bad'): number => sumOf(kinds, (kind) => kind[part]);
    const shown = (ts: Micros): string | null => (Number.isFinite(ts) ? time.format(ts) : null);
    const sequences = this.sequences(time);
    return {
      format: this.format,
      gzip: this.gzip,
      encoding: this.encoding,
      layout: { ...this.layout },
      columns: this.columns,
      total: sum('total'),
      used: sum('used'),
      skipped: sum('total') - sum('used') - sum('bad'),
      bad: sum('bad'),
      kinds,
      otherLines: Object.fromEntries(this.otherLines),
      messages: Object.fromEntries([...this.messages].sort(([a], [b]) => compareText(a, b))),
      refused: this.refused,
      firstTs: shown(this.first),
      lastTs: shown(this.last),
      ...(this.firstBustDay && { firstBustDay: this.firstBustDay }),
      warnings: [...[...this.warnings].map(([message, where]) => ({ message, ...where })), ...holesIn(sequences, time)],
      ...(this.controls.length > 0 && { controls: [...this.controls] }),
      sequences,
    };
  }

  private sequences(time: ExchangeTime): Sequence[] {
    if (this.numbering === 'sparse') return [];
    const all = Object.values(this.numbers).flatMap((seen) => seen.sequences(time));
    return this.numbering === 'consecutive' ? all.map((one) => ({ ...one, declared: true })) : all;
  }

  private place(series: string, root: string, line: number): void {
    const known = this.classes.get(series);
    if (known === undefined) this.classes.set(series, root);
    else if (known !== root)
      this.warn('a series comes under two classes, which do not share a book; give its class on every line', line);
  }

  private countsOf(kind: string): KindCounts {
    let counts = this.kinds.get(kind);
    if (counts) return counts;
    if (this.kinds.size >= MOST_KINDS && kind !== 'other') return this.countsOf('other');
    this.kinds.set(detached(kind), (counts = { used: 0, bad: 0, skipped: new Map() }));
    return counts;
  }
}

/** A FIX session must number every message, so any hole in one is worth a word. */
function holesIn(found: readonly Sequence[], time: ExchangeTime): Warning[] {
  const sequences = found.map((one) => (one.field === 'MsgSeqNum' ? { ...one, declared: true as const } : one));
  const missing = findMissingNumbers([{ id: 0, name: '', sequences }], time);
  if (missing.length === 0) return [];
  const which = listed(
    missing.map((one) => `${describeMissing(one)} on ${one.day}`),
    MOST_HOLES_NAMED,
  );
  const total = counted(
    sumOf(missing, ({ count }) => count),
    'sequence number',
  );
  return [{ message: `it lacks ${total}, which another file may hold: ${which}`, count: 1, line: null }];
}

function increment<K>(counts: Map<K, number>, key: K): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}
