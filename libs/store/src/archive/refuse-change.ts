import type { EntityManager } from 'typeorm';
import { ConflictError } from '#base';
import { monthBounds, monthOf, type Day } from '#market';
import { ROWS_OF_BLOCK } from '../blocks/block-rows.js';
import type { Rerun } from '../entities/index.js';
import { describeArchived, isPresent, readArchived, type ArchivedMonth } from './archived-months.js';

export interface Change {
  /** The files that are added or withdrawn. */
  readonly files: readonly number[];
  /** Those, and a live day that is being stored, which can reach back only with a bust. */
  readonly imports: readonly number[];
  readonly reruns: readonly Pick<Rerun, 'month' | 'viewsOnly' | 'setAside'>[];
}

/**
 * The first day, before $2, from which these files could change what is handed on: settings, firms and GTC orders.
 * They must hold settings or firms, or be of a class that has GTC orders, or be all that a class has before an archived day.
 */
const FIRST_TO_CARRY = `
  WITH touched AS (
    SELECT DISTINCT class, trading_day FROM message_blocks WHERE import_id = ANY($1) AND trading_day < $2
  ) SELECT min(trading_day) AS day FROM touched t WHERE EXISTS (
    SELECT FROM message_blocks b CROSS JOIN LATERAL (
      SELECT FROM ${ROWS_OF_BLOCK} AND (tif = 'gtc' OR type IN ('class', 'firm') AND import_id = ANY($1))
      OFFSET 0
    ) m WHERE (b.class, b.trading_day) = (t.class, t.trading_day)
  ) OR class IN (
    SELECT c.class FROM current_revisions c JOIN revisions r ON r.id = c.revision_id JOIN carries ON digest = r.carried_out
    WHERE c.trading_day < $2 AND strpos(state::text, '"orders":[{') > 0
  ) OR EXISTS (
    SELECT FROM current_revisions c WHERE c.class = t.class AND c.trading_day > t.trading_day AND NOT ${isPresent('c.trading_day')}
      AND NOT EXISTS (
        SELECT FROM message_blocks b WHERE b.class = c.class AND b.trading_day < c.trading_day
          AND import_id <> ALL($1) AND import_id NOT IN (SELECT import_id FROM withdrawals)))`;

/** Refuses a change that could need an archived month to be run again. Call it under the lock on imports. */
export async function refuseIfArchived(manager: EntityManager, { files, imports, reruns }: Change): Promise<void> {
  const archived = await readArchived(manager);
  const last = archived.at(-1);
  if (!last) return;
  const refuse = (away: ArchivedMonth | undefined, why: string): void => {
    if (away) throw new ConflictError(`Nothing was changed${why}. ${describeArchived(away)}`);
  };
  const carriedFrom = (month: string): void => {
    const next = archived.find((one) => one.month > month);
    refuse(next, `, because ${month} could then hand on other settings, firms or GTC orders to a later month`);
  };

  const touched = await manager.query<{ month: string; name: string }[]>(
    `SELECT DISTINCT to_char(trading_day, 'YYYY-MM') AS month, file_name AS name
     FROM message_blocks JOIN imports ON id = import_id WHERE import_id = ANY($1) ORDER BY 1, 2`,
    [imports],
  );
  const named = (month: string): ArchivedMonth | undefined => archived.find((one) => one.month === month);
  for (const { month, name } of touched) refuse(named(month), `: ${name} has messages of ${month}`);
  for (const { month, viewsOnly, setAside } of reruns) {
    refuse(named(month), '');
    if (!viewsOnly && !setAside) carriedFrom(month);
  }
  if (!touched.some(({ month }) => month < last.month)) return;
  const [first] = await manager.query<{ day: Day | null }[]>(FIRST_TO_CARRY, [files, monthBounds(last.month)[0]]);
  if (first?.day) carriedFrom(monthOf(first.day));
}
