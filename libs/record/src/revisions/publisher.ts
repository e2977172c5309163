import type { DataSource, EntityManager } from 'typeorm';
import { ALL_CLASSES, type Day, type DayTotals } from '#market';
import { Import, Publication } from '../entities/index.js';
import { digestOf } from '../hash.js';
import { appendToLedger } from '../ledger.js';
import { LOCKS } from '../postgres/locks.js';

/** A class and day that has stored messages. */
export interface StoredClassDay {
  readonly class: string;
  readonly day: Day;
  readonly importIds: number[];
  readonly messages: number;
}

/** A revision, by what it is of and what it handed on. */
export interface RevisionRef {
  readonly class: string;
  readonly day: Day;
  readonly id: number;
  readonly carriedOut: string;
}

export interface ClassDayTotals {
  readonly class: string;
  readonly day: Day;
  readonly totals: DayTotals;
}

/** SQL that is true of an import, `i`, whose revisions are not yet current. */
export const IS_PENDING = 'i.id NOT IN (SELECT unnest(import_ids) FROM publications)';

/** Decides which revisions are current. */
export class Publisher {
  constructor(private readonly dataSource: DataSource) {}

  /** One publication is prepared at a time. The lock ends with its connection, and so with a killed process. */
  async exclusively<T>(work: (draft: PublicationDraft) => Promise<T>): Promise<T> {
    const runner = this.dataSource.createQueryRunner();
    try {
      await runner.query('SELECT pg_advisory_lock($1)', [LOCKS.publication]);
      const { manager } = runner;
      const imports = await manager.find(Import, { order: { id: 'ASC' } });
      const pending = await manager.query<{ id: number }[]>(
        `SELECT id FROM imports i WHERE ${IS_PENDING} AND id = ANY($1) ORDER BY id`,
        [imports.map(({ id }) => id)],
      );
      return await work(
        new PublicationDraft(
          manager,
          imports,
          pending.map(({ id }) => id),
        ),
      );
    } finally {
      await runner.query('SELECT pg_advisory_unlock_all()').catch(() => undefined);
      await runner.release();
    }
  }

  /** The current totals of each class-day in which these imports have messages. */
  totalsOf(importIds: readonly number[]): Promise<ClassDayTotals[]> {
    return this.dataSource.query(
      `SELECT c.class, c.trading_day AS day, t.totals
       FROM current_revisions c JOIN day_totals t USING (revision_id)
       WHERE (c.class, c.trading_day) IN (SELECT class, trading_day FROM message_blocks WHERE import_id = ANY($1))
       ORDER BY 2, 1`,
      [importIds],
    );
  }
}

export class PublicationDraft {
  constructor(
    private readonly manager: EntityManager,
    /** Every import when the draft began. One that arrives later waits for the next publication. */
    readonly imports: readonly Import[],
    readonly pendingIds: readonly number[],
  ) {}

  /**
   * The class-days that the pending imports could change, in order: each class they touch from the
   * first day they touch it, and every class from the first day they touch the firms or base settings.
   */
  classDaysAtStake(): Promise<StoredClassDay[]> {
    return this.manager.query(
      `WITH touched AS (
         SELECT class, min(trading_day) AS since FROM message_blocks WHERE import_id = ANY($1) GROUP BY class
       )
       SELECT b.class, b.trading_day AS day, sum(b.row_count)::bigint AS messages,
              array_agg(DISTINCT b.import_id ORDER BY b.import_id) AS "importIds"
       FROM message_blocks b LEFT JOIN touched t USING (class)
       WHERE b.import_id = ANY($2) AND b.trading_day >= least(t.since, (SELECT since FROM touched WHERE class = $3))
       GROUP BY 1, 2 ORDER BY 1, 2`,
      [this.pendingIds, this.imports.map(({ id }) => id), ALL_CLASSES],
    );
  }

  /** For each of these class-days, its class's last current revision before it, if there is one. */
  revisionsBefore(classDays: readonly Pick<StoredClassDay, 'class' | 'day'>[]): Promise<RevisionRef[]> {
    return this.manager.query(
      `SELECT r.class, r.trading_day AS day, r.id, r.carried_out AS "carriedOut"
       FROM unnest($1::text[], $2::date[]) AS wanted (class, day) CROSS JOIN LATERAL (
         SELECT revision_id FROM published_revisions p WHERE p.class = wanted.class AND p.trading_day < wanted.day
         ORDER BY p.trading_day DESC, p.publication_id DESC LIMIT 1
       ) latest JOIN revisions r ON r.id = latest.revision_id`,
      [classDays.map((one) => one.class), classDays.map(({ day }) => day)],
    );
  }

  /** The current revisions of the firms and base settings, in order, with the imports that each read. */
  sharedRevisions(): Promise<(RevisionRef & Pick<StoredClassDay, 'importIds'>)[]> {
    return this.manager.query(
      `SELECT r.class, r.trading_day AS day, r.id, r.carried_out AS "carriedOut", r.import_ids AS "importIds"
       FROM current_revisions c JOIN revisions r ON r.id = c.revision_id WHERE c.class = $1 ORDER BY 2`,
      [ALL_CLASSES],
    );
  }

  /** Makes these revisions current, all in one commit, so that no report sees some without the others. */
  async publish(revisionIds: readonly number[]): Promise<void> {
    await this.manager.transaction(async (manager) => {
      const importIds = [...this.pendingIds];
      const { id } = await manager.save(manager.create(Publication, { importIds, publishedAt: new Date() }));
      const rows = await manager.query<{ id: number }[]>(
        `WITH added AS (
           INSERT INTO published_revisions (class, trading_day, publication_id, revision_id)
           SELECT class, trading_day, $1, id FROM revisions r
           WHERE id = ANY($2) AND id IS DISTINCT FROM (
             SELECT revision_id FROM published_revisions p WHERE (p.class, p.trading_day) = (r.class, r.trading_day)
             ORDER BY publication_id DESC LIMIT 1)
           RETURNING revision_id
         ) SELECT revision_id AS id FROM added ORDER BY 1`,
        [id, revisionIds],
      );
      const revisions = { count: rows.length, digest: digestOf(rows.map((row) => row.id)) };
      await appendToLedger(manager, 'publication', { id, importIds, revisions });
    });
  }
}
