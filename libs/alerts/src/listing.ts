import type { Store } from '#store';
import { shownAddress, type Channel } from './destinations.js';
import { ALERT_STATES, type AlertState } from './outbox.js';

/** One message to one address. */
export interface ListedAlert {
  readonly number: number;
  /** In the mail's Message-ID, and in the webhook's body. */
  readonly id: string;
  readonly kind: string;
  readonly subject: string;
  /** The console's pages that it links to. */
  readonly paths: readonly string[];
  readonly channel: Channel;
  /** A mail address, or the webhook's scheme and host. */
  readonly to: string;
  readonly state: AlertState;
  readonly attempts: number;
  /** Why its last attempt failed, or why it was dropped. */
  readonly problem: string | null;
  readonly createdAt: string;
  readonly triedAt: string | null;
  /** When it will next be tried. */
  readonly dueAt: string | null;
}

export interface AlertQuery {
  readonly state?: AlertState;
  /** Only those with a lower number. */
  readonly before?: number;
  readonly limit: number;
}

type Row = Omit<ListedAlert, 'createdAt' | 'triedAt' | 'dueAt'> & {
  readonly createdAt: Date;
  readonly triedAt: Date | null;
  readonly dueAt: Date | null;
};

/** Newest first. */
export async function listAlerts(store: Store, { state, before, limit }: AlertQuery): Promise<ListedAlert[]> {
  const time = await store.journal.time();
  const rows = await store.dataSource.query<Row[]>(
    `SELECT number, id, kind, subject, paths, channel, address AS to, state, attempts, problem,
            created_at AS "createdAt", tried_at AS "triedAt", due_at AS "dueAt"
     FROM alerts WHERE ($1::text IS NULL OR state = $1) AND ($2::bigint IS NULL OR number < $2)
     ORDER BY number DESC LIMIT $3`,
    [state ?? null, before ?? null, limit],
  );
  return rows.map((row) => ({
    ...row,
    to: shownAddress({ address: row.to }),
    createdAt: time.formatDate(row.createdAt),
    triedAt: row.triedAt && time.formatDate(row.triedAt),
    dueAt: row.dueAt && time.formatDate(row.dueAt),
  }));
}

export async function countAlerts(store: Store): Promise<Record<AlertState | 'all', number>> {
  const rows = await store.dataSource.query<{ state: string; count: number }[]>(
    "SELECT coalesce(state, 'all') AS state, count(*) FROM alerts GROUP BY ROLLUP (alerts.state)",
  );
  const countOf = (wanted: string): [string, number] => [
    wanted,
    rows.find(({ state }) => state === wanted)?.count ?? 0,
  ];
  return Object.fromEntries([...ALERT_STATES, 'all'].map(countOf)) as Record<AlertState | 'all', number>;
}
