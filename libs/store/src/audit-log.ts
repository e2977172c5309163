import type { DataSource } from 'typeorm';
import { withoutFreeText } from '#base';
import { AuditEntry } from './entities/index.js';
import { seal } from './ledger/ledger.js';
import { streamRows } from './postgres/cursor.js';

export type NewAuditEntry = Pick<AuditEntry, 'actor' | 'action' | 'subject'> &
  Partial<Pick<AuditEntry, 'outcome' | 'address'>>;

/**
 * One row for each action: an entry whose failure was entered later gives way to that. A failure names its entry last in
 * its subject. One from an earlier release only repeats it, and closes the latest like entry that is still open, as a
 * bracket does. Subjects are read as text, since Postgres's JSON operators refuse one that holds a NUL.
 */
const ACTIONS = `
  WITH keyed AS NOT MATERIALIZED (
    SELECT id, outcome, subject, ARRAY[actor::text, action, subject::text, address] AS key FROM audit_log
  ), failures AS (
    SELECT key, substring(subject::text FROM '"failedEntry":([0-9]+)}$')::integer AS entry
    FROM keyed WHERE outcome = 'failed'
  ), depths AS (
    SELECT id, outcome, key, sum(CASE outcome WHEN 'allowed' THEN 1 ELSE -1 END) OVER (PARTITION BY key ORDER BY id) AS depth
    FROM keyed WHERE outcome <> 'refused' AND key IN (SELECT key FROM failures WHERE entry IS NULL)
  ), closed AS (
    SELECT entry AS id FROM failures
    UNION ALL
    SELECT id FROM (SELECT *, min(depth) OVER (PARTITION BY key ORDER BY id DESC) AS least_later FROM depths) d
    WHERE outcome = 'allowed' AND least_later < depth
  )
  SELECT * FROM audit_log a WHERE NOT EXISTS (SELECT FROM closed WHERE closed.id = a.id)`;

export class AuditLog {
  constructor(private readonly dataSource: DataSource) {}

  async add(entry: NewAuditEntry): Promise<void> {
    await this.insert(entry);
  }

  /** The entry comes first: what cannot be entered is not done. `work` is given its id, for a failure that comes later. */
  async during<T>(entry: NewAuditEntry, work: (id: number) => Promise<T>): Promise<T> {
    const id = await this.insert(entry);
    try {
      return await work(id);
    } catch (error) {
      // If Postgres is lost, the first error is the one that says so.
      await this.fail(id).catch(() => undefined);
      throw error;
    }
  }

  /** Enters that what an earlier entry began has failed. */
  async fail(id: number, more: object = {}): Promise<void> {
    const { actor, action, subject, address } = await this.dataSource.manager.findOneByOrFail(AuditEntry, { id });
    await this.insert({ actor, action, subject: { ...subject, ...more, failedEntry: id }, outcome: 'failed', address });
  }

  /** Each action once, newest first. */
  list(limit: number, before: number | null): Promise<AuditEntry[]> {
    const query = `${ACTIONS} AND ($2::integer IS NULL OR id < $2) ORDER BY id DESC LIMIT $1`;
    return this.dataSource.query(query, [limit, before]);
  }

  /** The whole of `list`. */
  all(): AsyncGenerator<AuditEntry> {
    return streamRows(this.dataSource, `${ACTIONS} ORDER BY id DESC`, []);
  }

  async count(): Promise<number> {
    const [row] = await this.dataSource.query<{ count: number }[]>(`SELECT count(*) FROM (${ACTIONS}) actions`);
    return row?.count ?? 0;
  }

  private insert({ subject, ...entry }: NewAuditEntry): Promise<number> {
    return this.dataSource.transaction(async (manager) => {
      const { id } = await manager.save(AuditEntry, {
        outcome: 'allowed' as const,
        address: null,
        ...entry,
        subject: withoutFreeText(entry.action, subject),
        at: new Date(),
      });
      await seal(manager, 'audit', id);
      return id;
    });
  }
}
