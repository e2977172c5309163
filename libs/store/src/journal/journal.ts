import type { DataSource, EntityManager } from 'typeorm';
import { ConflictError, InputError, inThisThread, memoize, type Spread } from '#base';
import { DEFAULT_TIME_ZONE, ExchangeTime, type ClassMessage } from '#market';
import { refuseIfArchived } from '../archive/refuse-change.js';
import { Rerun, Withdrawal } from '../entities/index.js';
import { seal } from '../ledger/ledger.js';
import type { LedgerKind } from '../ledger/sealed-tables.js';
import { clearInterimImport } from '../live/interim-writer.js';
import { isStillToCome, refuseIfLive, type LiveDayState } from '../live/live-days.js';
import { copyOut, WriteBehind } from '../postgres/copy.js';
import { LOCKS, lockUntilCommit } from '../postgres/locks.js';
import type { Partitions } from '../postgres/partitions.js';
import { nextId } from '../postgres/sequences.js';
import { decodeMessage, MESSAGE_ROW } from '../rows/message-rows.js';
import { readChanges, type ChangeLog } from './changes.js';
import { ImportWriter } from './import-writer.js';

interface Manner {
  readonly isTrial?: boolean | undefined;
  /** For a session that only adds files, whatever else is stored: their sizes. It runs beside others like it. */
  readonly adding?: readonly number[] | undefined;
}

/** "GAVL", as the first of a lock's two keys. */
const FILE_SIZE_LOCK = 0x4741564c;
/** Each takes a lock, and Postgres has room for only so many. A session with more has the record to itself. */
const MOST_FILES_BESIDE_OTHERS = 200;

/** The way in for messages, and for every other change that can move a figure. */
export class Journal {
  constructor(
    private readonly dataSource: DataSource,
    private readonly partitions: Partitions,
  ) {}

  /**
   * Makes changes in one transaction: all of them or, if `work` throws, none. Sessions take turns, but for those that
   * only add files. A trial meets every check, and is then undone.
   */
  changing<T>(
    onWait: () => void,
    work: (session: ChangeSession) => Promise<T>,
    { isTrial = false, adding }: Manner = {},
  ): Promise<T> {
    return this.dataSource.transaction(async (manager) => {
      const take = async (kind: string, ...key: number[]): Promise<void> => {
        const call = `advisory_xact_lock${kind}(${key.join()})`;
        const [lock] = await manager.query<{ taken: boolean }[]>(`SELECT pg_try_${call} AS taken`);
        if (lock?.taken) return;
        onWait();
        await manager.query(`SELECT pg_${call}`);
      };
      const sizes = adding && !isTrial && adding.length <= MOST_FILES_BESIDE_OTHERS ? adding : null;
      await take(sizes ? '_shared' : '', LOCKS.import);
      // Files of one size may be the same, and then the later session must find that the earlier has stored it.
      for (const size of new Set(sizes?.map((bytes) => bytes % 2 ** 31).sort((a, b) => a - b)))
        await take('', FILE_SIZE_LOCK, size);
      return this.inSession(manager, work, isTrial);
    });
  }

  /** A trial that brings no file, and so need not wait for its turn. */
  trying<T>(work: (session: ChangeSession) => Promise<T>): Promise<T> {
    return this.dataSource.transaction('REPEATABLE READ', (manager) => this.inSession(manager, work, true));
  }

  private async inSession<T>(
    manager: EntityManager,
    work: (session: ChangeSession) => Promise<T>,
    isTrial: boolean,
  ): Promise<T> {
    if (isTrial) await manager.query('SAVEPOINT trial');
    const writes = new WriteBehind();
    const session = new ChangeSession(manager, this.partitions, writes, await readChanges(manager), isTrial);
    // A write still under way must not run on after the rollback, outside any transaction.
    const result = await work(session).finally(() => writes.settled());
    await session.finish();
    if (isTrial) await manager.query('ROLLBACK TO trial');
    return result;
  }

  changes(): Promise<ChangeLog> {
    return this.dataSource.transaction('REPEATABLE READ', readChanges);
  }

  /** Whether any file that stands is marked as made-up data. */
  async holdsSynthetic(): Promise<boolean> {
    const query = 'SELECT FROM imports WHERE synthetic AND id NOT IN (SELECT import_id FROM withdrawals) LIMIT 1';
    return (await this.dataSource.query<unknown[]>(query)).length > 0;
  }

