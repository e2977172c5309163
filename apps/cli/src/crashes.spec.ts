import { beforeAll, expect, it } from '@jest/globals';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { newDatabase, sql } from '#test/database';
import { fixture, scratchFolder } from '#test/files';
import { gavel, reportJson, startGavel, succeed, until } from '#test/gavel';

const KILLS = Number(process.env.FAULT_KILLS ?? 3);
const SEED = Number(process.env.FUZZ_SEED ?? 2006);
const VICTIMS = ['command', 'worker', 'postgres'];
const EARLIER = fixture('flows/small.jsonl');

let month, before, after;

/** The figures, the fingerprint and the flags. */
async function outcome(env) {
  const { basis, ...figures } = await reportJson(env);
  const flags = JSON.parse(await succeed(['flags', '--json'], env)).map(({ id, evidence }) => [
    id,
    evidence.instanceCount,
    evidence.harm,
  ]);
  return { report: { ...figures, fingerprint: basis.fingerprint }, flags };
}

beforeAll(async () => {
  month = join(scratchFolder(), 'month.jsonl');
  await succeed(['generate', '--month', '2006-03', '--messages', '12000', '--plant', 'all=15', '--out', month]);
  const env = { DATABASE_URL: await newDatabase() };
  await succeed(['replay', EARLIER], env);
  before = await outcome(env);
  await succeed(['replay', month], env);
  after = await outcome(env);
});

/** An embedded server of its own, held open by a worker, with a little data in it already. */
async function site() {
  const env = { GAVEL_DATA_DIR: scratchFolder() };
  const worker = startGavel(['worker'], env);
  await until(() => worker.output.stderr.includes('Working'));
  await succeed(['replay', EARLIER], env);
  const [pid, , , port] = readFileSync(join(env.GAVEL_DATA_DIR, 'postgres/data/postmaster.pid'), 'utf8').split('\n');
  const url = `postgres://gavel:${readFileSync(join(env.GAVEL_DATA_DIR, 'password'), 'utf8')}@127.0.0.1:${port}/postgres`;
  const isTrue = async (query) => (await sql(url, query)).length > 0;
  const stages = {
    storing: () => isTrue('SELECT FROM imports_id_seq WHERE last_value > 1'),
    replaying: () => isTrue('SELECT FROM revisions OFFSET 10'),
    finishing: () => isTrue('SELECT FROM revisions OFFSET 90'),
    detecting: () => isTrue('SELECT FROM publications OFFSET 1'),
  };
  return { env, worker, postgres: Number(pid), stages };
}

const faults = fc
  .sample(
    fc.noBias(
      fc.record({ stage: fc.constantFrom('storing', 'replaying', 'finishing', 'detecting'), delayMs: fc.nat(300) }),
    ),
    { seed: SEED, numRuns: KILLS },
  )
  .map((fault, index) => ({ ...fault, index: index + 1, victim: VICTIMS[index % VICTIMS.length] }));

it.each(faults)(
  'kill $index, of the $victim, $delayMs ms into $stage: nothing half done shows, and the same command finishes',
  async ({ victim, stage, delayMs }) => {
    const { env, worker, postgres, stages } = await site();
    const command = startGavel(['replay', month], env);
    await until(stages[stage]);
    await sleep(delayMs);
    if (victim === 'postgres') process.kill(postgres, 'SIGKILL');
    else (victim === 'worker' ? worker : command).child.kill('SIGKILL');
    const first = await command.finished;
    if (victim === 'worker') expect(first.status).toBe(0);
    expect(first.stderr).not.toMatch(/\n\s+at /);

    const { basis, ...figures } = await reportJson(env);
    expect([before.report, after.report]).toContainEqual({ ...figures, fingerprint: basis.fingerprint });
    await succeed(['replay', month], env);
    expect(await outcome(env)).toEqual(after);
    expect(await succeed(['verify'], env)).toContain('The record is whole');
    worker.child.kill('SIGINT');
    await worker.finished;
  },
  300_000,
);

it('Ctrl-C stops a replay and its server, and resume finishes the work', async () => {
  const env = { GAVEL_DATA_DIR: scratchFolder() };
  await succeed(['replay', EARLIER], env);
  const command = startGavel(['replay', month], env);
  await until(() => command.output.stderr.includes('Storing'));
  command.child.kill('SIGINT');
  expect(await command.finished).toMatchObject({
    status: 130,
    stderr: expect.stringContaining('Nothing is half stored'),
  });
  expect(existsSync(join(env.GAVEL_DATA_DIR, 'postgres/data/postmaster.pid'))).toBe(false);
  expect(await gavel(['sign', '2006-03', '--reason', 'x'], env)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('gavel resume'),
  });
  await succeed(['resume'], env);
  expect(await outcome(env)).toEqual(after);
});
