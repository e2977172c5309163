import type { DataSource, EntityManager } from 'typeorm';
import { ExchangeTime, InputError, type Actor, type ClassMessage, type Month } from '#market';
import { Import, Rerun, Withdrawal } from '../entities/index.js';
import { seal } from '../ledger/ledger.js';
import { copyOut, WriteBehind } from '../postgres/copy.js';
import { LOCKS, lockUntilCommit } from '../postgres/locks.js';
import type { Partitions } from '../postgres/partitions.js';
import { nextId } from '../postgres/sequences.js';
import { decodeMessage, MESSAGE_CONTENT_COLUMNS } from '../rows/message-rows.js';
import { readChanges, type ChangeLog } from './changes.js';
import { ImportWriter } from './import-writer.js';

/** The way in for messages, and for every other change that can move a figure. */
export class Journal {
  constructor(
    private readonly dataSource: DataSource,
    private readonly partitions: Partitions,
  ) {}

  /** Makes changes in one transaction: all of them or, if `work` throws, none. Sessions take turns. */
  changing<T>(onWait: () => void, work: (session: ChangeSession) => Promise<T>): Promise<T> {
    return this.dataSource.transaction(async (manager) => {
      const [lock] = await manager.query<{ taken: boolean }[]>('SELECT pg_try_advisory_xact_lock($1) AS taken', [
        LOCKS.import,
      ]);
      if (!lock?.taken) onWait();
      await lockUntilCommit(manager, LOCKS.import);

      const before = await readChanges(manager);
      const writes = new WriteBehind();
      // A write still under way must not run on after the rollback, outside any transaction.
      const result = await work(new ChangeSession(manager, this.partitions, writes, before)).finally(() =>
        writes.settled(),
      );
      const after = await readChanges(manager);
      const withdrawnBefore = new Set(before.withdrawals.map(({ importId }) => importId));
      for (const { id } of after.imports.slice(before.imports.length)) await seal(manager, 'import', id);
      for (const { importId } of after.withdrawals) {
        if (!withdrawnBefore.has(importId)) await seal(manager, 'withdrawal', importId);
      }
      for (const { id } of after.reruns.slice(before.reruns.length)) await seal(manager, 'rerun', id);
      return result;
    });
  }

  changes(): Promise<ChangeLog> {
    return this.dataSource.transaction('REPEATABLE READ', readChanges);
  }

  /** The zone that the first import fixed. */
  async time(): Promise<ExchangeTime> {
    const [first] = await this.dataSource.manager.find(Import, { order: { id: 'ASC' }, take: 1 });
    return new ExchangeTime(first?.timeZone);
  }
}

export class ChangeSession {
  constructor(
    private readonly manager: EntityManager,
    private readonly partitions: Partitions,
    private readonly writes: WriteBehind,
    /** As it was before this session. */
    readonly log: ChangeLog,
  ) {}

  checkZone(time: ExchangeTime): void {
    const zone = this.log.imports[0]?.timeZone ?? time.zone;
    if (zone === time.zone) return;
    throw new InputError(`This record's trading days are in ${zone}, not ${time.zone}; set GAVEL_TIMEZONE=${zone}`);
  }

  async beginFile(time: ExchangeTime): Promise<ImportWriter> {
    const id = await nextId(this.manager, 'imports');
    return new ImportWriter(id, this.manager, this.partitions, time, this.writes);
  }

  async withdraw(withdrawal: Omit<Withdrawal, 'at'>): Promise<void> {
    await this.manager.insert(Withdrawal, { ...withdrawal, at: new Date() });
  }

  async rerun(month: Month, reason: string, actor: Actor): Promise<void> {
    await this.manager.insert(Rerun, { month, reason, actor, at: new Date() });
  }

  /** The `class` messages of these imports. */
  async classMessages(importIds: readonly number[]): Promise<ClassMessage[]> {
    const query = `SELECT import_id, line, ${MESSAGE_CONTENT_COLUMNS.join(', ')} FROM messages
      WHERE type = 'class' AND import_id = ANY('{${importIds.join()}}')`;
    const messages: ClassMessage[] = [];
    for await (const rows of copyOut(this.manager, query)) {
      for (const row of rows) messages.push(decodeMessage(row) as ClassMessage);
    }
    return messages;
  }
}
