import type { EntityManager } from 'typeorm';
import { entryOf, type Spread } from '#base';
import { monthOf, type BadLine, type Day, type ExchangeTime, type Message, type ReadQuotes } from '#market';
import { writeBlocks, type NewBlock } from '../blocks/block-writer.js';
import { OpenBlock, PACK_MESSAGES, type PackedMessages } from '../blocks/message-block.js';
import { Import } from '../entities/index.js';
import { BLOCK_COLUMNS, blockCells, BlockChain, ROWS_IN_BLOCK } from '../ledger/block-chain.js';
import { copyIn, type WriteBehind } from '../postgres/copy.js';
import type { Partitions } from '../postgres/partitions.js';
import { toCell } from '../rows/copy-text.js';
import { dayOfMessage } from '../rows/message-rows.js';

/** In blocks that are not full. The more there may be, the fuller the blocks of a file with many classes. */
export const MESSAGES_HELD = 150_000;
/** A block takes memory, however little it holds. */
const BLOCKS_HELD = 10_000;
const MESSAGES_IN_WRITE = 30_000;

const BLOCKS = {
  table: 'message_blocks',
  columns: ['import_id', ...BLOCK_COLUMNS, 'class', 'trading_day', 'first_line', 'last_line', 'has_recorded_trades'],
};
const QUARANTINE = {
  table: 'quarantined_lines',
  columns: ['import_id', 'line', 'text', 'problems', 'trading_day', 'lasting'],
};

interface ClosedBlock {
  readonly day: Day;
  readonly length: number;
  /** The end of its row in `message_blocks`. */
  readonly cells: readonly unknown[];
  readonly packed: Promise<PackedMessages>;
}

export type FileDescription = Omit<Import, 'id' | 'messages' | 'quarantined' | 'timeZone' | 'importedAt'>;

/**
 * Stores one file's messages in blocks, each of one class and day, so that a class-day is read from a few of them.
 * Blocks are packed wherever `spread` runs work, and are then chained and written in order.
 */
export class ImportWriter {
  private readonly open = new Map<Day, Map<string, OpenBlock>>();
  private openBlocks = 0;
  private closed: ClosedBlock[] = [];
  /** How many messages have been added, closed in blocks, and handed to be written. */
  private readonly counts = { added: 0, closed: 0, written: 0 };
  private quarantined = 0;
  private readonly chain = new BlockChain();

  constructor(
    readonly id: number,
    private readonly manager: EntityManager,
    private readonly partitions: Partitions,
    private readonly time: ExchangeTime,
    private readonly writes: WriteBehind,
    private readonly spread: Spread,
  ) {}

  /** `quotes` go among the messages by their lines. */
  async add(messages: readonly Message[], quotes?: ReadQuotes): Promise<void> {
    const { counts } = this;
    let next = 0;
    for (const message of messages) {
      if (quotes) next = this.addQuotes(quotes, next, message.line);
      this.blockFor(dayOfMessage(message, this.time), message.class).add(message);
    }
    if (quotes) this.addQuotes(quotes, next, Infinity);
    counts.added += messages.length + (quotes?.columns.count ?? 0);
    if (counts.added - counts.closed >= MESSAGES_HELD || this.openBlocks >= BLOCKS_HELD) await this.flush();
    else if (counts.closed - counts.written >= MESSAGES_IN_WRITE) await this.writeClosed();
  }

  async quarantine(lines: readonly BadLine[]): Promise<void> {
    // The text is kept as JSON, since a bad line may hold anything, and Postgres takes no NUL.
    const rows = lines.map(({ line, text, problems, day, lasting }) =>
      [this.id, line, JSON.stringify(text), JSON.stringify(problems), day, lasting].map(toCell).join('\t').concat('\n'),
    );
    this.quarantined += rows.length;
    await this.writes.start(() => copyIn(this.manager, QUARANTINE, rows, rows.length));
  }

  async flush(): Promise<void> {
    for (const [day, classes] of this.open) {
      for (const [root, block] of classes) {
        this.close(day, root, block);
        if (this.counts.closed - this.counts.written >= MESSAGES_IN_WRITE) await this.writeClosed();
      }
    }
    this.open.clear();
    await this.writeClosed();
  }

  async finish(file: FileDescription): Promise<Import> {
    await this.flush();
    await this.writes.settled();
    const counts = { messages: this.chain.length, quarantined: this.quarantined };
    const stored: Import = { id: this.id, ...file, timeZone: this.time.zone, ...counts, importedAt: new Date() };
    await this.manager.insert(Import, stored);
    return stored;
  }

  /** From `first` on, those that stand above a line. Gives where it stopped. */
  private addQuotes({ columns, classes }: ReadQuotes, first: number, line: number): number {
    let at = first;
    for (; at < columns.count && (columns.line[at] as number) < line; at++) {
      const { day } = this.time.tradingDay(columns.ts[at] as number);
      this.blockFor(day, classes[columns.series[at] as number] as string).addQuote(columns, at);
    }
    return at;
  }

  private blockFor(day: Day, root: string): OpenBlock {
    const classes = entryOf(this.open, day, newMap);
    let block = classes.get(root);
    if (block && block.length < ROWS_IN_BLOCK) return block;
    if (block) this.close(day, root, block);
    classes.set(root, (block = new OpenBlock()));
    this.openBlocks += 1;
    return block;
  }

  private close(day: Day, root: string, block: OpenBlock): void {
    const { length } = block;
    const content = { importId: this.id, day, class: root, firstPosition: this.counts.closed + 1, ...block.close() };
    const cells = [root, day, block.firstLine, block.lastLine, block.hasRecordedTrades];
    this.closed.push({ day, length, cells, packed: this.spread(PACK_MESSAGES, content) });
    this.counts.closed += length;
    this.openBlocks -= 1;
  }

  private writeClosed(): Promise<void> {
    const { closed } = this;
    this.closed = [];
    this.counts.written = this.counts.closed;
    return this.writes.start(() => this.write(closed));
  }

  private async write(closed: readonly ClosedBlock[]): Promise<void> {
    const [blocks, entries]: [NewBlock[], string[]] = [[], []];
    for (const { day, length, cells, packed: packing } of closed) {
      await this.partitions.make('messages', monthOf(day));
      const packed = await packing;
      const block = this.chain.link(packed.bytes, length, packed.marks);
      blocks.push({ owner: this.id, day, firstPosition: block.firstPosition, packed });
      entries.push(`${[this.id, blockCells(block), ...cells].join('\t')}\n`);
    }
    await writeBlocks(this.manager, 'messages', blocks);
    await copyIn(this.manager, BLOCKS, entries, entries.length);
  }
}

const newMap = (): Map<string, OpenBlock> => new Map();
