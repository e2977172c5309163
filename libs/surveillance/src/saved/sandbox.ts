import pg from 'pg';
import { codeOf, formatCount, messageOf, printable } from '#base';
import { monthBounds, type Day, type Month } from '#market';
import { isOutOfReach, type Store } from '#store';
import { VIEWS, type View } from './allowed.js';
import { checkColumns, selectList, type GivenRow, type QueryColumn } from './columns.js';
import { guardView } from './guard.js';
import { QueryError } from './query-error.js';

/*
 * A saved query never meets the record. It becomes a temporary view over empty temporary tables that are named after the
 * `analysis` views, which runs nothing. Once the guard has passed it, a month is copied into the tables that it reads, and
 * it runs read-only. The transaction is always rolled back.
 */

/** For one query on one month. */
export const LIMITS = { rows: 10_000, seconds: 30 };

export interface MonthRow extends GivenRow {
  /** The firm's group at that time. */
  readonly group: string;
  /** Whether its class has data on its day, and whether its auction is one of that class-day's. */
  readonly isClassKnown: boolean;
  readonly isAuctionKnown: boolean;
}

interface Parsed {
  readonly columns: readonly QueryColumn[];
  readonly reads: readonly View[];
}

const VIEW = 'pg_temp.saved_query';
const PREFIX = `CREATE VIEW ${VIEW} AS\n`;
const TIMED_OUT = '57014';
const MOST_TEMPORARY_FILES = '4GB';

const COLUMNS = `
  SELECT attname AS name, format_type(atttypid, NULL) AS type FROM pg_attribute
  WHERE attrelid = '${VIEW}'::regclass AND attnum > 0 ORDER BY attnum`;

/** Refuses a query that could not run, without reading any data. */
export async function checkQuery(store: Store, query: string): Promise<void> {
  await inSandbox(store, (client) => parse(client, query, LIMITS.seconds));
}

/** `without` is a day of the month that is left out. */
export function runQuery(
  store: Store,
  query: string,
  { month, without }: { readonly month: Month; readonly without: Day | null },
  limits: typeof LIMITS = LIMITS,
): Promise<MonthRow[]> {
  return inSandbox(store, async (client) => {
    const [first, next] = monthBounds(month).map((day) => pg.escapeLiteral(day));
    const days = `trading_day >= ${first} AND trading_day < ${next} AND trading_day <> ${pg.escapeLiteral(without ?? 'infinity')}`;
    await client.query(
      `CREATE TEMPORARY TABLE class_days AS SELECT class, trading_day FROM current_revisions WHERE ${days}`,
    );
    const { columns, reads } = await parse(client, query, limits.seconds);
    // The copying is Gavel's own work, and does not count against the query's time.
    await client.query('SET LOCAL statement_timeout = 0');
    for (const view of new Set([...reads, 'firms', 'auctions'])) {
      const rows = view === 'firms' ? `since < ${next} AND coalesce(until, 'infinity') > ${first}` : days;
      await client.query(
        `INSERT INTO pg_temp.${view} SELECT * FROM analysis.${view} WHERE ${rows}; ANALYZE pg_temp.${view}`,
      );
    }
    await client.query(`
      SELECT set_config('temp_file_limit', '${MOST_TEMPORARY_FILES}', true) WHERE has_parameter_privilege('temp_file_limit', 'SET');
      SET LOCAL transaction_read_only = on`);
    const { rows } = await asUsers(client, limits.seconds, answerOf(columns, limits.rows + 1));
    if (rows.length > limits.rows)
      throw new QueryError(`The query gave more than ${formatCount(limits.rows)} rows, which is the most for a month.`);
    return rows as MonthRow[];
  });
}

function answerOf(columns: readonly QueryColumn[], most: number): string {
  return `
    WITH given AS MATERIALIZED (SELECT ${selectList(columns)}, q.at AS moment FROM ${VIEW} q LIMIT ${most})
    SELECT g.firm, g.at, g.class, g.what, g.series, g.auction, g.message, g.harm, g.premium,
      coalesce(f.firm_group, g.firm) AS group,
      (g.class, left(g.at, 10)) IN (SELECT class, trading_day::text FROM pg_temp.class_days) AS "isClassKnown",
      (g.class, left(g.at, 10), g.auction) IN (SELECT class, trading_day::text, auction FROM pg_temp.auctions) AS "isAuctionKnown"
    FROM given g LEFT JOIN pg_temp.firms f ON f.firm = g.firm AND g.moment >= f.since AND g.moment < coalesce(f.until, 'infinity')`;
}

async function inSandbox<T>(store: Store, work: (client: pg.ClientBase) => Promise<T>): Promise<T> {
  const runner = store.dataSource.createQueryRunner();
  try {
    const client = (await runner.connect()) as pg.PoolClient;
    await client.query(`
      BEGIN ISOLATION LEVEL REPEATABLE READ;
      ${VIEWS.map((view) => `CREATE TEMPORARY TABLE ${view} (LIKE analysis.${view});`).join('\n')}`);
    return await work(client);
  } finally {
    await runner.query('ROLLBACK').catch(() => undefined);
    await runner.release();
  }
}

async function parse(client: pg.ClientBase, query: string, seconds: number): Promise<Parsed> {
  await client.query('SET LOCAL search_path = pg_catalog, pg_temp');
  await asUsers(client, seconds, PREFIX + query);
  const reads = await guardView(client, VIEW);
  const { rows: columns } = await client.query<QueryColumn>(COLUMNS);
  checkColumns(columns);
  return { columns, reads };
}

/** Runs a statement that holds the user's text, in limited time, and blames the query for what goes wrong. */
async function asUsers(client: pg.ClientBase, seconds: number, text: string): Promise<pg.QueryResult> {
  await client.query(`SET LOCAL statement_timeout = ${Math.ceil(seconds * 1000)}`);
  try {
    // The extended protocol takes one statement only.
    return await client.query({ text, queryMode: 'extended' } as pg.QueryConfig);
  } catch (error) {
    if (!(error instanceof pg.DatabaseError) || isOutOfReach(error)) throw error;
    if (codeOf(error) === TIMED_OUT)
      throw new QueryError(`The query was stopped: it may take ${seconds} s for a month.`);
    const before = Array.from(text).slice(PREFIX.length, Number(error.position ?? 0));
    const where =
      error.position && text.startsWith(PREFIX) ? ` at line ${before.filter((char) => char === '\n').length + 1}` : '';
    const why = printable([`${messageOf(error)}.`, error.hint ?? ''].join(' ').trim().slice(0, 500));
    throw new QueryError(`Postgres refused the query${where}: ${why}`);
  }
}
