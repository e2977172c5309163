import type { EntityManager } from 'typeorm';
import { ConflictError, invariant } from '#base';
import { ExchangeTime, MICROS_PER_MS, type Day, type Micros } from '#market';
import { ROWS_OF_BLOCK } from '../blocks/block-rows.js';
import { LiveDay } from '../entities/index.js';
import { LOCKS, lockUntilCommit } from '../postgres/locks.js';

export const LIVE_FORMAT = 'live';

/** A day is `trading` until midnight, `ended` until its messages are stored and replayed, and then `sealed`. */
export type LiveDayState = Omit<LiveDay, 'starts'> & {
  readonly state: 'trading' | 'ended' | 'sealed';
  /** Set for one that a wrong clock had dated. */
  readonly withdrawnOn: Day | null;
};

/** In the order that they were traded. */
export async function readLiveDays(manager: EntityManager): Promise<LiveDayState[]> {
  return manager.query(`
    SELECT import_id AS "importId", trading_day AS day, time_zone AS "timeZone", engine_version AS "engineVersion",
      alias_key AS "aliasKey", opened_at AS "openedAt", blocked_classes AS "blockedClasses",
      (SELECT (at AT TIME ZONE time_zone)::date FROM withdrawals w WHERE w.import_id = d.import_id) AS "withdrawnOn",
      CASE WHEN import_id IN (SELECT unnest(import_ids) FROM ONLY publications) THEN 'sealed'
        WHEN import_id IN (SELECT import_id FROM live_day_ends) THEN 'ended' ELSE 'trading' END AS state
    FROM live_days d ORDER BY import_id`);
}

export async function readStarts(manager: EntityManager, importId: number): Promise<LiveDay['starts']> {
  return (await manager.findOneByOrFail(LiveDay, { importId })).starts;
}

export async function postgresTime(manager: EntityManager): Promise<Micros> {
  const [row] = await manager.query<{ now: Micros }[]>(
    'SELECT (extract(epoch FROM clock_timestamp()) * 1000000)::bigint AS now',
  );
  invariant(row, 'Postgres has a clock');
  return row.now;
}

/** By this machine's clock and by Postgres's. Only a wrong clock can have traded on such a day. */
export async function isStillToCome(manager: EntityManager, { day, timeZone }: LiveDayState): Promise<boolean> {
  const now = Math.max(await postgresTime(manager), Date.now() * MICROS_PER_MS);
  return new ExchangeTime(timeZone).tradingDay(now).day < day;
}

/** Live executions are final, though a sealed day's trade may be busted. Call it last in a transaction that adds or withdraws these imports. */
export async function refuseIfLive(manager: EntityManager, importIds: readonly number[]): Promise<void> {
  await lockUntilCommit(manager, LOCKS.liveOpening);
  const days = (await readLiveDays(manager)).filter(({ withdrawnOn }) => withdrawnOn === null);
  const unsealed = days.find(({ state }) => state !== 'sealed')?.day ?? null;
  const [clash] = await manager.query<{ name: string; day: Day }[]>(
    `SELECT file_name AS name, trading_day AS day FROM message_blocks b JOIN imports ON id = import_id
     WHERE import_id = ANY($1) AND (trading_day >= $3 OR trading_day = ANY($2) AND row_count > (
       SELECT count(*) FROM ${ROWS_OF_BLOCK} AND type = 'recorded_bust'))
     ORDER BY 2 LIMIT 1`,
    [importIds, days.map(({ day }) => day), unsealed],
  );
  if (!clash) return;
  const when = days.some(({ day }) => day === clash.day)
    ? 'which was traded live'
    : 'after a day that is being traded live';
  throw new ConflictError(
    `Nothing was changed: ${clash.name} has messages on ${clash.day}, ${when}. Live executions are final.`,
  );
}
