import type { BadLine, ExchangeTime, Message } from '#market';
import { Tally } from './account.js';
import { badLineOf } from './bad-line.js';
import type { Clock } from './clock.js';
import { isMessageType } from './fields/field-names.js';
import { messageParser } from './fields/message-parser.js';
import type { Fault, ReadRow, Row } from './formats/row.js';
import type { Complain } from './problems.js';

/** Whoever wants a file read. */
export interface Listener {
  message(message: Message, row: ReadRow): void;
  badLine(line: BadLine): void;
  /** A fault that is more than one line's. */
  readonly complain: Complain;
  /** Called between pieces of the file. Reading waits for it. */
  pause(): Promise<void>;
  /** The text of a mapping that would come nearer to reading the file. */
  propose?(mapping: string): void;
}

/** Where the reader of any format puts its rows. It checks them, counts them and passes them on. */
export class Sink {
  readonly tally = new Tally();
  /** A field as the file's owner knows it. */
  label: (field: string) => string = (field) => field;
  private readonly faults: Fault[] = [];
  private readonly parse: (row: Row) => Message | null;

  constructor(
    readonly time: ExchangeTime,
    private readonly clock: Clock,
    source: number,
    readonly listener: Listener,
  ) {
    this.parse = messageParser(clock, source, (_, field, message) => {
      this.faults.push({ field: field === null ? null : this.label(field), message });
    });
  }

  /** A record that is one message. */
  take(row: ReadRow): void {
    const message = row.faults ? null : this.parse(row);
    if (message === null) {
      this.setAside(
        isMessageType(row.values.type) ? row.values.type : 'unknown',
        row,
        row.faults ?? this.faults.splice(0),
      );
      return;
    }
    this.tally.use(message.type);
    this.pass(message, row);
  }

  /** A record that gives several messages, all or none. */
  takeAll(kind: string, rows: readonly ReadRow[]): void {
    const messages = rows.map(this.parse);
    const bad = rows[messages.indexOf(null)];
    if (bad) {
      this.setAside(kind, bad, this.faults.splice(0));
      return;
    }
    this.tally.use(kind);
    rows.forEach((row, index) => {
      const message = messages[index];
      if (message) this.pass(message, row);
    });
  }

  isWellFormed(row: Row): boolean {
    const message = this.parse(row);
    this.faults.length = 0;
    return message !== null;
  }

  setAside(kind: string, row: ReadRow, faults: readonly Fault[]): void {
    this.tally.fail(kind);
    this.listener.badLine(badLineOf(row, faults, this.time, this.clock));
  }

  private pass(message: Message, row: ReadRow): void {
    this.tally.message(message);
    this.listener.message(message, row);
  }
}
