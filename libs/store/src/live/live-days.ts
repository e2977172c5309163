import type { EntityManager } from 'typeorm';
import { ConflictError } from '#base';
import type { Day } from '#market';
import { LiveDay } from '../entities/index.js';
import { LOCKS, lockUntilCommit } from '../postgres/locks.js';

export const LIVE_FORMAT = 'live';

/** A day is `trading` until midnight, `ended` until its messages are stored and replayed, and then `sealed`. */
export type LiveDayState = Omit<LiveDay, 'starts'> & { readonly state: 'trading' | 'ended' | 'sealed' };

/** Oldest first. */
export async function readLiveDays(manager: EntityManager): Promise<LiveDayState[]> {
  return manager.query(`
    SELECT import_id AS "importId", trading_day AS day, time_zone AS "timeZone", engine_version AS "engineVersion",
      alias_key AS "aliasKey", opened_at AS "openedAt",
      CASE WHEN import_id IN (SELECT unnest(import_ids) FROM ONLY publications) THEN 'sealed'
        WHEN import_id IN (SELECT import_id FROM live_day_ends) THEN 'ended' ELSE 'trading' END AS state
    FROM live_days ORDER BY trading_day`);
}

export async function readStarts(manager: EntityManager, importId: number): Promise<LiveDay['starts']> {
  return (await manager.findOneByOrFail(LiveDay, { importId })).starts;
}

/** Live executions are final, though a sealed day's trade may be busted. Call it last in a transaction that adds or withdraws these imports. */
export async function refuseIfLive(manager: EntityManager, importIds: readonly number[]): Promise<void> {
  await lockUntilCommit(manager, LOCKS.liveOpening);
  const days = await readLiveDays(manager);
  const unsealed = days.find(({ state }) => state !== 'sealed')?.day ?? null;
  const [clash] = await manager.query<{ name: string; day: Day }[]>(
    `SELECT file_name AS name, trading_day AS day FROM message_blocks b JOIN imports ON id = import_id
     WHERE import_id = ANY($1) AND (trading_day >= $3 OR trading_day = ANY($2) AND EXISTS (
       SELECT FROM messages m WHERE (m.import_id, m.trading_day) = (b.import_id, b.trading_day) AND type <> 'recorded_bust'
         AND position BETWEEN first_position AND first_position + row_count - 1))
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
