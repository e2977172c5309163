import { afterEach, expect, it } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { getPriority } from 'node:os';
import { clockAt } from '#test/clock';
import { monthFile } from '#test/conduct';
import { closeStores, newStore, sql } from '#test/database';
import { flowFile, projectFile, scratchFile } from '#test/files';
import { aim, market, order, time } from '#test/flows';
import { closeGate } from '#test/gate';
import { gavel, jobProcessesOf, startGavel, succeed, until } from '#test/gavel';
import { inClass } from '#test/record';
import { live, serve, stopServers } from '#test/server';

afterEach(() => stopServers().then(closeStores));

const preloading = (code) => `--require=${scratchFile('preload.cjs', code)}`;

/** Has a job's process do this as soon as it is given a job whose name and input match. */
const sabotage = (pattern, harm) =>
  preloading(`const { emit } = process;
    process.emit = function (event, job, ...rest) {
      if (event === 'message' && ${pattern}.test(JSON.stringify([job.name, job.input]))) { ${harm} }
      return emit.call(this, event, job, ...rest);
    };`);

const HOARD = 'for (const all = []; ; ) all.push(new Array(1e6).fill(0));';
const bid = (id) => order(0, id, 'buy', 1, '0.50');

it("a class-day that runs out of memory or time ends alone, under Node's own flag, and can be set aside", async () => {
  const store = await newStore();
  const env = { DATABASE_URL: store.url, NODE_OPTIONS: sabotage(/classDays.*"BAD"/, HOARD) };
  const flags = { flags: ['--initial-old-space-size=64', '--max-old-space-size=128'] };
  const failed = await gavel(['replay', flowFile([bid('a'), ...inClass('BAD', [bid('a')])])], env, flags);
  const named = 'Class BAD on 2006-03-01 failed: The job ran out of memory.';
  expect(failed).toMatchObject({ status: 1, stderr: expect.stringContaining(named) });
  expect(failed.stderr).not.toMatch(/\n\s+at |0x/);
  expect(await sql(store.url, 'SELECT class FROM current_revisions')).toEqual([{ class: 'XYZ' }]);

  expect(await succeed(['replay', monthFile([], '2006-04')], env, flags)).toContain(
    '1 class-day has failed: gavel status',
  );
  const spinning = { ...env, NODE_OPTIONS: sabotage(/"BAD"/, 'for (;;);'), GAVEL_JOB_TIMEOUT_S: '1' };
  expect(await gavel(['resume'], spinning)).toMatchObject({ status: 1 });
  expect(await succeed(['status'], env)).toContain('failed: The job was stopped: it made no progress for 1 second.');
  const setAside = (...flags) =>
    succeed(['set-aside', 'BAD', '2006-03-01', '--reason', 'too large', ...flags], { DATABASE_URL: store.url });
  expect(await setAside('--dry-run')).toMatch(/^This leaves out [^]*nothing was changed\.\n$/);
  expect(await setAside()).toMatch(/^This leaves out [^]*\nSet aside /);
  expect(await store.publisher.failedDays()).toEqual([]);
});

it('a server trades on while a job runs out of memory, tells of a clock that jumps, and SIGTERM ends it within 20 seconds', async () => {
  const clock = clockAt('2006-03-06T09:00:00');
  // The last deadline comes at once, if it is under 20 seconds.
  const hurry = preloading(`const wait = setTimeout; let isStopping = false;
    process.on('SIGTERM', () => (isStopping = true));
    globalThis.setTimeout = (work, ms, ...rest) => wait(work, isStopping && ms > 18000 && ms < 20000 ? 0 : ms, ...rest);`);
  const options = [clock.env.NODE_OPTIONS, hurry, sabotage(/leaveReport.*2006-01/, HOARD)];
  const server = await serve({ env: { NODE_OPTIONS: options.join(' '), GAVEL_JOB_MEMORY_MB: '300' } });
  const [officer, feed] = [await server.as('supervisor'), await server.as('feed')];
  await feed.send([...market(), aim(0, 'a', 'buy', 5, { autoMatch: true })].map(live));

  expect((await officer.call('GET', '/v1/reports/2006-01')).json.detail).toContain('ran out of memory');
  expect(await feed.send(live(bid('during')))).toMatchObject({ rejected: null });

  clock.jump(3_600_000);
  await until(async () => (await feed.call('GET', '/readyz')).status === 503);
  await until(() => server.output.stderr.includes('clock has jumped 60 minutes ahead'));
  clock.jump(0);
  expect(await feed.send(live(bid('after')))).toMatchObject({ ts: expect.stringMatching(/^2006-03-06T09:0/) });

  const gate = await closeGate(server.store.url, 'message_blocks');
  await officer.ok('POST', '/v1/imports', readFileSync(monthFile([], '2006-02')));
  await gate.reached();
  const jobs = jobProcessesOf(server);
  expect(jobs).not.toEqual([]);
  const backends = async (where) => (await sql(server.store.url, `SELECT pid FROM ${where}`)).map(({ pid }) => pid);
  const [importing, trading] = [
    await backends("pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"),
    await backends(
      "pg_stat_activity WHERE datname = current_database() AND query ~ '^\\s+(WITH noted|SELECT next_position)'",
    ),
  ];
  const lowered = (pids) => [...new Set(pids.map((pid) => getPriority(pid) > getPriority()))];
  expect([jobs, importing, trading].map(lowered)).toEqual([[true], [true], [false]]);
  server.child.kill('SIGTERM');
  expect(await server.finished).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('stopped with work in hand'),
  });
  await gate.open();
  const LEFT =
    'SELECT FROM pg_stat_activity WHERE datname = current_database() AND xact_start IS NOT NULL AND pid <> pg_backend_pid()';
  await until(async () => (await sql(server.store.url, LEFT)).length === 0);
  expect(await sql(server.store.url, 'SELECT FROM ONLY imports')).toEqual([]);
});

it("the API's resume ends a past day of live trading, as the command's does", async () => {
  const store = await newStore();
  await store.live.owning((lease) => lease.openDay({ day: '2006-04-03', timeZone: time.zone, engineVersion: '1' }));
  const officer = await (await serve({ store, args: ['--no-live'] })).as('supervisor');
  expect(await officer.finished(await officer.ok('POST', '/v1/unfinished/resumption'))).toMatchObject({
    state: 'done',
  });
  expect(await store.live.days()).toMatchObject([{ state: 'sealed' }]);
});

it.each([
  ['by itself', 'new Watchdog(1000)'],
  ['once it has been told to stop', 'new Watchdog(3_600_000).endWithin(1000)'],
])('a process whose main thread is stuck ends %s', async (_, start) => {
  const module = JSON.stringify(projectFile('dist/apps/cli/src/watchdog.js'));
  const script = scratchFile('stuck.mjs', `import { Watchdog } from ${module}; ${start}; for (;;);`);
  const { child, finished } = startGavel([], {}, { script });
  expect([(await finished).stderr, child.signalCode]).toEqual([expect.stringContaining('was stuck'), 'SIGKILL']);
});
