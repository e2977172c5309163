import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { randomBytes } from 'node:crypto';
import { gaming, monthFile, scenes } from '#test/conduct';
import { closeStores, nameIn, newDatabase, newStore, replay, sql } from '#test/database';
import { time } from '#test/flows';
import { instancesByGroup } from './instances.js';
import { checkQuery, LIMITS, runQuery } from './sandbox.js';

const MARCH = { month: '2006-03', without: null };
let store;

/** Gavel's user here owns its database and has no other right. The other tests run as a superuser. */
beforeAll(async () => {
  const [url, user] = [new URL(await newDatabase()), `plain_${randomBytes(4).toString('hex')}`];
  await sql(url.href, `CREATE ROLE ${user}; ALTER DATABASE ${nameIn(url)} OWNER TO ${user}`);
  url.searchParams.set('options', `-c role=${user}`);
  store = await newStore(url.href);
  await replay(store, monthFile(scenes(3, gaming('BAD'))), monthFile(scenes(2, gaming('BAD')), '2006-04'));
  await sql(store.url, "CREATE FUNCTION lower(integer) RETURNS text LANGUAGE sql RETURN 'not built in'");
});
afterAll(closeStores);

const saying = (what, rest = '') =>
  `SELECT firm, started_at AS at, class, (${what})::text AS what FROM auctions ${rest}`;
const instancesOf = async (query) => instancesByGroup(await runQuery(store, query, MARCH), '2006-03', time);

describe('a query is refused, unrun, that would', () => {
  it.each([
    ['read the users', saying('SELECT min(name) FROM public.users'), 'the table public.users'],
    ['read them by their bare name', saying('SELECT min(name) FROM users'), 'does not exist'],
    ['read the audit log in a CTE', `WITH a AS (SELECT FROM public.audit_log) ${saying(1)}`, 'the table'],
    ['read them behind a name', saying('SELECT 1 FROM public.credentials AS "\\"', 'AS "{X} :relid"'), 'credentials'],
    ['read a catalog', saying('SELECT min(rolname::text) FROM pg_roles'), 'pg_roles'],
    ['read every month', saying('SELECT count(*) FROM analysis.auctions'), 'named without a schema'],
    ['run a query given as text', saying("query_to_xml('TABLE users', true, true, '')"), 'function query_to_xml'],
    ['read a file', saying("pg_read_file('PG_VERSION')"), 'function pg_read_file'],
    ['read one by a name in disguise', saying(`U&"pg\\005fread_file"('PG_VERSION')`), 'function pg_read_file'],
    ['call a function as a field', saying("('PG_VERSION'::text).pg_read_file"), 'function pg_read_file'],
    ['call one in FROM', saying(1, ", pg_ls_dir('.')"), 'function pg_ls_dir'],
    ['lift its time limit', saying("set_config('statement_timeout', '0', true)"), 'function set_config'],
    ['change its role', saying(1, "ORDER BY set_config('role', 'none', true)"), 'function set_config'],
    ['take an advisory lock', saying('pg_try_advisory_lock(1)'), 'function pg_try_advisory_lock'],
    ['lock rows', saying(1, 'FOR UPDATE'), 'locks'],
    ['signal a backend', saying('pg_cancel_backend(0)'), 'function pg_cancel_backend'],
    ['look up names by a cast', saying('qty::regrole'), 'the type regrole'],
    ['call a function that only has an allowed name', saying('public.lower(qty)'), 'function lower'],
    ['depend on the moment', saying('current_date'), "session's date"],
    ['write', `WITH gone AS (DELETE FROM public.handovers) ${saying(1)}`, 'Postgres refused'],
    ['go on to another statement', `${saying(1)}; COMMIT; DELETE FROM handovers`, 'multiple commands'],
    ['not parse', `${saying(1)}\n\nWHERE nothing`, 'at line 3: column "nothing" does not exist'],
    ['give other columns', 'SELECT firm, trading_day AS at, qty FROM auctions', /no column class.*at is date.*"qty"/],
  ])('%s', (_, query, why) => expect(checkQuery(store, query)).rejects.toThrow(why));
});

it('runs ordinary analysis, on one month, and leaves nothing behind', async () => {
  const query = `
    WITH RECURSIVE steps (n) AS (VALUES (1) UNION SELECT n + 1 FROM steps WHERE n < 3),
      usual AS (SELECT class, percentile_cont(0.5) WITHIN GROUP (ORDER BY qty) AS size FROM orders GROUP BY ROLLUP (class))
    SELECT o.firm, o.sent_at AS at, o.class, a.series, a.auction, ARRAY[o.message] AS message, o.qty / 8.0 AS harm,
      CASE o.side WHEN 'buy' THEN format('%s of %s', rank() OVER w, count(*) OVER ()) END AS what
    FROM orders o JOIN auctions a USING (trading_day, series) JOIN usual ON usual.class = o.class, unnest(ARRAY[1, 2]::numeric[])
    WHERE o.sent_at - a.started_at BETWEEN '0' AND interval '1 s' AND o.type NOT IN ('aim', 'complex') AND o.firm LIKE 'B%'
      AND (o.qty, 1) < (size, 2) AND coalesce(nullif(o.account, ''), 'x') IS DISTINCT FROM trim(o.firm COLLATE "C")
      AND greatest(o.qty, 1) IN (TABLE steps) AND extract(hour FROM o.sent_at) = 9 AND (ARRAY[true])[1] IS TRUE
      AND NOT EXISTS (SELECT FROM cancels c WHERE c.id = o.id) AND (SELECT count(t) FROM trades t) > 0
    WINDOW w AS (ORDER BY o.sent_at); -- a remark`;
  expect([...(await instancesOf(query))]).toMatchObject([
    ['BAD', ['1 of 6', '3 of 6', '5 of 6'].map((what) => ({ what, day: '2006-03-01', harm: '0.13' }))],
  ]);
  expect(await sql(store.url, "SELECT relname FROM pg_class WHERE relpersistence = 't'")).toEqual([]);
  expect(await runQuery(store, query, { ...MARCH, without: '2006-03-01' })).toEqual([]);
});

it('stops a query that never ends, or gives too many rows', async () => {
  const endless = saying('WITH RECURSIVE n AS (SELECT 1 UNION ALL TABLE n) SELECT count(*) FROM n');
  await expect(runQuery(store, endless, MARCH, { ...LIMITS, seconds: 0.2 })).rejects.toThrow('it may take 0.2 s');
  await expect(runQuery(store, saying('n', ', generate_series(1, 1e4) n'), MARCH)).rejects.toThrow('10,000 rows');
});

it.each([
  ["NULL AS firm, started_at AS at, class, 'x' AS what", 'firm is empty'],
  ["firm, started_at + '31 days' AS at, class, 'x' AS what", 'at is not in 2006-03'],
  ["firm, started_at AS at, series AS class, 'x' AS what", 'has no data on 2006-03-01'],
  ["firm, started_at AS at, class, E'\\033[2J' AS what", 'what holds a character that does not print'],
  ["firm, started_at AS at, class, 'x' AS what, firm AS auction", 'there is no auction "INI"'],
  ["firm, started_at AS at, class, 'x' AS what, auction AS message", 'does not name a message'],
  ["firm, started_at AS at, class, 'x' AS what, 'NaN'::numeric AS harm", 'no amount of dollars'],
])('names the fault in a row of %s', (columns, why) =>
  expect(instancesOf(`SELECT ${columns} FROM auctions`)).rejects.toThrow(why),
);
