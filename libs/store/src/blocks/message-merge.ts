import TinyQueue from 'tinyqueue';
import type { EntityManager } from 'typeorm';
import { compareMessages, quoteAt, type Envelope, type Message, type QuoteColumns } from '#market';
import { copyOut } from '../postgres/copy.js';
import { Cells } from '../rows/copy-text.js';
import { decodeMessage, MESSAGE_CONTENT_COLUMNS, shared } from '../rows/message-rows.js';
import { DamagedBlock, ROWS_OF_BLOCK } from './block-rows.js';
import { BLOCK_FORMAT } from './block-writer.js';
import { unpackQuotes } from './quote-format.js';

/*
 * Postgres sorts the messages that are rows, and puts each block's packed quotes where the first of them belongs. They
 * are merged in here, so only the blocks that overlap are open at once.
 */

type Compare = (a: Envelope, b: Envelope) => number;

const ORDERS = {
  merge: { by: 'ts_micros, seq, import_id, line', compare: compareMessages },
  /** Of one import. */
  file: { by: 'line', compare: (a: Envelope, b: Envelope): number => a.line - b.line },
};

export interface MessageQuery {
  /** A query for rows of `message_blocks`, each with a `part`. Each part is sorted by itself, the lowest first. */
  readonly blocks: string;
  /** A query for other rows like those of `messages`, each with a `part`. */
  readonly others?: string;
  /** A condition on `trading_day` that the blocks meet, which spares the planner the other months. */
  readonly days?: string;
  /** A condition on the blocks' rows. It leaves out no packed quote. */
  readonly rows?: string;
  /** A condition on the block `b`: its packed quotes are wanted. */
  readonly quotes?: string;
  readonly order: keyof typeof ORDERS;
}

/** Messages in order. Beside each that was a row stands the text that `decodeMessage` read. */
export interface MessageBatch {
  readonly messages: Message[];
  readonly rows: (string | null)[];
}

const MESSAGES_IN_BATCH = 2048;
const BEFORE_DETAIL = MESSAGE_CONTENT_COLUMNS.slice(0, -1);

/** What Postgres sends for a query. Each line starts with its part, and `MessageMerge` reads them. */
export function sortedLines(manager: EntityManager, query: MessageQuery): AsyncGenerator<string[]> {
  const { blocks, others, days = 'true', rows = 'true', quotes = 'true', order } = query;
  const row = `position, import_id, line, ${BEFORE_DETAIL.join(', ')}, detail::text`;
  const blanks = BEFORE_DETAIL.slice(4).map(() => 'NULL');
  return copyOut(
    manager,
    `WITH b AS (${blocks}) SELECT * FROM (
       SELECT part, m.* FROM b CROSS JOIN LATERAL (SELECT ${row} FROM ${ROWS_OF_BLOCK} AND ${days} AND ${rows} OFFSET 0) m
       UNION ALL SELECT part, -first_position, import_id, first_line, first_micros, -1, NULL, class, ${blanks.join(', ')}, packed
       FROM b CROSS JOIN LATERAL (
         SELECT first_micros, format || ' ' || encode(quotes, 'hex') AS packed FROM packed_messages
         WHERE (import_id, first_position, trading_day) = (b.import_id, b.first_position, b.trading_day) AND ${days} OFFSET 0
       ) p WHERE first_micros IS NOT NULL AND ${quotes}
       ${others === undefined ? '' : `UNION ALL SELECT part, ${row} FROM (${others}) others`}
     ) found ORDER BY part, ${ORDERS[order].by}, position`,
  );
}

/** For a query of one part. */
export function readMessages(manager: EntityManager, query: MessageQuery): AsyncGenerator<MessageBatch> {
  return merged(sortedLines(manager, query), query.order);
}

