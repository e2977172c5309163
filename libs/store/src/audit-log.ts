import type { DataSource } from 'typeorm';
import { AuditEntry } from './entities/index.js';
import { seal } from './ledger/ledger.js';

export type NewAuditEntry = Pick<AuditEntry, 'actor' | 'action' | 'subject'> &
  Partial<Pick<AuditEntry, 'outcome' | 'address'>>;

export class AuditLog {
  constructor(private readonly dataSource: DataSource) {}

  async add(entry: NewAuditEntry): Promise<void> {
    await this.dataSource.transaction(async (manager) => {
      const { id } = await manager.save(AuditEntry, {
        outcome: 'allowed' as const,
        address: null,
        ...entry,
        at: new Date(),
      });
      await seal(manager, 'audit', id);
    });
  }

  /** Newest first. `search` is looked for in who, what, and to what. */
  list(limit: number, before: number | null, search: string = ''): Promise<AuditEntry[]> {
    return this.dataSource.query(
      `SELECT * FROM audit_log
       WHERE ($2::integer IS NULL OR id < $2)
         AND strpos(lower(concat_ws(' ', actor ->> 'user', actor ->> 'as', action, subject, outcome)), lower($3)) > 0
       ORDER BY id DESC LIMIT $1`,
      [limit, before, search],
    );
  }
}
