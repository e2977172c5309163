import type { EntityManager } from 'typeorm';
import type { Envelope, TapeEvent } from '#market';
import type { Revision } from '../entities/index.js';
import { digestOf } from '../hash.js';
import { BLOCK_FIELDS, firstDifference, type Block } from '../ledger/block-chain.js';
import { copyOut } from '../postgres/copy.js';
import {
  contentDigestOf,
  EventBlocks,
  type EventSink,
  type RevisionOutcome,
  type RevisionPart,
  summaryRows,
} from './revision-rows.js';

export interface Parting {
  readonly part: RevisionPart;
  readonly at: string;
}

/** Takes a second run of a stored revision, and finds where the two part: in the tape, or else in each view. */
export class RevisionComparer implements EventSink {
  private readonly blocks: EventBlocks;
  private difference: string | null = null;

  private constructor(
    private readonly manager: EntityManager,
    private readonly revision: Revision,
    private readonly stored: Block[],
  ) {
    this.blocks = new EventBlocks(revision.tapeId ?? revision.id, revision.day);
  }

  static async open(manager: EntityManager, revision: Revision): Promise<RevisionComparer> {
    const query = `SELECT ${BLOCK_FIELDS} FROM event_blocks WHERE revision_id = $1 ORDER BY first_position`;
    return new RevisionComparer(manager, revision, await manager.query(query, [revision.tapeId ?? revision.id]));
  }

  event(event: TapeEvent, cause: Envelope | null): void {
    this.blocks.add(event, cause);
  }

  flushFullBlocks(): Promise<void> {
    this.compareBlocks('full');
    return Promise.resolve();
  }

  async finish(outcome: RevisionOutcome): Promise<Parting[]> {
    const { revision } = this;
    this.compareBlocks('all');
    const [unmatched] = this.stored;
    const inEvents = this.difference ?? (unmatched ? `event ${unmatched.firstPosition}` : null);
    const inTape = inEvents ?? (digestOf(outcome.carry) === revision.carriedOut ? null : 'its carry');
    if (inTape !== null) return [{ part: 'tape', at: inTape }];
    const found = new Map<RevisionPart, string>();
    for (const { view, table, columns, rows } of summaryRows(outcome)) {
      const at = found.get(view) ?? (await this.compareRows(view === 'sightings' ? 'all_' : '', table, columns, rows));
      if (at !== null) found.set(view, at);
    }
    // The totals also count the differences.
    const isExplained = found.has('summaries') || found.has('differences');
    if (!isExplained && contentDigestOf(revision, outcome) !== revision.contentDigest)
      found.set('summaries', 'its totals');
    return [...found].map(([part, at]) => ({ part, at }));
  }

  private compareBlocks(which: 'full' | 'all'): void {
    for (const block of this.blocks.take(which)) {
      const stored = this.stored.shift();
      if (stored?.hash === block.hash) continue;
      this.difference ??= `event ${(stored && firstDifference(stored, block)) ?? block.firstPosition}`;
    }
  }

  private async compareRows(
    prefix: string,
    table: string,
    columns: readonly string[],
    rows: string[],
  ): Promise<string | null> {
    const query = `SELECT ${columns.join(', ')} FROM ${prefix}${table} WHERE revision_id = ${this.revision.id} ORDER BY position`;
    let stored: string[] = [];
    for await (const batch of copyOut(this.manager, query)) stored = stored.concat(batch);
    const at = (stored.length > rows.length ? stored : rows).findIndex((_, index) => stored[index] !== rows[index]);
    return at < 0 ? null : `row ${at + 1} of its ${table}`;
  }
}
