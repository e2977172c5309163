import { afterEach, describe, expect, it } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { MIGRATION_ADVISORY_LOCK_KEY } from 'bullmq';
import pg from 'pg';
import { clockAt } from '#test/clock';
import { compose } from '#test/compose';
import { monthFile } from '#test/conduct';
import { closeStores, newDatabase, newStore, newStoreUrl, sql, storeFiles } from '#test/database';
import { closeGate, named } from '#test/gate';
import { INSTALLED, SHORT_LOCKS, succeed, until } from '#test/gavel';
import { client, serve, startLasting, stopServers } from '#test/server';
import { freePort, hasRedis, startPostgresRelay, startRedis } from '#test/servers';
import { EARLY_REVISIONS, outcomeAt, tinyMonth } from '#test/tiny-month';

afterEach(() => stopServers().then(closeStores));

async function importMonth(officer, month) {
  const job = await officer.ok('POST', '/v1/imports', readFileSync(monthFile([], month)));
  expect((await officer.finished(job)).state).toBe('done');
}

(hasRedis ? describe : describe.skip)(
  "the compose file's commands, as plain processes (needs the redis-server package)",
  () => {
    it('give the fingerprint of one process on Postgres, with a worker killed and Redis flushed on the way', async () => {
      const [month, alone] = [tinyMonth(), await newStoreUrl()];
      await succeed(['replay', month], { DATABASE_URL: alone });

      const redis = await startRedis();
      const env = { DATABASE_URL: await newDatabase(), REDIS_URL: redis.url, ...SHORT_LOCKS };
      async function start(service, name, ready) {
        const { command, healthcheck } = compose.services[service];
        const port = String(await freePort());
        const here = (words) => words.map((word) => word.replace(/867[45]/, port).replace('0.0.0.0', '127.0.0.1'));
        const isHealthy = () => spawnSync(process.execPath, here(healthcheck.test.slice(2))).status === 0;
        const own = { ...env, DATABASE_URL: named(env.DATABASE_URL, name) };
        return { ...(await startLasting(here(command), own, ready, INSTALLED)), name, port, isHealthy };
      }
      try {
        const [api, ...workers] = await Promise.all([
          start('api', 'api', /listening on/),
          start('worker', 'one', /Working/),
          start('worker', 'two', /Working/),
        ]);
        expect([api, ...workers].map(({ isHealthy }) => isHealthy())).toEqual([true, true, true]);
        expect(api.output.stdout).not.toContain('welcome');
        const officer = client(
          `http://127.0.0.1:${api.port}`,
          (await succeed(['token', 'create', '--role', 'supervisor'], env)).trim(),
        );
        const early = await closeGate(env.DATABASE_URL, 'revisions', EARLY_REVISIONS.min);
        const late = await closeGate(env.DATABASE_URL, 'revisions', 30);
        const job = await officer.ok('POST', '/v1/imports', readFileSync(month));
        await early.reached('one', 'two');
        const [killed, survivor] = (await early.waiting()).includes('one') ? workers : workers.toReversed();
        killed!.child.kill('SIGKILL');
        await early.open();
        await late.reached(survivor!.name);
        redis.command('flushall');
        expect(await sql(env.DATABASE_URL, 'SELECT FROM publications')).toEqual([]);
        await late.open();

        expect((await officer.finished(job)).state).toBe('done');
        expect((await officer.get('/v1/reports/2006-03')).basis.fingerprint).toBe(
          (await outcomeAt(alone)).report.fingerprint,
        );
        expect(await succeed(['verify'], env)).toContain('The record is whole');
        await redis.stop();
        await until(() => !api.isHealthy() && !survivor!.isHealthy());
      } finally {
        await redis.stop();
      }
    });
  },
);

it('two servers finish what was left unfinished, and draft last month once', async () => {
  const store = await newStore();
  const [month, { env }] = ['2006-03', clockAt('2006-04-10T09:00:00')];
  await storeFiles(store, monthFile([], month));
  const [server] = await Promise.all([serve({ store, env }), serve({ store, env })]);
  const analyst = await server.as('analyst');
  await until(async () => (await store.audit.list(9, null)).some(({ action }) => action === 'draft the report'));
  expect(await analyst.get(`/v1/reports/${month}/draft`)).toEqual(await analyst.get(`/v1/reports/${month}`));
  expect(
    await sql(store.url, 'SELECT (SELECT count(*) FROM drafts) AS drafts, (SELECT count(*) FROM detections) AS runs'),
  ).toEqual([{ drafts: '1', runs: '1' }]);
});

it('a server outlives connections that Postgres ends as soon as they are made', async () => {
  // BullMQ names the connections on which it listens, and makes them again at once.
  const LISTENING =
    "FROM pg_stat_activity WHERE datname = current_database() AND application_name NOT IN ('', 'gavel')";
  const store = await newStore();
  const relay = await startPostgresRelay(store.url);
  const server = await serve({ store, env: { DATABASE_URL: relay.url } });
  const officer = await server.as('supervisor');
  await importMonth(officer, '2006-03');
  relay.doomed = (await sql(store.url, `SELECT ${LISTENING}`)).length;
  expect(relay.doomed).toBeGreaterThan(1);
  await sql(store.url, `SELECT pg_terminate_backend(pid) ${LISTENING}`);
  await until(() => relay.doomed === 0 || server.child.exitCode !== null);
  await importMonth(officer, '2006-04');
  expect(server.child.exitCode).toBeNull();
  relay.stop();
});

describe('a server whose queues are still connecting', () => {
  const WAITING = "FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'";
  const LOCKS_OF_OTHERS = `FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE datname = current_database() AND locktype = 'advisory' AND granted AND pid <> pg_backend_pid()`;

  /** BullMQ takes this lock as each of its parts connects. */
  async function heldUp() {
    const store = await newStore();
    const holder = new pg.Client(store.url);
    await holder.connect();
    await holder.query("SELECT pg_advisory_lock($1, hashtext('bullmq'))", [MIGRATION_ADVISORY_LOCK_KEY]);
    const server = await serve({ store });
    await until(async () => (await holder.query(`SELECT ${WAITING}`)).rows.length > 1);
    return { server, holder };
  }

  it('works even if those connections are dropped', async () => {
    const { server, holder } = await heldUp();
    await holder.query(`SELECT pg_terminate_backend(pid) ${WAITING}`);
    await holder.end();
    await importMonth(await server.as('supervisor'), '2006-03');
    server.child.kill('SIGTERM');
    expect((await server.finished).status).toBe(0);
  });

  it('exits when it is told to stop', async () => {
    const { server, holder } = await heldUp();
    server.child.kill('SIGTERM');
    // It closes its port and gives up live trading, and its queues come next.
    await until(() =>
      fetch(server.url).then(
        () => false,
        () => true,
      ),
    );
    await until(async () => (await holder.query(`SELECT ${LOCKS_OF_OTHERS}`)).rows.length === 0);
    expect(server.child.exitCode).toBeNull();
    await holder.end();
    expect((await server.finished).status).toBe(0);
  });
});
