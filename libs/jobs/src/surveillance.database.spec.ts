import { afterEach, expect, it, jest } from '@jest/globals';
import { readPilotReport } from '#report';
import { detectForCases } from '#cases';
import { backTest, DayObserver, listFlags, noticesFor, readFlag } from '#surveillance';
import { DaySummary } from '#tape';
import { gaming, monthFile, scenes } from '#test/conduct';
import { closeStores, newDatabase, newStore, quiet, replay, runPending, sql, storeFiles, tamper } from '#test/database';
import { fixtureText } from '#test/files';
import { Broker, Queues, SurveillanceService, TaskService } from './index.js';

const queues: Queues[] = [];

afterEach(async () => {
  jest.restoreAllMocks();
  await queues.pop()?.onModuleDestroy();
  await closeStores();
});

/** Its replays run in this thread. */
async function surveillanceOf(store) {
  queues.push(new Queues(await Broker.open(store, null, null)));
  const tasks = new TaskService(store, { memoryMb: null, timeoutS: 60 });
  return new SurveillanceService(store, queues[0]!, tasks, { replay: () => runPending(store) } as any);
}

/** As if another version of Gavel had gathered them, and these detectors would find nothing there. */
const outdate = (store) => tamper(store, `UPDATE revisions SET views = '{"sightings": 0}'; DELETE FROM packed_conduct`);

it('detectors that fail in one month hold up no other, and trouble only whoever asked for that month', async () => {
  const store = await newStore();
  await storeFiles(store, monthFile([], '2006-03'), monthFile([], '2006-04'));
  await runPending(store);
  await sql(store.url, "ALTER TABLE detections ADD CONSTRAINT broken CHECK (month <> '2006-03')");
  const surveillance = await surveillanceOf(store);
  await surveillance.detectDue(quiet, (month) => month === '2006-04');
  const notices = await noticesFor(store, ['2006-03', '2006-04']);
  expect(notices.filter((text) => text.includes('yet to run'))).toEqual([expect.stringMatching(/^2006-03/)]);
  await expect(surveillance.detectDue()).rejects.toThrow(/^The detectors failed on 2006-03: .*broken/);
});

it("builds Format 1's views again before the detectors read them, and leaves its signed month alone", async () => {
  const url = await newDatabase();
  await sql(url, fixtureText('releases/format-1/database.sql.gz'));
  const store = await newStore(url);
  const signing = async () => {
    const { basis, signOff, items } = await readPilotReport(store, '2006-03');
    return { fingerprint: basis.fingerprint, signOff, items };
  };
  const [signed, flags] = [await signing(), await listFlags(store, {})];
  await outdate(store);

  await detectForCases(store, '2006-03');
  expect(await listFlags(store, {})).toEqual(flags);
  expect(await noticesFor(store, ['2006-03'])).toContainEqual(expect.stringContaining('are built again'));
  await expect(backTest(store, { thresholds: { leastInstances: 9 }, from: null })).rejects.toThrow('another version');

  await (await surveillanceOf(store)).detectDue();
  expect((await noticesFor(store, ['2006-03'])).join()).not.toMatch(/another version|yet to run/);
  for (const { id, status } of flags) expect(await readFlag(store, id)).toMatchObject({ status, supported: true });
  expect(await signing()).toEqual(signed);
  expect((await store.journal.changes()).reruns.at(-1)).toMatchObject({ viewsOnly: true, actor: { via: 'server' } });
});

it.each([
  ['fails', () => jest.spyOn(DayObserver.prototype, 'soFar').mockImplementation(() => JSON.parse('broken'))],
  ['would change the report', () => jest.spyOn(DaySummary.prototype, 'auctions', 'get').mockReturnValue([])],
])('keeps a day whose rebuild %s, with its flags, and still flags the days that it can read', async (_, spoil) => {
  const store = await newStore();
  await replay(store, monthFile(scenes(20, gaming('OLD'))));
  await outdate(store);
  await storeFiles(store, monthFile(scenes(20, gaming('NEW')), '2006-04'));
  await runPending(store);
  const { basis } = await readPilotReport(store, '2006-03');
  spoil();
  const surveillance = await surveillanceOf(store);
  await surveillance.detectDue();
  await surveillance.detectDue();
  expect((await listFlags(store, {})).map(({ group, version }) => [group, version]).sort()).toEqual([
    ['NEW', 1],
    ['OLD', 1],
  ]);
  expect(await noticesFor(store, ['2006-04'])).toContainEqual(expect.stringContaining('gavel rerun 2006-03 --views'));
  expect(await store.journal.changes()).toMatchObject({ reruns: [{ month: '2006-03' }], failedDays: [] });
  expect((await readPilotReport(store, '2006-03')).basis.fingerprint).toBe(basis.fingerprint);
});
