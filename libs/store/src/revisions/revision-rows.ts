import type {
  AuctionSummary,
  Day,
  DayConduct,
  DayTotals,
  Difference,
  Envelope,
  Finding,
  RulebookName,
  Source,
  TapeEvent,
} from '#market';
import type { Revision, ViewVersions } from '../entities/index.js';
import { digestOf } from '../hash.js';
import { BlockChain, marksOf, ROWS_IN_BLOCK, type Block } from '../ledger/block-chain.js';
import { AUCTION_COLUMNS, encodeAuction, encodeCountedFields } from '../rows/auction-rows.js';
import { COUNT_COLUMNS, encodeCount, encodeSighting, SIGHTING_COLUMNS } from '../rows/conduct-rows.js';
import { CopyBytes, rowText } from '../rows/copy-bytes.js';
import { toCell } from '../rows/copy-text.js';
import { EVENT_LAYOUT } from '../rows/event-rows.js';

/** Everything that decides a revision's events. Carries are named by digest; `null` is the empty one. */
export type RevisionInput = Pick<
  Revision,
  'class' | 'day' | 'importIds' | 'sharedCarry' | 'carriedIn' | 'engineVersion' | 'seed' | 'rerunId'
> &
  Partial<Pick<Revision, 'tapeId' | 'setAside'>>;

export type RevisionPart = 'tape' | keyof ViewVersions;

export interface RevisionOutcome {
  readonly source: Source;
  readonly rulebooks: RulebookName[];
  readonly views: ViewVersions;
  readonly messagesDigest: string;
  readonly carry: object;
  readonly auctions: readonly AuctionSummary[];
  readonly totals: DayTotals;
  readonly conduct: DayConduct;
  readonly differences: readonly Difference[];
  readonly findings: readonly Finding[];
}

/** A revision's rows in each table that numbers them. Those of the sightings' view may be packed, and are read from `all_` and the table's name. */
export function summaryRows({ auctions, conduct, differences, findings }: RevisionOutcome): {
  view: keyof ViewVersions;
  table: string;
  columns: readonly string[];
  rows: string[];
}[] {
  return [
    { view: 'summaries', table: 'auctions', columns: AUCTION_COLUMNS, rows: auctions.map(encodeAuction) },
    { view: 'sightings', table: 'conduct_counts', columns: COUNT_COLUMNS, rows: conduct.counts.map(encodeCount) },
    { view: 'sightings', table: 'sightings', columns: SIGHTING_COLUMNS, rows: conduct.sightings.map(encodeSighting) },
    {
      view: 'differences',
      table: 'differences',
      columns: ['difference'],
      rows: differences.map((one) => toCell(JSON.stringify(one))),
    },
    {
      view: 'differences',
      table: 'auction_findings',
      columns: ['finding'],
      rows: findings.map((one) => toCell(JSON.stringify(one))),
    },
  ];
}

/** Where a class-day's events go as its source gives them. */
export interface EventSink {
  /** `cause` is the message being acted on; a timer and the day's end have none. */
  event(event: TapeEvent, cause: Envelope | null): void;
  flushFullBlocks(): Promise<void>;
}

export function inputKeyOf(input: RevisionInput): string {
  const { day, importIds, sharedCarry, carriedIn, engineVersion, seed, rerunId } = input;
  const key = [input.class, day, importIds, sharedCarry, carriedIn, engineVersion, seed, rerunId];
  return digestOf(input.setAside ? [...key, 'set aside'] : key);
}

/** How often a message came, in which files, how often it was run, what the audit found and the counts by hour change no figure, so they are left out. */
export function contentDigestOf(input: RevisionInput, outcome: RevisionOutcome): string {
  const { messagesDigest, carry, auctions, totals } = outcome;
  const read = [inputKeyOf({ ...input, importIds: [], rerunId: null }), messagesDigest];
  return digestOf([
    read,
    digestOf(carry),
    auctions.map(encodeCountedFields),
    { ...totals, repeats: {}, audit: undefined, traffic: undefined },
  ]);
}

export const EVENT_COLUMNS = [
  ...['revision_id', 'trading_day', 'position', 'cause_import_id', 'cause_line'],
  ...EVENT_LAYOUT.columns,
];

type Cause = Pick<Envelope, 'source' | 'line'> | null;

function writeEvent(
  out: CopyBytes,
  revisionId: number,
  day: Day,
  position: number,
  event: TapeEvent,
  cause: Cause,
): void {
  out.integer(revisionId);
  out.cell(day);
  out.integer(position);
  out.cell(cause?.source);
  out.cell(cause?.line);
  EVENT_LAYOUT.write(out, event);
}

export function eventRow(revisionId: number, day: Day, position: number, event: TapeEvent, cause: Cause): string {
  return rowText((out) => {
    writeEvent(out, revisionId, day, position, event, cause);
  });
}

type FilledBlock = Block & { readonly bytes: Buffer };

/** Turns one revision's events into rows, and the rows into chained blocks. */
export class EventBlocks {
  private readonly chain = new BlockChain();
  private readonly ready: FilledBlock[] = [];
  private readonly out = new CopyBytes(0);
  private count = 0;

  constructor(
    private readonly revisionId: number,
    private readonly day: Day,
  ) {}

  add(event: TapeEvent, cause: Envelope | null): void {
    writeEvent(this.out, this.revisionId, this.day, this.chain.length + ++this.count, event, cause);
    if (this.count === ROWS_IN_BLOCK) this.close();
  }

  take(which: 'full' | 'all'): FilledBlock[] {
    if (which === 'all' && this.count > 0) this.close();
    return this.ready.splice(0);
  }

  private close(): void {
    const bytes = Buffer.from(this.out.take());
    this.ready.push({ ...this.chain.link(bytes, this.count, marksOf(bytes, this.count)), bytes });
    this.count = 0;
  }
}
