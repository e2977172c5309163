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
import { BlockChain, ROWS_IN_BLOCK, type Block } from '../ledger/block-chain.js';
import { AUCTION_COLUMNS, encodeAuction, encodeCountedFields } from '../rows/auction-rows.js';
import { COUNT_COLUMNS, encodeCount, encodeSighting, SIGHTING_COLUMNS } from '../rows/conduct-rows.js';
import { NULL, toCell } from '../rows/copy-text.js';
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

/** A revision's rows in each table that numbers them. */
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

export function eventRow(
  revisionId: number,
  day: Day,
  position: number,
  event: TapeEvent,
  cause: Pick<Envelope, 'source' | 'line'> | null,
): string {
  const causeCells = cause ? `${cause.source}\t${cause.line}` : `${NULL}\t${NULL}`;
  return `${revisionId}\t${day}\t${position}\t${causeCells}\t${EVENT_LAYOUT.encode(event)}`;
}

/** Turns one revision's events into rows, and the rows into chained blocks. */
export class EventBlocks {
  private readonly rows: string[] = [];
  private readonly chain = new BlockChain();

  constructor(
    private readonly revisionId: number,
    private readonly day: Day,
  ) {}

  add(event: TapeEvent, cause: Envelope | null): void {
    this.rows.push(eventRow(this.revisionId, this.day, this.chain.length + this.rows.length + 1, event, cause));
  }

  *take(which: 'full' | 'all'): Generator<Block & { readonly rows: readonly string[] }> {
    while (this.rows.length >= (which === 'full' ? ROWS_IN_BLOCK : 1)) {
      const rows = this.rows.splice(0, ROWS_IN_BLOCK);
      yield { ...this.chain.add(rows), rows };
    }
  }
}
