import { Any, type DataSource } from 'typeorm';
import { monthOf, type Month } from '#market';
import { isPresent } from '../archive/archived-months.js';
import { Carry, Revision } from '../entities/index.js';
import { ClassDayReader } from '../journal/class-day-reader.js';
import type { Partitions } from '../postgres/partitions.js';
import { RevisionBatch, type BatchDay, type RunRevision } from './revision-batch.js';
import { type Parting, RevisionComparer } from './revision-comparer.js';

export class Revisions {
  constructor(
    private readonly dataSource: DataSource,
    private readonly partitions: Partitions,
  ) {}

  /** Whatever revisions `work` makes are stored in one transaction. */
  async together<T>(days: readonly BatchDay[], work: (batch: RevisionBatch) => Promise<T>): Promise<T> {
    const { dataSource } = this;
    for (const { day } of days) await this.partitions.make('events', monthOf(day));
    return dataSource.transaction((manager) => new RevisionBatch(dataSource, manager, days).run(work));
  }

  /** The messages that a revision read. */
  readerOf(revision: Revision): ClassDayReader {
    return new ClassDayReader(this.dataSource, revision);
  }

  byId(id: number): Promise<Revision> {
    return this.dataSource.manager.findOneByOrFail(Revision, { id });
  }

  /**
   * The revisions that reports read or have read, oldest first, and of no month that is archived. They may be limited
   * to one month, and to what some entries of the ledger published.
   */
  async published(
    month: Month | null,
    entries: readonly [after: number, upTo: number] | null = null,
  ): Promise<{ id: number; messages: number }[]> {
    return this.dataSource.query(
      `SELECT revision_id AS id, (totals ->> 'messages')::bigint AS messages FROM ONLY day_totals
       WHERE revision_id IN (
         SELECT revision_id FROM published_revisions
         WHERE ($1::text IS NULL OR to_char(trading_day, 'YYYY-MM') = $1) AND ${isPresent('trading_day')} AND ($2::integer IS NULL OR
           publication_id = ANY(ARRAY(SELECT key FROM ledger WHERE position > $2 AND position <= $3 AND kind = 'publication'))))
       ORDER BY 1`,
      [month, ...(entries ?? [null, null])],
    );
  }

  async currentIds(): Promise<Set<number>> {
    const rows = await this.dataSource.query<{ id: number }[]>('SELECT revision_id AS id FROM current_revisions');
    return new Set(rows.map(({ id }) => id));
  }

  /** Runs a stored revision again, storing nothing, and says what came out differently. */
  compare(revision: Revision, run: RunRevision): Promise<{ partings: Parting[]; carry: object }> {
    return this.dataSource.transaction(async (manager) => {
      const comparer = await RevisionComparer.open(manager, revision);
      const outcome = await run(this.readerOf(revision), comparer);
      return { partings: await comparer.finish(outcome), carry: outcome.carry };
    });
  }

  /** By digest. */
  async carries(digests: readonly string[]): Promise<Map<string, object>> {
    const found = await this.dataSource.manager.findBy(Carry, { digest: Any([...digests]) });
    return new Map(found.map(({ digest, state }) => [digest, state]));
  }

  async carry(digest: string): Promise<object> {
    return (await this.dataSource.manager.findOneByOrFail(Carry, { digest })).state;
  }
}
