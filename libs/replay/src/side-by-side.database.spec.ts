import { afterAll, expect, it } from '@jest/globals';
import { actor, catchUp, closeStores, newStore, quiet, runPending, sql, storeFiles, storeWith } from '#test/database';
import { flowFile } from '#test/files';
import { order, settings, time } from '#test/flows';
import { closeGate } from '#test/gate';
import { until } from '#test/until';
import { JobFailedError } from '#base';
import { importFiles } from './import-files.js';

afterAll(closeStores);

const BAD_LINE = order(9, 'bad', 'buy', 0);
const stored = async (store) => (await store.journal.changes()).standing.map(({ id }) => id);

/** An import that has read its file, and is held before its end. */
async function heldImport(store, rows) {
  const gate = await closeGate(store.url, 'quarantined_lines');
  const path = flowFile([...rows, BAD_LINE]);
  const done = storeWith(store, { paths: [path], quarantine: true });
  await gate.reached();
  return { path, end: () => gate.open().then(() => done) };
}

/** Resolves once the import has said that it waits. */
async function waitingImport(store, request) {
  const stages: string[] = [];
  const done = importFiles(store, { time, actor, ...request }, ({ stage }) => stages.push(stage));
  await until(() => stages.some((stage) => stage.startsWith('Waiting')));
  return { done };
}

it('stores and replays one file while another is still being stored', async () => {
  const store = await newStore();
  const first = await heldImport(store, [order(5, 'first', 'buy', 1, '1.00')]);
  await storeFiles(store, flowFile([order(5, 'second', 'sell', 1, '1.00')]));
  await catchUp(store);
  expect(await stored(store)).toEqual([2]);
  await first.end();
  await catchUp(store);
  expect(await sql(store.url, 'SELECT buy, sell FROM analysis.trades')).toEqual([{ buy: 'first', sell: 'second' }]);
  expect((await store.verify(null, quiet)).damage).toEqual([]);
});

it('checks the settings of the one that ends last against those of the other', async () => {
  const store = await newStore();
  const first = await heldImport(store, [settings({ aimMinMs: 4500 }), order(5, 'o', 'buy', 1, '1.00')]);
  await storeFiles(store, flowFile([settings({ aimMaxMs: 4000 }, 1)]));
  await expect(first.end()).rejects.toThrow(/replayed earlier.*aimMaxMs/);
  expect(await stored(store)).toEqual([2]);
});

it('has the same file, and a correction, wait their turn', async () => {
  const store = await newStore();
  await storeFiles(store, flowFile([order(5, 'wrong', 'buy', 1, '1.00')]));
  const first = await heldImport(store, [order(5, 'o', 'buy', 1, '1.00')]);
  const again = await waitingImport(store, { paths: [first.path], quarantine: true });
  const replacing = { importIds: [1], reason: 'The size was wrong' };
  const correction = await waitingImport(store, {
    paths: [flowFile([order(5, 'wrong', 'buy', 2, '1.00')])],
    replacing,
  });
  await first.end();
  expect((await again.done).files).toMatchObject([{ known: true, stored: { id: 2 } }]);
  await correction.done;
  expect(await stored(store)).toEqual([2, 3]);
});

it('runs small classes in shared jobs, and a class that fails holds up none that it shared with', async () => {
  const store = await newStore();
  const roots = Array.from({ length: 34 }, (_, n) => `C${String.fromCharCode(65 + (n % 26), 65 + Math.floor(n / 26))}`);
  await storeFiles(
    store,
    flowFile(roots.map((root) => order(5, 'o', 'buy', 1, '1.00', { series: `${root}060318C00050000` }))),
  );
  await runPending(store, (job) => {
    if (job.class === 'CBA') throw new JobFailedError('It broke');
  });
  expect(await store.publisher.failedDays()).toMatchObject([{ class: 'CBA', cause: 'It broke' }]);
  expect(
    await sql(store.url, 'SELECT count(*)::int AS days, count(DISTINCT xmin::text)::int AS commits FROM revisions'),
  ).toEqual([{ days: 33, commits: 17 }]);
});
