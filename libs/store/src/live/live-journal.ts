import type pg from 'pg';
import type { DataSource, EntityManager } from 'typeorm';
import type { Micros } from '#market';
import type { LiveDay } from '../entities/index.js';
import { holding, LOCKS } from '../postgres/locks.js';
import { readCheckpoints, writeCheckpoints, type Checkpoint } from './checkpoints.js';
import { COMMIT_ROWS, decodeCommit, decodeEvents, type CommitRow, type LiveCommit } from './commits.js';
import { InterimWriter } from './interim-writer.js';
import { LiveLease } from './lease.js';
import { isStillToCome, postgresTime, readLiveDays, readStarts, type LiveDayState } from './live-days.js';
import { LivePost } from './post.js';
import { LiveRoster } from './roster.js';

/** One server's place among those that trade. The lease and the roster share a connection, so use them in turn. */
export interface LiveSeat {
  readonly lease: LiveLease;
  readonly roster: LiveRoster;
  readonly post: LivePost;
}

const COMMITS_AT_ONCE = 100;

/** Postgres ends the connection of a server that is silent for this long, and its leases end with it. */
const LEASE_MS = 10_000;

// An acknowledgement must outlive a crash whatever the server's default; and a dead owner's lock must not wait for TCP's two hours.
const OWNER_SESSION = `SET synchronous_commit = on; SET tcp_keepalives_idle = 5; SET tcp_keepalives_interval = 2; SET tcp_keepalives_count = 3`;
const expiring = (ms: number): string =>
  `SET idle_session_timeout = ${ms}; SET idle_in_transaction_session_timeout = ${ms}`;

/** What was sent and what happened in live trading, commit by commit. */
export class LiveJournal {
  constructor(private readonly dataSource: DataSource) {}

  /** Runs `work` with every shard, while no server trades; false, at once, if one does. */
  owning(work: (lease: LiveLease) => Promise<void>): Promise<boolean> {
    return this.locking('pg_try_advisory_lock', (manager) => work(new LiveLease(manager)));
  }

  /** Runs `work` as one of the servers that trade; false, at once, while a process is `owning`. */
  sharing(work: (seat: LiveSeat) => Promise<void>): Promise<boolean> {
    return this.locking('pg_try_advisory_lock_shared', async (manager) => {
      // Letters have a connection of their own, so that they do not wait for a commit.
      const runner = this.dataSource.createQueryRunner();
      const post = new LivePost((await runner.connect()) as pg.PoolClient);
      try {
        await manager.query(expiring(LEASE_MS));
        await work({ lease: new LiveLease(manager), roster: new LiveRoster(manager), post });
      } finally {
        await post.close().catch(() => undefined);
        await runner.release();
      }
    });
  }

  /** One process at a time keeps an unsealed day's figures up to date. */
  following<T>(day: LiveDayState, work: (interim: InterimWriter) => Promise<T>): Promise<T> {
    return holding(this.dataSource, LOCKS.interim, (manager) => work(new InterimWriter(manager, day)));
  }

  days(): Promise<LiveDayState[]> {
    return readLiveDays(this.dataSource.manager);
  }

  /** By Postgres's clock. */
  now(): Promise<Micros> {
    return postgresTime(this.dataSource.manager);
  }

  isStillToCome(day: LiveDayState): Promise<boolean> {
    return isStillToCome(this.dataSource.manager, day);
  }

  starts(importId: number): Promise<LiveDay['starts']> {
    return readStarts(this.dataSource.manager, importId);
  }

  /** 0 if the day has none. */
  async lastPosition(importId: number): Promise<number> {
    const query = 'SELECT coalesce(max(position), 0) AS last FROM live_commits WHERE import_id = $1';
    return (await this.dataSource.query<[{ last: number }]>(query, [importId]))[0].last;
  }

  async commitAt({ importId, position }: Pick<LiveCommit, 'importId' | 'position'>): Promise<LiveCommit | null> {
    const query = `${COMMIT_ROWS} WHERE import_id = $1 AND position = $2`;
    return (await this.dataSource.query<CommitRow[]>(query, [importId, position])).map(decodeCommit)[0] ?? null;
  }

  /** The events alone of the next few commits: at least one commit's, and no more once there are so many bytes. */
  async eventsAfter(
    { importId, position }: Pick<LiveCommit, 'importId' | 'position'>,
    bytes: number,
  ): Promise<Pick<LiveCommit, 'importId' | 'position' | 'events'>[]> {
    const rows = await this.dataSource.query<Pick<CommitRow, 'importId' | 'position' | 'events' | 'linesBefore'>[]>(
      `SELECT import_id AS "importId", position, events, lines_before AS "linesBefore" FROM (
         SELECT import_id, position, events, lines_before,
           sum(octet_length(events)) OVER (ORDER BY import_id, position) - octet_length(events) AS before
         FROM live_commits WHERE (import_id, position) > ($1, $2) ORDER BY import_id, position LIMIT $3
       ) next WHERE before < $4`,
      [importId, position, COMMITS_AT_ONCE, bytes],
    );
    return rows.map((row) => ({ importId: row.importId, position: row.position, events: decodeEvents(row) }));
  }

  /** All that one day has so far, after a position; or those of them that speak for any of some shards. */
  async *commitsOf(importId: number, after: number = 0, shards?: readonly number[]): AsyncGenerator<LiveCommit> {
    const query = `${COMMIT_ROWS} WHERE import_id = $1 AND position > $2 AND (shards && $3) IS NOT FALSE
      ORDER BY position LIMIT ${COMMITS_AT_ONCE}`;
    for (let position = after; ;) {
      const rows = await this.dataSource.query<CommitRow[]>(query, [importId, position, shards ?? null]);
      for (const row of rows) yield decodeCommit(row);
      if (rows.length < COMMITS_AT_ONCE) return;
      position = rows.at(-1)?.position ?? position;
    }
  }

  /** The hash that ends a day's chain; `null` while it trades. */
  async endOf(importId: number): Promise<{ commits: number; hash: string } | null> {
    const query = 'SELECT commits, hash FROM live_day_ends WHERE import_id = $1';
    return (await this.dataSource.query<{ commits: number; hash: string }[]>(query, [importId]))[0] ?? null;
  }

  checkpoints(importId: number, engineVersion: string, shards: readonly number[]): Promise<Checkpoint[]> {
    return readCheckpoints(this.dataSource.manager, importId, engineVersion, shards);
  }

  saveCheckpoints(importId: number, engineVersion: string, checkpoints: readonly Checkpoint[]): Promise<void> {
    return writeCheckpoints(this.dataSource.manager, importId, engineVersion, checkpoints);
  }

  private async locking(tryLock: string, work: (manager: EntityManager) => Promise<void>): Promise<boolean> {
    const runner = this.dataSource.createQueryRunner();
    try {
      const [lock] = await runner.manager.query<{ taken: boolean }[]>(`SELECT ${tryLock}($1) AS taken`, [
        LOCKS.liveOwner,
      ]);
      if (!lock?.taken) return false;
      await runner.query(OWNER_SESSION);
      await work(runner.manager);
      return true;
    } finally {
      await runner.query(`SELECT pg_advisory_unlock_all(); ${expiring(0)}`).catch(() => undefined);
      await runner.release();
    }
  }
}
