import type { EntityManager } from 'typeorm';
import type { EngineEvent, Envelope } from '#market';
import type { Revision } from '../entities/index.js';
import { BLOCK_FIELDS, firstDifference, type Block } from '../ledger/block-chain.js';
import { copyOut } from '../postgres/copy.js';
import { contentDigestOf, EventBlocks, summaryRows, type EventSink, type RevisionOutcome } from './revision-rows.js';

/** Takes a second run of a stored revision, and finds the first place where the two part. */
export class RevisionComparer implements EventSink {
  private readonly blocks: EventBlocks;
  private difference: string | null = null;

  private constructor(
    private readonly manager: EntityManager,
    private readonly revision: Revision,
    private readonly stored: Block[],
  ) {
    this.blocks = new EventBlocks(revision.id, revision.day);
  }

  static async open(manager: EntityManager, revision: Revision): Promise<RevisionComparer> {
    const query = `SELECT ${BLOCK_FIELDS} FROM event_blocks WHERE revision_id = $1 ORDER BY first_position`;
    return new RevisionComparer(manager, revision, await manager.query(query, [revision.id]));
  }

  add(event: EngineEvent, cause: Envelope | null): void {
    this.blocks.add(event, cause);
  }

  flushFullBlocks(): Promise<void> {
    this.compareBlocks('full');
    return Promise.resolve();
  }

  async finish(outcome: RevisionOutcome): Promise<string | null> {
    this.compareBlocks('all');
    const [unmatched] = this.stored;
    let found = this.difference ?? (unmatched ? `event ${unmatched.firstPosition}` : null);
    for (const { table, columns, rows } of summaryRows(outcome)) found ??= await this.compareRows(table, columns, rows);
    return (
      found ?? (contentDigestOf(this.revision, outcome) === this.revision.contentDigest ? null : 'its totals or carry')
    );
  }

  private compareBlocks(which: 'full' | 'all'): void {
    for (const block of this.blocks.take(which)) {
      const stored = this.stored.shift();
      if (stored?.hash === block.hash) continue;
      this.difference ??= `event ${(stored && firstDifference(stored, block)) ?? block.firstPosition}`;
    }
  }

  private async compareRows(table: string, columns: readonly string[], rows: string[]): Promise<string | null> {
    const query = `SELECT ${columns.join(', ')} FROM ${table} WHERE revision_id = ${this.revision.id} ORDER BY position`;
    let stored: string[] = [];
    for await (const batch of copyOut(this.manager, query)) stored = stored.concat(batch);
    const at = (stored.length > rows.length ? stored : rows).findIndex((_, index) => stored[index] !== rows[index]);
    return at < 0 ? null : `row ${at + 1} of its ${table}`;
  }
}
