import { beforeAll, describe, expect, it } from '@jest/globals';
import { chmodSync, existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { newDatabase, sql } from '#test/database';
import { fixture, fixtureText, scratchFolder } from '#test/files';
import { reportJson, startGavel, succeed, until } from '#test/gavel';
import { hasRedis, startRedis, startSystemPostgres, systemPostgres } from '#test/servers';
import { serverAccount } from '../../../libs/record/src/embedded/account.js';
import { findBuild } from '../../../libs/record/src/embedded/builds.js';

const FLOW = fixture('flows/all.jsonl.gz');
const REPORT = JSON.parse(fixtureText('flows/all.report.json.gz'));

let month;
let fingerprint;
beforeAll(async () => {
  month = join(scratchFolder(), 'month.jsonl');
  await succeed(['generate', '--month', '2006-03', '--messages', '40000', '--out', month]);
  const env = { DATABASE_URL: await newDatabase() };
  await succeed(['replay', month], env);
  fingerprint = (await reportJson(env)).basis.fingerprint;
});

const isHalfway = async (url) => (await sql(url, 'SELECT FROM revisions').catch(() => [])).length > 10;

describe('the embedded Postgres', () => {
  /** Under a folder that nobody else may enter, as root's home is. */
  function embedded() {
    const parent = scratchFolder();
    chmodSync(parent, 0o700);
    const dataDir = join(parent, "a folder's name");
    const pidFile = join(dataDir, 'postgres/data/postmaster.pid');
    const server = () => (existsSync(pidFile) ? readFileSync(pidFile, 'utf8').split('\n') : []);
    const url = (password = readFileSync(join(dataDir, 'password'), 'utf8')) =>
      `postgres://gavel:${password}@127.0.0.1:${server()[3]}/postgres`;
    const replayHalfway = async () => {
      const replay = startGavel(['replay', month], { GAVEL_DATA_DIR: dataDir });
      await until(() => server()[7]?.trim() === 'ready' && isHalfway(url()));
      return replay;
    };
    return { env: { GAVEL_DATA_DIR: dataDir }, dataDir, pidFile, server, url, replayHalfway };
  }

  it('is shared by processes that start together, and stops when the last one leaves', async () => {
    const { env, pidFile } = embedded();
    await Promise.all([1, 2, 3].map(() => succeed(['replay', FLOW], env)));
    expect(existsSync(pidFile)).toBe(false);
    expect(await reportJson(env)).toMatchObject(REPORT);
  });

  it('does not report its own orderly stop as a lost connection', async () => {
    const { server, url, replayHalfway } = embedded();
    const { finished } = await replayHalfway();
    // The oldest connection is the one that watches for the server's loss. Paused, it reads our goodbye too late.
    const [watcher] = await sql(
      url(),
      "SELECT pid, query FROM pg_stat_activity WHERE application_name = 'gavel' ORDER BY backend_start LIMIT 1",
    );
    expect(watcher.query).toBe('SELECT id FROM record_identity');
    process.kill(watcher.pid, 'SIGSTOP');
    await until(() => server()[7]?.trim() === 'stopping')
      .then(() => sleep(200))
      .finally(() => process.kill(watcher.pid, 'SIGCONT'));
    expect(await finished).toMatchObject({ status: 0, stderr: expect.not.stringContaining('Lost') });
  });

  it('runs on the packaged build too, and finds that again for the data that it made', async () => {
    const { env, dataDir } = embedded();
    const packaged = await findBuild({ dataDir, account: serverAccount(dataDir), version: null }, []);
    await succeed(['replay', FLOW], { ...env, GAVEL_POSTGRES_BIN: packaged });
    // Data made with it must open in every later release, so a later one must still carry this version.
    expect(readFileSync(join(dataDir, 'postgres/data/PG_VERSION'), 'utf8')).toBe('18\n');
    expect(await reportJson(env)).toMatchObject(REPORT);
  });

  it('listens on loopback alone, behind a password that only its owner can read', async () => {
    const { dataDir, url, replayHalfway } = embedded();
    const { finished } = await replayHalfway();
    expect(await sql(url(), 'SHOW listen_addresses')).toEqual([{ listen_addresses: '127.0.0.1' }]);
    await expect(sql(url('password'), 'SELECT 1')).rejects.toThrow('password authentication failed');
    expect([dataDir, join(dataDir, 'password')].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
    expect((await finished).status).toBe(0);
  });

  it('stops after its last user is killed, and the same command then finishes the work', async () => {
    const { env, pidFile, replayHalfway } = embedded();
    (await replayHalfway()).child.kill('SIGKILL');
    await until(() => !existsSync(pidFile));
    await succeed(['replay', month], env);
    expect((await reportJson(env)).basis.fingerprint).toBe(fingerprint);
  });

  it('recovers after it is killed itself', async () => {
    const { env, server, replayHalfway } = embedded();
    const { finished } = await replayHalfway();
    process.kill(Number(server()[0]), 'SIGKILL');
    expect(await finished).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Lost the connection to Postgres.*again\.\n$/),
    });
    await succeed(['replay', month], env);
    expect((await reportJson(env)).basis.fingerprint).toBe(fingerprint);
  });
});

(systemPostgres ? it : it.skip)(
  "gives the same report on the system's Postgres (needs the postgresql package)",
  async () => {
    const server = await startSystemPostgres();
    try {
      await succeed(['replay', FLOW], { DATABASE_URL: server.url });
      expect(await reportJson({ DATABASE_URL: server.url })).toMatchObject(REPORT);
    } finally {
      await server.stop();
    }
  },
);

(hasRedis ? describe : describe.skip)('on Redis (needs the redis-server package)', () => {
  it('keeps apart two records that share it, and leaves no figures in it', async () => {
    const redis = await startRedis();
    try {
      const [a, b] = [await newDatabase(), await newDatabase()].map((url) => ({
        DATABASE_URL: url,
        REDIS_URL: redis.url,
      }));
      await Promise.all([succeed(['replay', FLOW], a), succeed(['replay', month], b)]);
      expect(await reportJson(a)).toMatchObject(REPORT);
      expect((await reportJson(b)).basis.fingerprint).toBe(fingerprint);
      expect(await sql(a!.DATABASE_URL, "SELECT FROM pg_namespace WHERE nspname = 'bullmq'")).toEqual([]);
      const streams = redis.command('keys', '*:report:events').trim().split('\n');
      expect(streams).toHaveLength(2);
      for (const stream of streams) expect(redis.command('xrange', stream, '-', '+')).not.toContain('numerator');
    } finally {
      await redis.stop();
    }
  });

  it('says so when Redis goes away, rather than waiting for ever', async () => {
    const redis = await startRedis();
    const env = { DATABASE_URL: await newDatabase(), REDIS_URL: redis.url };
    const { finished } = startGavel(['replay', month], env);
    await until(() => isHalfway(env.DATABASE_URL)).finally(redis.stop);
    expect(await finished).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Lost the connection to Redis'),
    });
  });
});
