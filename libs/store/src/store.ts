import type pg from 'pg';
import type { DataSource } from 'typeorm';
import { invariant, messageOf, RunError, type OnProgress } from '#base';
import { Archives } from './archive/archives.js';
import { AuditLog } from './audit-log.js';
import { writeBackup, type BackupNews } from './backup/write-backup.js';
import { Compactor } from './blocks/compact.js';
import { Journal } from './journal/journal.js';
import { StoredLines } from './journal/stored-lines.js';
import { LiveJournal } from './live/live-journal.js';
import { Activity } from './month/activity.js';
import { Months } from './month/months.js';
import { connect, migrate } from './postgres/data-source.js';
import { Partitions } from './postgres/partitions.js';
import { usersQuery } from './postgres/users-query.js';
import { Publisher } from './revisions/publisher.js';
import { RerunChecks } from './revisions/rerun-checks.js';
import { Revisions } from './revisions/revisions.js';
import { verifyRecord, type Verification, type VerifyOptions } from './verify/verify.js';

/** Everything that Gavel keeps, in one Postgres database. Its parts hold the messages and the tapes. */
export class Store {
  readonly journal: Journal;
  readonly revisions: Revisions;
  readonly publisher: Publisher;
  readonly rerunChecks: RerunChecks;
  readonly months: Months;
  readonly lines: StoredLines;
  readonly activity: Activity;
  readonly live: LiveJournal;
  readonly audit: AuditLog;
  readonly archives: Archives;
  readonly compactor: Compactor;
  private isClosed = false;

  private constructor(
    readonly url: string,
    /** Tells this record from others, as where several share one Redis. */
    readonly id: string,
    /** For the libraries that keep their own SQL. */
    readonly dataSource: DataSource,
  ) {
    const partitions = new Partitions(dataSource);
    this.journal = new Journal(dataSource, partitions);
    this.revisions = new Revisions(dataSource, partitions);
    this.publisher = new Publisher(dataSource);
    this.rerunChecks = new RerunChecks(dataSource);
    this.months = new Months(dataSource);
    this.lines = new StoredLines(dataSource);
    this.activity = new Activity(dataSource);
    this.live = new LiveJournal(dataSource);
    this.audit = new AuditLog(dataSource);
    this.archives = new Archives(dataSource, partitions);
    this.compactor = new Compactor(dataSource, partitions);
  }

  /** Connects, and applies any migrations that are due. */
  static async open(url: string): Promise<Store> {
    const dataSource = await connect(url);
    try {
      await migrate(dataSource);
      const [identity] = await dataSource.query<{ id: string }[]>('SELECT id FROM record_identity');
      invariant(identity, 'a record has an identity');
      return new Store(url, identity.id, dataSource);
    } catch (error) {
      await dataSource.destroy();
      throw error;
    }
  }

  /** Calls back if the server goes away before `close`. Job queues would otherwise wait for it without end. */
  async whenLost(onLost: (error: RunError) => void): Promise<void> {
    const client = (await this.dataSource.createQueryRunner().connect()) as pg.PoolClient;
    client.on('error', (error) => {
      // Closing does not wait for the server to hear of it, so a stop that follows may still be announced here.
      if (this.isClosed) return;
      onLost(new RunError(`Lost the connection to Postgres (${messageOf(error)}). Run the same command again.`));
    });
  }

  /** Fails unless Postgres answers. */
  async ping(): Promise<void> {
    await this.dataSource.query('SELECT');
  }

  select(query: string): AsyncGenerator<(string | null)[]> {
    return usersQuery(this.dataSource, query);
  }

  verify(keptHead: string | null, onProgress: OnProgress, options?: VerifyOptions): Promise<Verification> {
    return verifyRecord(this.dataSource, keptHead, onProgress, options);
  }

  backup(onNews: (news: BackupNews) => void): AsyncGenerator<string> {
    return writeBackup(this.dataSource, onNews);
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.dataSource.destroy();
  }
}
