import type { EntityManager } from 'typeorm';
import type { Store } from '#store';
import type { Channel, Destination } from './destinations.js';

export const ALERT_STATES = ['waiting', 'retrying', 'sent', 'failed', 'dropped'] as const;
export type AlertState = (typeof ALERT_STATES)[number];

export interface Draft extends Destination {
  readonly kind: string;
  readonly subject: string;
  readonly paths: readonly string[];
}

export interface Queued extends Draft {
  readonly number: number;
  /** Random, and the same at every attempt. */
  readonly id: string;
  readonly createdAt: Date;
}

const GATHER = "interval '5 minutes'";
const BACK_OFF = "least(interval '15 seconds' * 2 ^ least(attempts, 10), interval '1 hour')";
const GIVE_UP = "interval '3 days'";
const KEEP = "interval '90 days'";

const SAME = 'channel = $1 AND address = $2 AND owner IS NOT DISTINCT FROM $3 AND kind = $4';
const INSERT = 'INSERT INTO alerts (channel, address, owner, kind, subject, paths';

function valuesOf({ channel, address, owner, kind, subject, paths }: Draft): unknown[] {
  return [channel, address, owner, kind, subject, paths];
}

/**
 * Joins the same kind's message to the same address, if that has not been tried yet. A new one waits a little after
 * the last, so that a long replay or a morning's assignments make few messages.
 */
export async function enqueue(manager: EntityManager, draft: Draft): Promise<void> {
  await manager.query(
    `WITH joined AS (
       UPDATE alerts SET paths = paths || ARRAY(SELECT path FROM unnest($6::text[]) path WHERE path <> ALL(paths))
       WHERE ${SAME} AND state = 'waiting' AND attempts = 0 RETURNING 1)
     ${INSERT}, due_at)
     SELECT $1, $2, $3, $4, $5, $6, greatest(now(), (SELECT max(tried_at) + ${GATHER} FROM alerts WHERE ${SAME}))
     WHERE NOT EXISTS (TABLE joined)`,
    valuesOf(draft),
  );
}

/** The messages that wait to be sent. Times are Postgres's, so that servers' clocks need not agree. */
export class Outbox {
  constructor(private readonly store: Store) {}

  /** Oldest first. */
  unsent(channel: Channel): Promise<(Destination & { number: number; kind: string; isDue: boolean })[]> {
    return this.store.dataSource.query(
      `SELECT number, kind, channel, address, owner, due_at <= now() AS "isDue" FROM alerts
       WHERE channel = $1 AND due_at IS NOT NULL ORDER BY number`,
      [channel],
    );
  }

  /** Nothing joins it after this, so a repeat after a crash says just what the first attempt said. */
  async begin(number: number): Promise<Queued | undefined> {
    const [queued] = await this.store.dataSource.query<Queued[]>(
      `WITH begun AS (
         UPDATE alerts SET attempts = attempts + 1, tried_at = now() WHERE number = $1 AND due_at IS NOT NULL RETURNING *)
       SELECT number, id, kind, channel, address, owner, subject, paths, created_at AS "createdAt" FROM begun`,
      [number],
    );
    return queued;
  }

  async settle(number: number, state: 'sent' | 'failed' | 'dropped', problem: string | null): Promise<void> {
    await this.store.dataSource.query('UPDATE alerts SET state = $2, problem = $3, due_at = NULL WHERE number = $1', [
      number,
      state,
      problem,
    ]);
  }

  async retryLater(number: number, problem: string): Promise<void> {
    await this.store.dataSource.query(
      `UPDATE alerts SET problem = $2,
         state = CASE WHEN created_at > now() - ${GIVE_UP} THEN 'retrying' ELSE 'failed' END,
         due_at = CASE WHEN created_at > now() - ${GIVE_UP} THEN now() + ${BACK_OFF} END
       WHERE number = $1`,
      [number, problem],
    );
  }

  /** For a message that is tried once, by its maker. It stands as failed until that is settled. */
  async addTried(draft: Draft): Promise<Queued> {
    const [row] = await this.store.dataSource.query<[Omit<Queued, keyof Draft>]>(
      `${INSERT}, state, attempts, tried_at, problem)
       VALUES ($1, $2, $3, $4, $5, $6, 'failed', 1, now(), 'It was not seen to finish.')
       RETURNING number, id, created_at AS "createdAt"`,
      valuesOf(draft),
    );
    return { ...draft, ...row };
  }

  async prune(): Promise<void> {
    await this.store.dataSource.query(`DELETE FROM alerts WHERE due_at IS NULL AND created_at < now() - ${KEEP}`);
  }
}
