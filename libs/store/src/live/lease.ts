import { randomBytes } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { codeOf, UnavailableError } from '#base';
import type { Day } from '#market';
import { LiveDay } from '../entities/index.js';
import { readChanges } from '../journal/changes.js';
import { seal } from '../ledger/ledger.js';
import { LOCKS, lockUntilCommit, NUMBERED_LOCKS } from '../postgres/locks.js';
import { nextId } from '../postgres/sequences.js';
import { writeCheckpoints, type Checkpoint } from './checkpoints.js';
import { contentDigest, encodeCommit, placeCommit, type DraftCommit, type LiveCommit } from './commits.js';
import type { LiveDayState } from './live-days.js';

/** Where the messages of a request with an idempotency key went. */
export interface KeptRequest {
  readonly sender: string;
  readonly key: string;
  readonly digest: string;
  readonly importId: number;
  readonly position: number;
  readonly firstLine: number;
}

const KEYS_KEPT_DAYS = 7;
const RENEW_MS = 1000;

/** A request in a commit that has no place yet. */
type NewRequest = Omit<KeptRequest, 'importId' | 'position'>;

// One statement, so one round trip and one flush.
const APPEND = `
  SELECT next_position AS position, lines_so_far AS "linesBefore", next_hash AS hash
  FROM append_live_commit(${LOCKS.liveAppend}, $1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)`;

/** Files may give a live day its firms and settings, and nothing else. */
const IN_THE_WAY = `
  SELECT b.import_id AS id FROM message_blocks b
  WHERE b.import_id = ANY($2) AND b.trading_day >= $1 AND (b.trading_day > $1 OR b.import_id = ANY($3) OR EXISTS (
    SELECT FROM current_revisions c JOIN day_totals USING (revision_id)
    WHERE (c.class, c.trading_day) = (b.class, $1) AND (totals ->> 'marketMessages')::bigint > 0))
  LIMIT 1`;

/** What a misdated day executed did happen. Though withdrawn, it hands on its orders, as if it came just before the next live day. */
const STARTS = `
  SELECT DISTINCT ON (class) class, carried_out AS digest, as_of AS day FROM (
    SELECT r.*, r.trading_day AS as_of, true AS is_current FROM current_revisions c JOIN revisions r ON r.id = c.revision_id
    UNION ALL
    SELECT r.*, coalesce((SELECT min(trading_day) FROM live_days n WHERE n.import_id > d.import_id), $1), false
    FROM live_days d JOIN withdrawals USING (import_id) JOIN revisions r ON d.import_id = ANY(r.import_ids)
  ) known ORDER BY class, as_of DESC, is_current DESC, id DESC`;

/**
 * The right to trade some shards. Each is a lock, and every commit is written on the connection that holds the locks,
 * so a process that has lost them can commit nothing more.
 */
export class LiveLease {
  private renewedAt = 0;

  constructor(private readonly manager: EntityManager) {}

  /** Gives those of them that were free. None may be held already. */
  async take(shards: readonly number[]): Promise<number[]> {
    const taken = await this.manager.query<{ shard: number }[]>(
      'SELECT shard FROM unnest($2::integer[]) AS shard WHERE pg_try_advisory_lock($1, shard)',
      [NUMBERED_LOCKS.liveShard, shards],
    );
    return taken.map(({ shard }) => shard);
  }

  async release(shards: readonly number[]): Promise<void> {
    const query = 'SELECT pg_advisory_unlock($1, shard) FROM unnest($2::integer[]) AS shard';
    await this.manager.query(query, [NUMBERED_LOCKS.liveShard, shards]);
  }

