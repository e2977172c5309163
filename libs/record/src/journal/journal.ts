import type { DataSource, EntityManager } from 'typeorm';
import { InputError, type ClassMessage, type ExchangeTime } from '#market';
import { Import } from '../entities/index.js';
import { appendToLedger } from '../ledger.js';
import { copyOut, WriteBehind } from '../postgres/copy.js';
import { LOCKS } from '../postgres/locks.js';
import type { Partitions } from '../postgres/partitions.js';
import { nextId } from '../postgres/sequences.js';
import { decodeMessage, MESSAGE_CONTENT_COLUMNS } from '../rows/message-rows.js';
import { ImportWriter } from './import-writer.js';

/** The way in for messages. */
export class Journal {
  constructor(
    private readonly dataSource: DataSource,
    private readonly partitions: Partitions,
  ) {}

  /** Stores files in one transaction: all of them or, if `work` throws, nothing. Imports take turns. */
  importing<T>(time: ExchangeTime, onWait: () => void, work: (session: ImportSession) => Promise<T>): Promise<T> {
    return this.dataSource.transaction(async (manager) => {
      const [lock] = await manager.query<{ taken: boolean }[]>('SELECT pg_try_advisory_xact_lock($1) AS taken', [
        LOCKS.import,
      ]);
      if (!lock?.taken) onWait();
      await manager.query('SELECT pg_advisory_xact_lock($1)', [LOCKS.import]);

      const earlier = await manager.find(Import, { order: { id: 'ASC' } });
      const zone = earlier[0]?.timeZone ?? time.zone;
      if (zone !== time.zone) {
        throw new InputError(`This record's trading days are in ${zone}, not ${time.zone}; set GAVEL_TIMEZONE=${zone}`);
      }
      const writes = new WriteBehind();
      const session = new ImportSession(manager, this.partitions, time, writes, earlier);
      // A write still under way must not run on after the rollback, outside any transaction.
      const result = await work(session).finally(() => writes.settled());
      const stored = await manager.find(Import, { order: { id: 'ASC' }, skip: earlier.length });
      for (const one of stored) await appendToLedger(manager, 'import', one);
      return result;
    });
  }
}

export class ImportSession {
  constructor(
    private readonly manager: EntityManager,
    private readonly partitions: Partitions,
    private readonly time: ExchangeTime,
    private readonly writes: WriteBehind,
    /** The imports that were there before this session. */
    readonly earlier: readonly Import[],
  ) {}

  async beginFile(): Promise<ImportWriter> {
    const id = await nextId(this.manager, 'imports');
    return new ImportWriter(id, this.manager, this.partitions, this.time, this.writes);
  }

  /** The `class` messages stored so far. */
  async classMessages(): Promise<ClassMessage[]> {
    const query = `SELECT import_id, line, ${MESSAGE_CONTENT_COLUMNS.join(', ')} FROM messages WHERE type = 'class'`;
    const messages: ClassMessage[] = [];
    for await (const rows of copyOut(this.manager, query)) {
      for (const row of rows) messages.push(decodeMessage(row) as ClassMessage);
    }
    return messages;
  }
}
