import { afterEach, describe, expect, it } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MIGRATION_ADVISORY_LOCK_KEY } from 'bullmq';
import pg from 'pg';
import { parse } from 'yaml';
import { addMonths } from '#market';
import { monthFile } from '#test/conduct';
import { closeRecords, newDatabase, newRecord, sql, store } from '#test/database';
import { projectFile, scratchFile, scratchFolder } from '#test/files';
import { time } from '#test/flows';
import { reportJson, succeed, until } from '#test/gavel';
import { client, serve, startLasting, stopServers } from '#test/server';
import { freePort, hasRedis, startPostgresRelay, startRedis } from '#test/servers';

const compose = parse(readFileSync(projectFile('docker-compose.yml'), 'utf8'), { merge: true });

afterEach(() => stopServers().then(closeRecords));

async function importMonth(officer, month) {
  const job = await officer.ok('POST', '/v1/imports', readFileSync(monthFile([], month)));
  expect((await officer.finished(job)).state).toBe('done');
}

it('the compose file holds no secret, checks the health of each service, and publishes only the API on loopback', () => {
  const services = Object.entries<any>(compose.services);
  const secrets = services.flatMap(([, { environment }]) =>
    Object.entries(environment).filter(([name]) => /PASS|SECRET|AUTH|_URL/.test(name)),
  );
  expect(secrets.filter(([, value]) => !/\$\{\w+:(\?|-\})/.test(value as string))).toEqual([]);
  expect(services.filter(([, { healthcheck }]) => healthcheck).map(([name]) => name)).toEqual([
    'api',
    'worker',
    'postgres',
    'redis',
  ]);
  expect(services.flatMap(([, { ports = [] }]) => ports)).toEqual(['127.0.0.1:8674:8674']);
  expect(readFileSync(projectFile('Dockerfile'), 'utf8').split('FROM').at(-1)).toContain('USER node');
});

(hasRedis ? describe : describe.skip)(
  "the compose file's commands, as plain processes (needs the redis-server package)",
  () => {
    it('give the fingerprint of one process on Postgres, with a worker killed and Redis flushed on the way', async () => {
      const month = join(scratchFolder(), 'month.jsonl');
      const alone = { DATABASE_URL: await newDatabase() };
      await succeed(['generate', '--month', '2006-03', '--messages', '40000', '--out', month]);
      await succeed(['replay', month], alone);

      const redis = await startRedis();
      const env = { DATABASE_URL: await newDatabase(), REDIS_URL: redis.url };
      async function start(name, ready) {
        const { command, healthcheck } = compose.services[name];
        const port = String(await freePort());
        const here = (words) => words.map((word) => word.replace(/867[45]/, port).replace('0.0.0.0', '127.0.0.1'));
        const isHealthy = () => spawnSync(process.execPath, here(healthcheck.test.slice(2))).status === 0;
        return { ...(await startLasting(here(command), env, ready)), port, isHealthy };
      }
      try {
        const [api, ...workers] = await Promise.all([
          start('api', /listening on/),
          start('worker', /Working/),
          start('worker', /Working/),
        ]);
        expect([api, ...workers].map(({ isHealthy }) => isHealthy())).toEqual([true, true, true]);
        expect(api.output.stdout).not.toContain('welcome');
        const officer = client(
          `http://127.0.0.1:${api.port}`,
          (await succeed(['token', 'create', '--role', 'supervisor'], env)).trim(),
        );
        const job = await officer.ok('POST', '/v1/imports', readFileSync(month));
        const revisions = async () => (await sql(env.DATABASE_URL, 'SELECT FROM revisions')).length;
        await until(async () => (await revisions()) > 15);
        workers[0]!.child.kill('SIGKILL');
        await until(async () => (await revisions()) > 50);
        redis.command('flushall');
        expect(await sql(env.DATABASE_URL, 'SELECT FROM publications')).toEqual([]);

        expect((await officer.finished(job)).state).toBe('done');
        expect((await officer.get('/v1/reports/2006-03')).basis.fingerprint).toBe(
          (await reportJson(alone)).basis.fingerprint,
        );
        expect(await succeed(['verify'], env)).toContain('The record is whole');
        await redis.stop();
        await until(() => !api.isHealthy() && !workers[1]!.isHealthy());
      } finally {
        await redis.stop();
      }
    }, 300_000);
  },
);

it('two servers finish what was left unfinished, and draft last month once', async () => {
  const record = await newRecord();
  const month = addMonths(time.tradingDay(Date.now() * 1000).day.slice(0, 7), -1);
  await store(record, monthFile([], month));
  const [server] = await Promise.all([serve({ record }), serve({ record })]);
  const analyst = await server.as('analyst');
  await until(async () => (await record.audit.list(9, null, 'draft the report')).length > 0);
  expect(await analyst.get(`/v1/reports/${month}/draft`)).toEqual(await analyst.get(`/v1/reports/${month}`));
  expect(
    await sql(record.url, 'SELECT (SELECT count(*) FROM drafts) AS drafts, (SELECT count(*) FROM detections) AS runs'),
  ).toEqual([{ drafts: '1', runs: '1' }]);
});

it('a server outlives connections that Postgres ends as soon as they are made', async () => {
  // BullMQ names the connections on which it listens, and makes them again at once.
  const LISTENING =
    "FROM pg_stat_activity WHERE datname = current_database() AND application_name NOT IN ('', 'gavel')";
  const record = await newRecord();
  const relay = await startPostgresRelay(record.url);
  const server = await serve({ record, env: { DATABASE_URL: relay.url } });
  const officer = await server.as('supervisor');
  await importMonth(officer, '2006-03');
  relay.doomed = (await sql(record.url, `SELECT ${LISTENING}`)).length;
  expect(relay.doomed).toBeGreaterThan(1);
  await sql(record.url, `SELECT pg_terminate_backend(pid) ${LISTENING}`);
  await until(() => relay.doomed === 0 || server.child.exitCode !== null);
  await importMonth(officer, '2006-04');
  expect(server.child.exitCode).toBeNull();
  relay.stop();
});

it('no thread of a server may require an ES module, since ending it in the middle of that aborts the process', async () => {
  const answers = scratchFile('answers', '');
  const ask = `if (!require('node:worker_threads').isMainThread)
    require('node:fs').appendFileSync(${JSON.stringify(answers)}, process.features.require_module + ' ');`;
  const server = await serve({ env: { NODE_OPTIONS: `--require=${scratchFile('ask.cjs', ask)}` } });
  await importMonth(await server.as('supervisor'), '2006-03');
  // At least one thread has stored the file, and another has run the engine.
  expect(readFileSync(answers, 'utf8')).toMatch(/^(false ){2,}$/);
});

describe('a server whose queues are still connecting', () => {
  const WAITING = "FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'";

  /** BullMQ takes this lock as each of its parts connects. */
  async function heldUp() {
    const record = await newRecord();
    const holder = new pg.Client(record.url);
    await holder.connect();
    await holder.query("SELECT pg_advisory_lock($1, hashtext('bullmq'))", [MIGRATION_ADVISORY_LOCK_KEY]);
    const server = await serve({ record });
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
    await sleep(1000);
    await holder.end();
    expect((await server.finished).status).toBe(0);
  });
});