  /** The zone that the first import or live day fixed; until then, `initial`. */
  async time(initial?: ExchangeTime): Promise<ExchangeTime> {
    const [first] = await this.dataSource.query<{ zone: string }[]>(
      'SELECT time_zone AS zone FROM imports UNION ALL SELECT time_zone FROM live_days LIMIT 1',
    );
    return first ? exchangeTimeIn(first.zone) : (initial ?? exchangeTimeIn(DEFAULT_TIME_ZONE));
  }
}

const exchangeTimeIn = memoize((zone: string) => new ExchangeTime(zone));

export function checkZone({ imports, liveDays }: ChangeLog, time: ExchangeTime): void {
  const zone = (imports[0] ?? liveDays[0])?.timeZone ?? time.zone;
  if (zone === time.zone) return;
  throw new InputError(`This record's trading days are in ${zone}, not ${time.zone}; set GAVEL_TIMEZONE=${zone}`);
}

export class ChangeSession {
  private readonly stored: (readonly [kind: LedgerKind, key: number])[] = [];
  /** The files that it adds or withdraws. */
  private readonly files: number[] = [];
  private readonly reruns: Omit<Rerun, 'id' | 'at'>[] = [];

  constructor(
    /** For reading the record with this session's files in it. */
    readonly manager: EntityManager,
    private readonly partitions: Partitions,
    private readonly writes: WriteBehind,
    /** Without this session's changes: as it began or, once it has taken its turn, as it ends. */
    public log: ChangeLog,
    private readonly isTrial: boolean,
  ) {}

  async beginFile(time: ExchangeTime, spread?: Spread): Promise<ImportWriter> {
    const id = this.isTrial ? this.unusedId() : await nextId(this.manager, 'imports');
    this.files.push(id);
    return this.writerOf(id, time, spread);
  }

  /** For the messages of a live day that has ended. */
  async beginLiveDay({ importId, timeZone }: LiveDayState): Promise<ImportWriter> {
    await clearInterimImport(this.manager);
    return this.writerOf(importId, exchangeTimeIn(timeZone));
  }

  /** Sessions that add files side by side end one at a time. What depends on the others' files is checked after this. */
  async takeTurn(): Promise<void> {
    await this.writes.settled();
    await lockUntilCommit(this.manager, LOCKS.importEnd);
    this.log = await readChanges(this.manager);
  }

  async withdraw(withdrawal: Omit<Withdrawal, 'at'>): Promise<void> {
    const { importId } = withdrawal;
    const live = this.log.liveDays.find((day) => day.importId === importId);
    if (live && !(await isStillToCome(this.manager, live))) {
      throw new ConflictError(`Import ${importId} is a day of live trading, whose executions are final.`);
    }
    if (live && !this.isTrial && (live.state === 'trading' || !this.log.imports.some(({ id }) => id === importId)))
      throw new ConflictError(`Import ${importId} is a live day that has not been stored yet. Try again shortly.`);
    if (!this.isTrial) await this.manager.insert(Withdrawal, { ...withdrawal, at: new Date() });
    this.stored.push(['withdrawal', importId]);
    if (!live) this.files.push(importId);
  }

  async rerun(request: Omit<Rerun, 'id' | 'at'>): Promise<void> {
    this.reruns.push(request);
    if (this.isTrial) return;
    const { id } = await this.manager.save(Rerun, { ...request, at: new Date() });
    this.stored.push(['rerun', id]);
  }

  async finish(): Promise<void> {
    const imports = this.stored.flatMap(([kind, key]) => (kind === 'rerun' ? [] : key));
    await refuseIfArchived(this.manager, { files: this.files, imports, reruns: this.reruns });
    await refuseIfLive(this.manager, this.files);
    if (!this.isTrial) for (const [kind, key] of this.stored) await seal(this.manager, kind, key);
  }

  /** A number from the sequence would be lost, and leave a hole among the imports. */
  private unusedId(): number {
    const { imports, liveDays } = this.log;
    return Math.max(imports.at(-1)?.id ?? 0, liveDays.at(-1)?.importId ?? 0, ...this.files) + 1;
  }

  private writerOf(id: number, time: ExchangeTime, spread: Spread = inThisThread): ImportWriter {
    this.stored.push(['import', id]);
    return new ImportWriter(id, this.manager, this.partitions, time, this.writes, spread);
  }

  /** The `class` messages of these imports. */
  async classMessages(importIds: readonly number[]): Promise<ClassMessage[]> {
    const query = `SELECT ${MESSAGE_ROW} FROM messages
      WHERE type = 'class' AND import_id = ANY('{${importIds.join()}}')`;
    const messages: ClassMessage[] = [];
    for await (const rows of copyOut(this.manager, query)) {
      for (const row of rows) messages.push(decodeMessage(row) as ClassMessage);
    }
    return messages;
  }
}
