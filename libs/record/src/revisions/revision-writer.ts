import type { EntityManager } from 'typeorm';
import type { AuctionSummary, DayTotals, EngineEvent, Envelope } from '#market';
import { Carry, Revision, RevisionTotals } from '../entities/index.js';
import { CHAIN_START, chainBlock, digestOf } from '../hash.js';
import { appendToLedger } from '../ledger.js';
import { copyIn, type WriteBehind } from '../postgres/copy.js';
import { AUCTION_COLUMNS, encodeAuction } from '../rows/auction-rows.js';
import { NULL } from '../rows/copy-text.js';
import { EVENT_LAYOUT } from '../rows/event-rows.js';

const ROWS_IN_BLOCK = 2048;

const EVENT_COLUMNS = [
  'revision_id',
  'trading_day',
  'position',
  'cause_import_id',
  'cause_line',
  ...EVENT_LAYOUT.columns,
];
const AUCTIONS = { table: 'auctions', columns: ['revision_id', 'position', ...AUCTION_COLUMNS] };
const BLOCKS = { table: 'event_blocks', columns: ['revision_id', 'first_position', 'row_count', 'hash'] };

/** Everything that decides a revision's events. Carries are named by digest; `null` is the empty one. */
export type RevisionInput = Pick<
  Revision,
  'class' | 'day' | 'importIds' | 'sharedCarry' | 'carriedIn' | 'engineVersion' | 'seed'
>;

export function inputKeyOf(input: RevisionInput): string {
  const { day, importIds, sharedCarry, carriedIn, engineVersion, seed } = input;
  return digestOf([input.class, day, importIds, sharedCarry, carriedIn, engineVersion, seed]);
}

export interface RevisionOutcome {
  readonly messagesDigest: string;
  readonly carry: object;
  readonly auctions: readonly AuctionSummary[];
  readonly totals: DayTotals;
}

/** Writes one revision inside its transaction: events in hash-chained blocks, then its summaries. */
export class RevisionWriter {
  private readonly rows: string[] = [];
  private written = 0;
  private hash = CHAIN_START;
  private readonly blockEntries: string[] = [];

  constructor(
    private readonly id: number,
    private readonly input: RevisionInput,
    private readonly manager: EntityManager,
    private readonly eventsTable: string,
    private readonly writes: WriteBehind,
  ) {}

  /** `cause` is the message being acted on; a timer and the day's end have none. */
  add(event: EngineEvent, cause: Envelope | null): void {
    const position = this.written + this.rows.length + 1;
    const causeCells = cause ? `${cause.source}\t${cause.line}` : `${NULL}\t${NULL}`;
    this.rows.push(`${this.id}\t${this.input.day}\t${position}\t${causeCells}\t${EVENT_LAYOUT.encode(event)}\n`);
  }

  async flushFullBlocks(): Promise<void> {
    while (this.rows.length >= ROWS_IN_BLOCK) await this.writeBlock();
  }

  async finish({ messagesDigest, carry, auctions, totals }: RevisionOutcome): Promise<Revision> {
    const { id, input, manager } = this;
    while (this.rows.length > 0) await this.writeBlock();
    await this.writes.settled();
    await copyIn(manager, BLOCKS, this.blockEntries, this.blockEntries.length);
    const auctionRows = auctions.map(encodeAuction);
    const numbered = auctionRows.map((row, index) => `${id}\t${index + 1}\t${row}\n`);
    await copyIn(manager, AUCTIONS, [numbered.join('')], numbered.length);

    const carriedOut = digestOf(carry);
    const inputKey = inputKeyOf(input);
    // How often a message came, and in which files, changes no figure.
    const read = [inputKeyOf({ ...input, importIds: [] }), messagesDigest];
    const contentDigest = digestOf([read, carriedOut, auctionRows, { ...totals, repeats: 0 }]);
    const digest = digestOf([id, inputKey, contentDigest, this.hash, totals]);
    const revision: Revision = { id, ...input, carriedOut, inputKey, contentDigest, digest };

    await manager
      .createQueryBuilder()
      .insert()
      .into(Carry)
      .values({ digest: carriedOut, state: carry })
      .orIgnore()
      .execute();
    await manager.insert(Revision, revision);
    await manager.insert(RevisionTotals, { revisionId: id, totals });
    await appendToLedger(manager, 'revision', { id, class: input.class, day: input.day, digest });
    return revision;
  }

  private async writeBlock(): Promise<void> {
    const rows = this.rows.splice(0, ROWS_IN_BLOCK);
    const block = Buffer.from(rows.join(''));
    this.hash = chainBlock(this.hash, block);
    this.blockEntries.push(`${this.id}\t${this.written + 1}\t${rows.length}\t${this.hash}\n`);
    this.written += rows.length;
    const target = { table: this.eventsTable, columns: EVENT_COLUMNS };
    await this.writes.start(() => copyIn(this.manager, target, [block], rows.length));
  }
}
