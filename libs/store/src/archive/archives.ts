import type { DataSource, EntityManager } from 'typeorm';
import { ConflictError, sumOf } from '#base';
import type { Month } from '#market';
import { ArchiveEntry } from '../entities/index.js';
import { digestOf } from '../hash.js';
import { readOlderSequences } from '../journal/file-checks.js';
import { BULK, BULK_TABLES } from '../ledger/bulk-tables.js';
import { seal } from '../ledger/ledger.js';
import { inSnapshot } from '../postgres/cursor.js';
import { LOCKS, lockUntilCommit } from '../postgres/locks.js';
import { MONTH_TABLES, partitionName, type Partitions } from '../postgres/partitions.js';
import { leftOutNotice, readArchived, requirePresent, type ArchivedMonth } from './archived-months.js';
import {
  countRows,
  damagedRecord,
  digestOfRows,
  fillBlocks,
  readBlocks,
  readSealedBlocks,
  removeRows,
  returnRows,
  type FilledBlock,
  type MonthBlock,
} from './month-rows.js';

export type ArchiveOrder = Pick<ArchiveEntry, 'month' | 'file' | 'sha256' | 'bytes' | 'reason' | 'actor'>;

export interface MonthSize {
  readonly month: Month;
  /** Of every import and revision, wherever they are. */
  readonly messages: number;
  readonly events: number;
  /** What they take in the database, with their indexes. */
  readonly bytes: number;
}

const SIZES = `
  SELECT month, sum(messages)::bigint AS messages, sum(events)::bigint AS events,
         (SELECT coalesce(sum(pg_total_relation_size(to_regclass(name || '_' || replace(month, '-', '_')))), 0)::bigint
          FROM unnest('{${MONTH_TABLES.join()}}'::text[]) AS name) AS bytes
  FROM (
    SELECT to_char(trading_day, 'YYYY-MM') AS month, row_count AS messages, 0 AS events FROM message_blocks
    UNION ALL SELECT to_char(trading_day, 'YYYY-MM'), 0, row_count FROM ${BULK.events.dated}
  ) counted GROUP BY 1 ORDER BY 1`;

/** Takes a month's messages and events out of the database, and puts them back. Who may do so, and when, is not decided here. */
export class Archives {
  constructor(
    private readonly dataSource: DataSource,
    private readonly partitions: Partitions,
  ) {}

  list(): Promise<ArchivedMonth[]> {
    return readArchived(this.dataSource.manager);
  }

  async months(): Promise<Month[]> {
    return (await this.list()).map(({ month }) => month);
  }

  /** `null` if no month is archived. */
  async notice(): Promise<string | null> {
    return leftOutNotice(await this.months());
  }

  requirePresent(month: Month): Promise<void> {
    return requirePresent(this.dataSource.manager, month);
  }

  /** Refuses a month that is not archived. */
  required(month: Month): Promise<ArchivedMonth> {
    return requireArchived(this.dataSource.manager, month);
  }

  /** Oldest first. */
  history(): Promise<ArchiveEntry[]> {
    return this.dataSource.manager.find(ArchiveEntry, { order: { id: 'ASC' } });
  }

  sizes(): Promise<MonthSize[]> {
    return this.dataSource.query(SIZES);
  }

  blocks(month: Month): Promise<MonthBlock[]> {
    return this.dataSource.transaction('REPEATABLE READ', (snapshot) => readSealedBlocks(snapshot, month));
  }

  /** The rows of these blocks, which must be all that the month has. */
  read(month: Month, blocks: readonly MonthBlock[]): AsyncGenerator<FilledBlock> {
    return inSnapshot(this.dataSource, async function* (snapshot): AsyncGenerator<FilledBlock> {
      await requireUnchanged(snapshot, month, blocks);
      yield* fillBlocks(snapshot, month, blocks);
    });
  }

  /**
   * Removes the rows of a month whose file holds `blocks`, and seals the entry, in one transaction. `mayGo` is asked
   * last, when nothing can change the data, and throws to keep them.
   */
  async remove(
    order: ArchiveOrder,
    blocks: readonly MonthBlock[],
    mayGo: (transaction: EntityManager) => Promise<void>,
  ): Promise<void> {
    const { month } = order;
    await this.changing(month, async (transaction) => {
      await requireUnchanged(transaction, month, blocks);
      const imports = new Set(blocks.flatMap(({ table, owner }) => (table === 'messages' ? owner : [])));
      const sequences = await readOlderSequences(transaction, [...imports]);
      const had = await removeRows(transaction, month);
      if (digestOf(had) !== digestOf(countRows(blocks)))
        throw damagedRecord(`${month} has other rows than its blocks count`);
      const leftDigest = await digestOfRows(transaction, month);
      await mayGo(transaction);
      await enter(transaction, { ...order, ...had, action: 'archived', leftDigest, sequences });
    });
  }

  /** All or nothing. `filled` throws if its file turns out not to hold the month's blocks. */
  async bringBack(
    order: ArchiveOrder,
    filled: (blocks: readonly MonthBlock[]) => AsyncIterable<FilledBlock> | Iterable<FilledBlock>,
  ): Promise<void> {
    const { month } = order;
    await this.changing(month, async (transaction) => {
      await requireArchived(transaction, month);
      const blocks = await readSealedBlocks(transaction, month);
      await returnRows(transaction, month, filled(blocks));
      const entry = { ...order, ...countRows(blocks), leftDigest: null, sequences: null };
      await enter(transaction, { ...entry, action: 'brought back' });
    });
    for (const table of BULK_TABLES) await this.dataSource.query(`ANALYZE ${partitionName(table, month)}`);
  }

  /** Gives back to the disk what an archived month's rows took, unless somebody is still reading them. Gives what is left. */
  async shrink(month: Month): Promise<number> {
    // The month is archived whatever becomes of this, and the size says how it went.
    await this.partitions.shrink(month, MONTH_TABLES);
    return sumOf(await this.sizes(), (size) => (size.month === month ? size.bytes : 0));
  }

  /** Imports, withdrawals, re-runs and packing wait meanwhile. */
  private async changing(month: Month, work: (transaction: EntityManager) => Promise<void>): Promise<void> {
    for (const table of BULK_TABLES) await this.partitions.make(table, month);
    await this.dataSource.transaction(async (transaction) => {
      for (const lock of [LOCKS.import, LOCKS.packing]) await lockUntilCommit(transaction, lock);
      await work(transaction);
    });
  }
}

async function requireArchived(manager: EntityManager, month: Month): Promise<ArchivedMonth> {
  const away = (await readArchived(manager)).find((one) => one.month === month);
  if (!away) throw new ConflictError(`${month} is not archived.`);
  return away;
}

async function requireUnchanged(manager: EntityManager, month: Month, blocks: readonly MonthBlock[]): Promise<void> {
  await requirePresent(manager, month);
  if (digestOf(await readBlocks(manager, month)) !== digestOf(blocks))
    throw new ConflictError(`${month} changed while it was being archived. Nothing was removed. Look at it again.`);
}

async function enter(transaction: EntityManager, entry: Omit<ArchiveEntry, 'id' | 'at'>): Promise<void> {
  const { id } = await transaction.save(ArchiveEntry, { ...entry, at: new Date() });
  await seal(transaction, 'archive', id);
}
