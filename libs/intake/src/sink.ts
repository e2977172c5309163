import type { Spread } from '#base';
import type { BadLine, ExchangeTime, Message, Micros, QuoteColumns, ReadQuotes } from '#market';
import { Tally } from './account.js';
import { badLineOf } from './bad-line.js';
import type { Clock } from './clock.js';
import { isRowType } from './fields/field-names.js';
import { messageParser } from './fields/message-parser.js';
import type { Fault, ReadRow, Row } from './formats/row.js';
import { Halves, halfTypeOf } from './halves.js';
import type { Complain } from './problems.js';

/** Whoever wants a file read. */
export interface Listener {
  message(message: Message, row: ReadRow): void;
  badLine(line: BadLine): void;
  /** Set if plain quotes may come as columns, in place of messages, and at most once between pauses. */
  readonly columns?: { readonly spread: Spread; take(quotes: ReadQuotes): void } | undefined;
  /** A fault that is more than one line's. */
  readonly complain: Complain;
  /** Called between pieces of the file. Reading waits for it. */
  pause(): Promise<void>;
  /** The text of a mapping that would come nearer to reading the file. */
  propose?(mapping: string): void;
}

/** A step that good messages pass through on their way to the listener. It may hold some back until `finish`. */
export interface Stage {
  message(message: Message, row: ReadRow): void;
  finish(): void;
}

/** Where the reader of any format puts its rows. It checks them, counts them and passes them on. */
export class Sink {
  readonly tally = new Tally();
  /** A field as the file's owner knows it. */
  label: (field: string) => string = (field) => field;
  /** A reader may put stages of its own in front of this one. */
  stage: Stage = {
    message: (message, row) => {
      this.listener.message(message, row);
    },
    finish: () => undefined,
  };
  /** It gives what other files need, as a log of acknowledgements does, though it may give no message itself. */
  servesOthers = false;
  /** The last message that a row gave. */
  latest: Message | null = null;
  /** The stages that must hear of quotes which come as columns. `instants` is how many new times those bring. */
  readonly quoteWatchers: { passedBy(quotes: QuoteColumns, instants: number): void }[] = [];
  private readonly faults: Fault[] = [];
  private readonly parse: (row: Row) => Message | null;
  private readonly halves: Halves;

  constructor(
    readonly time: ExchangeTime,
    readonly clock: Clock,
    source: number,
    readonly listener: Listener,
  ) {
    const complain: Complain = (_, field, message) => {
      this.faults.push({ field, message });
    };
    this.parse = messageParser(time, source, complain, clock);
    this.halves = new Halves(time, {
      parse: (row, rename): Message | Fault[] => this.parse(row) ?? this.takeFaults(rename),
      use: (message, halves): void => {
        for (const half of halves) this.use(half.type, half.message);
        const [row] = halves.map((half) => half.row).filter(({ line }) => line === message.line);
        if (row) this.pass(message, row);
      },
      setAside: this.setAside.bind(this),
      warn: this.tally.warn.bind(this.tally),
    });
  }

  /** A record that is one message, or half of one. */
  take(row: ReadRow): void {
    const half = row.faults ? undefined : halfTypeOf(row.values);
    if (half) {
      this.halves.take(half, row);
      return;
    }
    const message = row.faults ? null : this.parse(row);
    if (message === null) {
      this.setAside(isRowType(row.values.type) ? row.values.type : 'unknown', row, row.faults ?? this.takeFaults());
      return;
    }
    this.use(message.type, message);
    this.pass(message, row);
  }

  /** A record that gives several messages, all or none. */
  takeAll(kind: string, rows: readonly ReadRow[]): void {
    const messages = rows.map(this.parse);
    const bad = rows[messages.indexOf(null)];
    if (bad) {
      // Such a record's `seq` is its reader's own, and no number of the source's.
      this.setAside(kind, { ...bad, values: { ...bad.values, seq: undefined } }, this.takeFaults());
      return;
    }
    this.tally.use(kind);
    rows.forEach((row, index) => {
      const message = messages[index];
      if (message) this.pass(message, row);
    });
  }

  takeQuotes(quotes: ReadQuotes, instants: number): void {
    this.tally.quotes(quotes.columns);
    for (const watcher of this.quoteWatchers) watcher.passedBy(quotes.columns, instants);
    this.listener.columns?.take(quotes);
  }

  isWellFormed(row: Row): boolean {
    const message = this.parse(row);
    this.faults.length = 0;
    return message !== null;
  }

  setAside(kind: string, row: ReadRow, faults: readonly Fault[]): void {
    this.tally.fail(kind);
    this.passOver(row.values.seq, row.ts);
    this.listener.badLine(badLineOf(row, faults, this.time, this.clock));
  }

  /** The `seq` of a row that gives no message, and so is not missing. */
  passOver(seq: unknown, ts?: Micros): void {
    const number = Number(seq);
    if (Number.isSafeInteger(number) && number > 0) this.tally.numbers.seq.add(null, number, ts);
  }

  /** The file has been read to its end. */
  finish(): void {
    this.halves.finish();
    this.stage.finish();
  }

  private use(kind: string, { class: root, seq, ts }: Message): void {
    this.tally.use(kind);
    if (seq > 0) this.tally.numbers.seq.add(root, seq, ts);
  }

  private takeFaults(rename: (field: string) => string = String): Fault[] {
    return this.faults.splice(0).map(({ field, message }) => ({ field: field && this.label(rename(field)), message }));
  }

  private pass(message: Message, row: ReadRow): void {
    this.latest = message;
    this.tally.message(message);
    this.stage.message(message, row);
  }
}
