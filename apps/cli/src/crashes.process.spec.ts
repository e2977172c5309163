import { afterEach, beforeAll, expect, it } from '@jest/globals';
import { newStoreUrl, quiet, replayAt, sql, withStore } from '#test/database';
import { embeddedSite } from '#test/embedded';
import { fixture } from '#test/files';
import { closeGate, named } from '#test/gate';
import { gavel, SHORT_LOCKS, startGavel, succeed } from '#test/gavel';
import fc from '#test/seeded';
import { startLasting, stopServers } from '#test/server';
import { EARLY_REVISIONS, heldReplay, outcomeAt, tinyMonth } from '#test/tiny-month';

const [EARLIER, MONTH] = [fixture('flows/small.jsonl'), tinyMonth()];

/** The table that each stage of a replay writes. */
const TABLES = {
  storing: 'message_blocks',
  replaying: 'revisions',
  publishing: 'published_revisions',
  detecting: 'flag_history',
};

/** The first four reach every stage and every victim. A longer run goes round them all, at other rows. */
const FAULTS = [
  ['command', 'storing'],
  ['worker', 'replaying'],
  ['postgres', 'publishing'],
  ['command', 'detecting'],
  ['command', 'replaying'],
  ['postgres', 'detecting'],
  ['postgres', 'storing'],
  ['command', 'publishing'],
  ['postgres', 'replaying'],
];

const faults = fc.sample(fc.noBias(fc.nat()), Number(process.env.FAULT_KILLS ?? 4)).map((draw, index) => {
  const [victim, stage] = FAULTS[index % FAULTS.length]!;
  return { index: index + 1, victim, stage, draw };
});

let before, after;
const rowsAdded = {};

beforeAll(async () => {
  const url = await newStoreUrl();
  const rowsIn = async (table) => (await sql(url, `SELECT FROM ${table}`)).length;
  await replayAt(url, EARLIER);
  before = await outcomeAt(url);
  for (const table of Object.values(TABLES)) rowsAdded[table] = -(await rowsIn(table));
  await replayAt(url, MONTH);
  after = await outcomeAt(url);
  for (const table of Object.values(TABLES)) rowsAdded[table] += await rowsIn(table);
});
afterEach(stopServers);

function rowFor(stage, draw) {
  const { min, max } = stage === 'replaying' ? EARLY_REVISIONS : { min: 1, max: rowsAdded[TABLES[stage]] };
  return min + (draw % (max - min + 1));
}

/** The run's own Postgres does, unless Postgres is to be killed. */
async function siteFor(victim): Promise<any> {
  if (victim === 'postgres') return embeddedSite();
  const url = await newStoreUrl();
  return { env: { DATABASE_URL: url }, using: (work) => work(url) };
}

it('the month changes the figures, and raises more than one flag', () => {
  expect(after.report.items).not.toEqual(before.report.items);
  expect(after.flags.length).toBeGreaterThan(before.flags.length + 1);
});

it.each(faults)(
  'kill $index, of the $victim while $stage: nothing half done shows, and the same command finishes',
  async ({ victim, stage, draw }) => {
    const site = await siteFor(victim);
    const env = { ...site.env, ...SHORT_LOCKS };
    const unfinished = stage === 'detecting' ? { report: after.report, flags: before.flags } : before;
    const first = await site.using(async (url) => {
      await replayAt(url, EARLIER);
      const gate = await closeGate(url, TABLES[stage], rowFor(stage, draw));
      const beside = { ...env, DATABASE_URL: named(url, 'worker') };
      const worker = victim === 'worker' ? await startLasting(['worker'], beside, /Working/) : null;
      const command = startGavel(['replay', MONTH], env);
      // The victim is in the middle of a job's own transaction.
      await gate.reached(worker ? 'worker' : 'gavel');
      expect(await outcomeAt(url)).toEqual(unfinished);
      if (victim === 'postgres') site.kill();
      else (worker ?? command).child.kill('SIGKILL');
      await (worker ?? command).finished;
      await gate.open();
      return command.finished;
    });
    expect(first.status).toBe({ command: null, worker: 0, postgres: 1 }[victim]);
    expect(first.stderr).not.toMatch(/\n\s+at /);

    await site.using(async (url) => {
      expect([before.report, after.report]).toContainEqual((await outcomeAt(url)).report);
      await succeed(['replay', MONTH], env);
      expect(await outcomeAt(url)).toEqual(after);
      expect((await withStore(url, (store) => store.verify(null, quiet))).damage).toEqual([]);
    });
  },
);

it('Ctrl-C stops a replay and its server, and resume finishes the work', async () => {
  const { env, isRunning, using } = embeddedSite();
  const command = await using(async (url) => {
    await replayAt(url, EARLIER);
    return heldReplay(MONTH, url, env);
  });
  command.child.kill('SIGINT');
  expect(await command.finished).toMatchObject({
    status: 130,
    stderr: expect.stringContaining('Nothing is half stored'),
  });
  expect(isRunning()).toBe(false);
  expect(await gavel(['sign', '2006-03', '--reason', 'x'], env)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('gavel resume'),
  });
  await succeed(['resume'], env);
  expect(await using(outcomeAt)).toEqual(after);
});
