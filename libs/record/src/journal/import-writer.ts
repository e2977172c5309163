import type { EntityManager } from 'typeorm';
import { groupBy, monthOf, sumOf, type Day, type ExchangeTime, type Message } from '#market';
import { Import } from '../entities/index.js';
import { CHAIN_START, chainBlock } from '../hash.js';
import { copyIn, WriteBehind } from '../postgres/copy.js';
import type { Partitions } from '../postgres/partitions.js';
import { encodeMessage, MESSAGE_CONTENT_COLUMNS } from '../rows/message-rows.js';

const ROWS_HELD = 25_000;
const ROWS_IN_BLOCK = 2048;

const MESSAGE_COLUMNS = ['import_id', 'trading_day', 'position', 'line', ...MESSAGE_CONTENT_COLUMNS];
const BLOCKS = {
  table: 'message_blocks',
  columns: ['import_id', 'first_position', 'row_count', 'class', 'trading_day', 'hash'],
};

interface Block {
  readonly day: Day;
  readonly count: number;
  readonly rows: Buffer;
  /** Its row in `message_blocks`. */
  readonly entry: string;
}

export type FileDescription = Omit<Import, 'id' | 'digest' | 'messages' | 'timeZone' | 'importedAt'>;

/**
 * Stores one file's messages in blocks, each of one class and day. A class-day is then read from
 * a few runs of adjacent rows, and the table needs no index but its key, which only ever grows.
 */
export class ImportWriter {
  private held = new Map<Day, Map<string, string[]>>();
  private heldCount = 0;
  private written = 0;
  private hash = CHAIN_START;

  constructor(
    readonly id: number,
    private readonly manager: EntityManager,
    private readonly partitions: Partitions,
    private readonly time: ExchangeTime,
    private readonly writes: WriteBehind,
  ) {}

  async add(messages: readonly Message[]): Promise<void> {
    for (const message of messages) {
      const { day } = this.time.tradingDay(message.ts);
      let classes = this.held.get(day);
      if (!classes) this.held.set(day, (classes = new Map<string, string[]>()));
      let rows = classes.get(message.class);
      if (!rows) classes.set(message.class, (rows = []));
      rows.push(`${message.line}\t${encodeMessage(message)}\n`);
    }
    this.heldCount += messages.length;
    if (this.heldCount >= ROWS_HELD) await this.flush();
  }

  async finish(file: FileDescription): Promise<Import> {
    await this.flush();
    await this.writes.settled();
    const { id, hash: digest, written: messages } = this;
    const stored: Import = { id, ...file, timeZone: this.time.zone, messages, digest, importedAt: new Date() };
    await this.manager.insert(Import, stored);
    return stored;
  }

  private async flush(): Promise<void> {
    const blocks: Block[] = [];
    for (const [day, classes] of this.held) {
      for (const [root, rows] of classes) {
        for (let from = 0; from < rows.length; from += ROWS_IN_BLOCK) {
          blocks.push(this.seal(root, day, rows.slice(from, from + ROWS_IN_BLOCK)));
        }
      }
    }
    this.held = new Map();
    this.heldCount = 0;
    await this.writes.start(() => this.write(blocks));
  }

  private seal(root: string, day: Day, contents: readonly string[]): Block {
    const first = this.written + 1;
    const prefix = `${this.id}\t${day}\t`;
    const rows = Buffer.from(contents.map((content, index) => `${prefix}${first + index}\t${content}`).join(''));
    const count = contents.length;
    this.written += count;
    this.hash = chainBlock(this.hash, rows);
    return { day, count, rows, entry: `${[this.id, first, count, root, day, this.hash].join('\t')}\n` };
  }

  private async write(blocks: readonly Block[]): Promise<void> {
    for (const [month, inMonth] of groupBy(blocks, ({ day }) => monthOf(day))) {
      const target = { table: await this.partitions.for('messages', month), columns: MESSAGE_COLUMNS };
      const rows = inMonth.map((block) => block.rows);
      await copyIn(
        this.manager,
        target,
        rows,
        sumOf(inMonth, ({ count }) => count),
      );
    }
    await copyIn(this.manager, BLOCKS, [blocks.map(({ entry }) => entry).join('')], blocks.length);
  }
}