  /** Fixes what each class starts the day from. It needs every shard. */
  openDay(opening: { day: Day; timeZone: string; engineVersion: string }): Promise<LiveDayState> {
    return this.manager.transaction(async (manager) => {
      await lockUntilCommit(manager, LOCKS.liveOpening);
      const { standing, pending, failedDays } = await readChanges(manager);
      const ids = [standing, pending.imports].map((imports) => imports.map(({ id }) => id));
      const [blocking] = await manager.query<{ id: number }[]>(IN_THE_WAY, [opening.day, ...ids]);
      if (blocking) {
        throw new UnavailableError(
          `Live trading cannot open: import ${blocking.id} has order flow for ${opening.day} or later, or is still being replayed.`,
        );
      }
      const starts = await manager.query<{ class: string; digest: string; day: Day }[]>(STARTS, [opening.day]);
      const startsFrom = new Map(starts.map((one) => [one.class, one.day]));
      const blocked = failedDays.filter(
        (one) => (startsFrom.get(one.class) ?? '') <= (one.laterDays.at(-1) ?? one.day),
      );
      const day = {
        ...opening,
        importId: await nextId(manager, 'imports'),
        aliasKey: randomBytes(32).toString('hex'),
        openedAt: new Date(),
        blockedClasses: blocked.length > 0 ? blocked.map((one) => one.class) : null,
      };
      await manager.insert(LiveDay, {
        ...day,
        starts: Object.fromEntries(starts.map((one) => [one.class, one.digest])),
      });
      await manager.query(
        `DELETE FROM live_requests WHERE import_id IN (SELECT import_id FROM live_days WHERE trading_day < $1::date - ${KEYS_KEPT_DAYS})`,
        [opening.day],
      );
      await seal(manager, 'live day', day.importId);
      return { ...day, state: 'trading', withdrawnOn: null };
    });
  }

  keptRequests(wanted: readonly Pick<KeptRequest, 'sender' | 'key'>[]): Promise<KeptRequest[]> {
    return this.manager.query(
      `SELECT sender, key, digest, import_id AS "importId", position, first_line AS "firstLine"
       FROM live_requests JOIN unnest($1::text[], $2::text[]) AS wanted (sender, key) USING (sender, key)`,
      [wanted.map(({ sender }) => sender), wanted.map(({ key }) => key)],
    );
  }

  /** Resolves once it is durable. `null`, with nothing stored, if another server has just kept one of the requests' keys. */
  async append(draft: DraftCommit, requests: readonly NewRequest[] = []): Promise<LiveCommit | null> {
    try {
      return (await this.write(draft, requests)).commit;
    } catch (error) {
      if (codeOf(error) === '23505' && requests.length > 0) return null;
      throw error;
    }
  }

  /** Stores the day's last commit, and enters the end of its chain in the ledger. It needs every shard. */
  endDay(draft: DraftCommit): Promise<LiveCommit> {
    return this.manager.transaction(async (manager) => {
      const { commit, hash } = await this.write(draft, []);
      await manager.query('INSERT INTO live_day_ends VALUES ($1, $2, $3)', [commit.importId, commit.position, hash]);
      await manager.query('DELETE FROM live_checkpoints');
      await seal(manager, 'live close', commit.importId);
      return commit;
    });
  }

  /** For shards that it is about to release. */
  saveCheckpoints(importId: number, engineVersion: string, checkpoints: readonly Checkpoint[]): Promise<void> {
    return writeCheckpoints(this.manager, importId, engineVersion, checkpoints);
  }

  /** Any query renews it. Call this as often as you like during long work that makes none. */
  async renew(): Promise<void> {
    if (performance.now() - this.renewedAt < RENEW_MS) return;
    this.renewedAt = performance.now();
    await this.manager.query('SELECT');
  }

  private async write(
    draft: DraftCommit,
    requests: readonly NewRequest[],
  ): Promise<{ commit: LiveCommit; hash: string }> {
    const content = encodeCommit(draft);
    const { clock, shards, lineCount, messages, events } = content;
    const kept = (['sender', 'key', 'digest', 'firstLine'] as const).map((field) => requests.map((one) => one[field]));
    const [{ position, linesBefore, hash }] = await this.manager.query<
      [{ position: number; linesBefore: number; hash: string }]
    >(APPEND, [draft.importId, clock, shards, lineCount, messages, events, contentDigest(content), ...kept]);
    return { commit: placeCommit(draft, position, linesBefore), hash };
  }
}