export async function* merged(
  sorted: AsyncIterable<readonly string[]> | Iterable<readonly string[]>,
  order: MessageQuery['order'],
): AsyncGenerator<MessageBatch> {
  const merge = new MessageMerge(ORDERS[order].compare);
  for await (const lines of sorted) {
    for (const line of lines) {
      const cells = new Cells(line);
      cells.skip();
      const position = cells.integer() ?? 0;
      const row = line.slice(cells.at);
      const message = position < 0 ? null : decodeMessage(row);
      const head = message ?? headOf(cells);
      while (merge.fillUpTo(head, position)) yield merge.take();
      if (message) merge.add(message, row);
      else merge.open(head, -position, row.slice(row.lastIndexOf('\t') + 1));
    }
  }
  while (merge.fillUpTo(null, 0)) yield merge.take();
  yield merge.take();
}

/** Of a block's packed quotes: what comes before all of them. */
function headOf(cells: Cells): Envelope {
  const [source, line, ts, seq] = [cells.integer(), cells.integer(), cells.integer(), cells.integer()];
  cells.skip();
  return { ts, seq, source, line, class: shared(cells.text() ?? '') } as Envelope;
}

class MessageMerge {
  private batch: MessageBatch = { messages: [], rows: [] };
  private readonly blocks: TinyQueue<QuoteCursor>;

  constructor(private readonly compare: Compare) {
    this.blocks = new TinyQueue<QuoteCursor>([], (a, b) => compare(a.next, b.next) || a.position - b.position);
  }

  add(message: Message, row: string | null): void {
    this.batch.messages.push(message);
    this.batch.rows.push(row);
  }

  open(head: Envelope, firstPosition: number, packed: string): void {
    const [format, hex = ''] = packed.split(' ');
    const quotes = Number(format) === BLOCK_FORMAT ? unpackQuotes(Buffer.from(hex, 'hex')) : null;
    const cursor = quotes?.count ? new QuoteCursor(quotes, head, firstPosition, this.compare) : null;
    if (!cursor || this.compare(cursor.next, head) < 0) throw new DamagedBlock('messages', head.source, firstPosition);
    this.blocks.push(cursor);
  }

  /** Adds the quotes that come before a message, or all that are left. Gives true if it stopped because the batch was full. */
  fillUpTo(limit: Envelope | null, position: number): boolean {
    const { blocks, compare } = this;
    while (this.batch.messages.length < MESSAGES_IN_BATCH) {
      const first = blocks.peek();
      if (!first || (limit && (compare(first.next, limit) || first.position - position) > 0)) return false;
      this.add(first.next, null);
      const goesOn = first.advance();
      if (goesOn && blocks.length === 1) continue;
      blocks.pop();
      if (goesOn) blocks.push(first);
    }
    return true;
  }

  take(): MessageBatch {
    const { batch } = this;
    this.batch = { messages: [], rows: [] };
    return batch;
  }
}

/** Goes through one block's quotes in order, and makes a message of each only when its turn comes. */
class QuoteCursor {
  next!: Message;
  position = 0;
  private taken = 0;
  /** `null` if they stand in order, as they mostly do. */
  private readonly order: number[] | null = null;

  constructor(
    private readonly quotes: QuoteColumns,
    private readonly head: Envelope,
    private readonly firstPosition: number,
    compare: Compare,
  ) {
    quotes.names.forEach((name, at) => (quotes.names[at] = shared(name)));
    if (!isInOrder(quotes)) {
      const all = Array.from({ length: quotes.count }, (_, at) => quoteAt(quotes, at, head.source, head.class));
      this.order = [...all.keys()].sort((a, b) => compare(all[a] as Message, all[b] as Message));
    }
    this.advance();
  }

  advance(): boolean {
    const { quotes, head, order } = this;
    if (this.taken === quotes.count) return false;
    const at = order ? (order[this.taken++] as number) : this.taken++;
    this.next = quoteAt(quotes, at, head.source, head.class);
    this.position = this.firstPosition + (quotes.place[at] as number);
    return true;
  }
}

/** By time and by line alike. */
function isInOrder({ count, ts, seq, line }: QuoteColumns): boolean {
  for (let at = 1; at < count; at++) {
    const step = (ts[at] as number) - (ts[at - 1] as number) || (seq[at] as number) - (seq[at - 1] as number);
    if (step < 0 || (line[at] as number) < (line[at - 1] as number)) return false;
  }
  return true;
}
