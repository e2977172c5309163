import type { EntityManager } from 'typeorm';
import type { Micros } from '#market';
import { LOCKS, lockUntilCommit, NUMBERED_LOCKS } from '../postgres/locks.js';
import { BELL } from './post.js';

export interface LiveServer {
  /** A server that joined earlier has a lower one. */
  readonly id: number;
  /** Its public key, and where its letters go. */
  readonly key: string;
}

/** Who is trading, eldest first, and for each shard the server that is to hold it. */
export interface Roll {
  readonly servers: readonly LiveServer[];
  readonly plan: readonly number[];
}

/** The server that has traded longest, as one that would join it finds it. */
export interface Eldest {
  readonly engineVersion: string;
  /** How far the newcomer's clock is ahead of the eldest's. */
  readonly aheadBy: Micros;
}

const POSTGRES_TIME = '(extract(epoch FROM clock_timestamp()) * 1000000)::bigint';
/** A server is there for as long as its connection holds the lock of its number. */
const IS_THERE = `NOT pg_try_advisory_xact_lock_shared(${NUMBERED_LOCKS.liveServer}, id)`;
/** A smaller change in a server's distance from Postgres's clock is not worth a write. */
const DRIFT_NOTED: Micros = 250_000;

const LOOK = `
  WITH noted AS (
    UPDATE live_servers SET ahead_micros = $2 - ${POSTGRES_TIME}
    WHERE id = $1 AND abs($2 - ${POSTGRES_TIME} - ahead_micros) > ${DRIFT_NOTED}
  )
  SELECT holders AS plan,
    (SELECT json_agg(json_build_object('id', id, 'key', key) ORDER BY id) FROM live_servers WHERE id = $1 OR ${IS_THERE}) AS servers
  FROM live_plan`;

/** The servers that share live trading. The plan only says who should take what: the lease's locks decide who has it. */
export class LiveRoster {
  constructor(private readonly manager: EntityManager) {}

  /** Gives this server's id, unless `admit` throws. */
  join(
    { key, engineVersion }: { key: string; engineVersion: string },
    now: () => Micros,
    admit: (eldest: Eldest) => void,
  ): Promise<number> {
    return this.manager.transaction(async (manager) => {
      await lockUntilCommit(manager, LOCKS.liveJoining);
      await manager.query(`DELETE FROM live_servers WHERE NOT (${IS_THERE})`);
      const [eldest] = await manager.query<Eldest[]>(
        `SELECT engine_version AS "engineVersion", $1 - ${POSTGRES_TIME} - ahead_micros AS "aheadBy"
         FROM live_servers ORDER BY id LIMIT 1`,
        [now()],
      );
      if (eldest) admit(eldest);
      const [{ id }] = await manager.query<[{ id: number }]>(
        `WITH joined AS (
           INSERT INTO live_servers (key, engine_version, ahead_micros) VALUES ($1, $2, $3 - ${POSTGRES_TIME}) RETURNING id
         )
         SELECT id, pg_advisory_lock(${NUMBERED_LOCKS.liveServer}, id), pg_notify('${BELL}', '') FROM joined`,
        [key, engineVersion, now()],
      );
      return id;
    });
  }

  async look(id: number, now: Micros): Promise<Roll> {
    return (await this.manager.query<[Roll]>(LOOK, [id, now]))[0];
  }

  /** False if another server has changed the plan since it was read. */
  async replan(from: readonly number[], to: readonly number[]): Promise<boolean> {
    const changed = await this.manager.query<unknown[]>(
      `WITH changed AS (UPDATE live_plan SET holders = $2 WHERE holders = $1 RETURNING 1)
       SELECT pg_notify('${BELL}', '') FROM changed`,
      [from, to],
    );
    return changed.length > 0;
  }

  /** Gives up its place and its shards, and tells the others. */
  async leave(): Promise<void> {
    await this.manager.query(`SELECT pg_advisory_unlock_all(), pg_notify('${BELL}', '')`);
  }
}
