import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { Readable } from 'node:stream';
import { gunzipSync, gzipSync } from 'node:zlib';
import { openCase } from '#cases';
import { findAuction, tellStory } from '#explain';
import { exportMonth } from '#export';
import { checkReruns, ClassDayRunner, compareReplay, requestRerun, rerunMonth } from '#replay';
import { changeSettings, drill, itemFigures, readPilotReport, readSignedReport, reportJson, signReport } from '#report';
import { listOrders, listTrades, readAccount, readOrder } from '#search';
import { Affiliations, readFileChecks, restoreBackup } from '#store';
import { adoptThresholds, backTest, isDecided, listFlags, monthsDue, noticesFor, reviewFlag } from '#surveillance';
import { archive, movedTo, threeMonths, unarchive } from '#test/archives';
import { inDays } from '#test/cases';
import { gaming, monthFile, scenes } from '#test/conduct';
import { sealedText } from '#test/blocks';
import {
  actor,
  catchUp,
  closeStores,
  newDatabase,
  newStore,
  quiet,
  replay,
  sql,
  storeFiles,
  storeTemplate,
  tamper,
  withdraw,
} from '#test/database';
import { fixture, fixtureText, flowFile, scratchFile, scratchFolder } from '#test/files';
import { order, time } from '#test/flows';
import { addEmptyLiveDay } from '#test/full-record';
import { closeGate } from '#test/gate';
import { until } from '#test/until';
import { archiveMonth, checkArchive, liftHold, placeHold, previewArchive, readRetention } from './index.js';
import { readUnfinished } from './obstacles.js';
import { archivableFrom, keptUntil } from './period.js';

const MARCH = '2006-03';
const AWAY = /2006-03 is archived, .* gavel-2006-03-\w+\.archive\.gz/;

let copy;
beforeAll(async () => {
  copy = await storeTemplate(async (store) => {
    await threeMonths(store);
    await signReport(store, { month: MARCH, actor, reason: 'a trial' });
  });
});
afterAll(closeStores);

const all = (rows) => Readable.from(rows).toArray();
const damageIn = async (store, head = null) => (await store.verify(head, quiet)).damage;
const rowsIn = async (store) => (await sealedText(store)).flatMap(({ text }) => text.split('\n'));
const reportsIn = async (store) =>
  Promise.all((await store.months.withData()).map(async (month) => reportJson(await readPilotReport(store, month))));
const hold = (store, from, to = from) => placeHold(store, { from, to, reason: 'a request', actor });
const obstacles = async (store, month = MARCH) => (await previewArchive(store, month)).obstacles;
const oneOrder = (month, more = {}, root = 'XYZ') =>
  flowFile(movedTo(month, [order(600_000, 'late', 'buy', 1, '0.50', { series: `${root}061216C00050000`, ...more })]));

async function dismissFlags(store) {
  for (const { id: flagId, status } of await listFlags(store, {})) {
    if (status === 'escalated') await reviewFlag(store, { flagId, action: 'reopen', note: 'look again', actor });
    if (status === 'open') await reviewFlag(store, { flagId, action: 'start', actor });
    if (!isDecided(status)) await reviewFlag(store, { flagId, action: 'dismiss', note: 'harmless', actor });
  }
}

async function drillSigned(store) {
  const report = await readSignedReport(store, MARCH);
  return Promise.all(
    itemFigures(report)
      .slice(0, 30)
      .map((figure) => drill(store, report, figure)),
  );
}

it('keeps a month for whole years from its last day', () => {
  expect([keptUntil('2007-02', 5), keptUntil('2006-12', 7), archivableFrom('2006-12')]).toEqual([
    '2012-02-29',
    '2013-12-31',
    '2009-01-01',
  ]);
});

describe('a month that is archived', () => {
  let store, before, file;

  beforeAll(async () => {
    store = await copy();
    before = {
      rows: await rowsIn(store),
      reports: await reportsIn(store),
      drilled: await drillSigned(store),
      verified: await store.verify(null, quiet),
      firms: await Affiliations.read(store.dataSource.manager),
    };
    file = await archive(store);
  });

  it('is in a private file whose hash the ledger holds, and has left only what later months read', async () => {
    expect(createHash('sha256').update(readFileSync(file.path)).digest('hex')).toBe(file.sha256);
    expect(statSync(file.path).mode & 0o777).toBe(0o600);
    expect(await checkArchive(store, file.path, quiet)).toMatchObject({
      month: MARCH,
      ledgerEntry: before.verified.entries + 1,
    });
    expect(await checkArchive(null, file.path, quiet)).toMatchObject({ messages: 8, ledgerEntry: null });
    const left = await sql(store.url, 'SELECT type FROM messages_2006_03 UNION ALL SELECT type FROM events_2006_03');
    expect(left.map(({ type }) => type).sort()).toEqual(['accepted', 'class', 'order']);
    await expect(sql(store.url, 'DELETE FROM messages_2006_03')).rejects.toThrow('append-only');
  });

  it('verifies, and is named as not hashed', async () => {
    expect(await store.verify(before.verified.head, quiet)).toMatchObject({
      damage: [],
      archived: [{ month: MARCH, sha256: file.sha256 }],
      messages: before.verified.messages - file.messages,
      events: before.verified.events - file.events,
    });
    const compared = await compareReplay(store, null, (ids) => new ClassDayRunner(store).compare(ids), quiet);
    expect(compared).toEqual({ revisions: 3, divergences: [] });
  });

  it('moves no report, and makes no work for the detectors', async () => {
    expect(await reportsIn(store)).toEqual(before.reports);
    expect(await monthsDue(store)).toEqual([]);
    expect(await noticesFor(store, [MARCH])).toContainEqual(expect.stringContaining('is archived'));
  });

  it.each<[string, () => Promise<unknown>]>([
    ['a drill-down', () => drillSigned(store)],
    ['a story', async () => tellStory(store, await findAuction(store, 'XYZ/2006-03-01/a0'), [])],
    ['its lines', () => all(store.lines.messages(1, [[1, 99]]))],
    ['one line', () => all(store.lines.messages(1, [[10, 10]]))],
    ['an order', () => readOrder(store, { class: 'XYZ', day: '2006-03-01', id: 'a0' })],
    ['days that reach into it', () => listOrders(store, { firm: 'INI', from: '2006-02-01' }, { limit: 9 })],
    ['an export', () => exportMonth(store, { month: MARCH, format: 'csv', save: async () => undefined }, quiet)],
    ['a file', () => storeFiles(store, oneOrder(MARCH))],
    ['a withdrawal', () => withdraw(store, 1)],
    ['new views', () => requestRerun(store, MARCH, 'why not', actor, quiet, true)],
    ['a re-run of the month before', () => requestRerun(store, '2006-02', 'why not', actor, quiet)],
    ["a re-run's preview", () => rerunMonth(store, { month: MARCH, reason: 'why not', actor, dryRun: true }, quiet)],
    ['a GTC order of the month before', () => storeFiles(store, oneOrder('2006-02', { tif: 'gtc' }))],
    ['a second archiving', () => archive(store)],
  ])('refuses %s, and names its file', async (_, ask) => {
    await expect(ask()).rejects.toThrow(AWAY);
  });

  it('leaves other months right, with the GTC order that it handed on', async () => {
    expect(await readAccount(store, { account: 'LONG' })).toMatchObject({ trades: 1, bought: 4 });
    expect((await listTrades(store, { account: 'LONG', from: '2006-05-01' }, { limit: 9 })).total).toBe(1);
    const { total, rows } = await listOrders(store, { firm: 'INI' }, { limit: 99 });
    expect([total, rows.length]).toEqual([6, 6]);
    expect(
      await all(
        store.lines.messages(1, [
          [1, 1],
          [17, 17],
          [20, 20],
        ]),
      ),
    ).toHaveLength(3);
    expect((await backTest(store, { thresholds: { leastInstances: 6 }, from: null })).months).toEqual([
      '2006-02',
      '2006-05',
    ]);
  });

  it("is left out of SQL's views whole, with a warning", async () => {
    const runner = store.dataSource.createQueryRunner();
    const warnings: string[] = [];
    (await runner.connect()).on('notice', ({ message }) => warnings.push(message));
    const days = await runner.query('SELECT DISTINCT trading_day AS day FROM analysis.orders ORDER BY 1');
    await runner.release();
    expect([days, warnings]).toEqual([
      [{ day: '2006-02-01' }, { day: '2006-05-01' }],
      ['Archived months are left out: 2006-03'],
    ]);
  });

  const inText = (change) => (bytes) => gzipSync(change(String(gunzipSync(bytes))));

  it.each<[string, (bytes: Buffer) => Buffer, RegExp]>([
    ['cut', (bytes) => bytes.subarray(0, -30), /is cut short/],
    ['without its last line', inText((text) => text.replace(/.*\n$/, '')), /is cut short/],
    ['scratched', (bytes) => Buffer.from(bytes).fill(7, 300, 304), /is damaged/],
    ['edited', inText((text) => text.replace('MMB', 'MMZ')), /rows 10 to 17 of import 1 were changed/],
    ['short of a block', inText((text) => text.replace(/\{"table":"messages"[^]*?\n(?=\{)/, '')), /checksum is wrong/],
    ['of a later format', inText((text) => text.replace('"gavelArchive":1', '"gavelArchive":2')), /newer Gavel/],
    ['no archive', () => Buffer.from('ts,type\n'), /not an archive/],
    ['a backup', () => readFileSync(fixture('releases/format-1/backup.gz')), /not an archive/],
  ])('does not come back from a file that is %s', async (_, spoil, cause) => {
    const path = scratchFile('spoilt.gz', spoil(readFileSync(file.path)));
    await expect(checkArchive(null, path, quiet)).rejects.toThrow(cause);
    await expect(unarchive(store, path)).rejects.toThrow(cause);
  });

  it("does not come back from another record's file, or another month's", async () => {
    await expect(unarchive(store, (await archive(await copy())).path)).rejects.toThrow(
      /not a file that this record's ledger sealed/,
    );
    const february = await archive(store, '2006-02');
    await expect(unarchive(store, february.path)).rejects.toThrow('is an archive of 2006-02, not of 2006-03');
    expect(await Affiliations.read(store.dataSource.manager)).toEqual(before.firms);
    expect(await damageIn(store)).toEqual([]);
    await unarchive(store, february.path, '2006-02');
  });

  it('is not in a backup, which says so, and comes back into the restored record', async () => {
    let news;
    const lines = (await all(store.backup((latest) => (news = latest)))).join('').split('\n');
    expect(news.archived).toMatchObject([{ month: MARCH, file: file.file }]);
    const url = await newDatabase();
    await restoreBackup(url, Readable.from(lines), quiet);
    const restored = await newStore(url);
    expect(await damageIn(restored, news.head)).toEqual([]);
    await unarchive(restored, file.path);
    expect(await rowsIn(restored)).toEqual(before.rows);
    expect((await listOrders(restored, { firm: 'INI' }, { limit: 99 })).total).toBe(9);
  });

  it('tells whoever holds it to keep its file, and comes back under that hold just as it was', async () => {
    expect((await hold(store, null)).notices).toEqual([expect.stringContaining(`Keep every copy of ${file.file}`)]);
    await unarchive(store, file.path);
    expect(await rowsIn(store)).toEqual(before.rows);
    expect(await reportsIn(store)).toEqual(before.reports);
    expect(await drillSigned(store)).toEqual(before.drilled);
    const { messages, events, head } = before.verified;
    expect(await store.verify(head, quiet)).toMatchObject({ damage: [], archived: [], messages, events });
    await expect(unarchive(store, file.path)).rejects.toThrow('is not archived');
  });
});

it('takes files of other months meanwhile, and runs the detectors on the archived one when it is back', async () => {
  const store = await copy();
  const { path } = await archive(store);
  await replay(store, oneOrder('2006-05'), oneOrder('2006-02'));
  await adoptThresholds(store, { thresholds: { leastInstances: 6 }, from: null }, 'agreed', actor);
  await catchUp(store);
  expect([await monthsDue(store), await store.publisher.failedDays(), await damageIn(store)]).toEqual([[], [], []]);
  await unarchive(store, path);
  expect((await monthsDue(store)).map(({ month }) => month)).toEqual([MARCH, '2006-05']);
  await catchUp(store);
  await archive(store, '2006-05');
  // The GTC order of March is handed on to May, and any order of its class could trade with it.
  await expect(storeFiles(store, oneOrder('2006-04'))).rejects.toThrow(
    /2006-04 could then hand on.*2006-05 is archived/,
  );
  await replay(store, oneOrder('2006-04', {}, 'ABC'));
  // A class's first day starts from nothing, and would start from the day before it.
  await archive(store, '2006-04');
  await expect(storeFiles(store, oneOrder(MARCH, {}, 'ABC'))).rejects.toThrow('2006-04 is archived');
});

it('still finds damage, in the months after an archived one too', async () => {
  const store = await copy();
  await archive(store);
  await tamper(
    store,
    `DELETE FROM packed_messages WHERE first_position = 18; UPDATE messages_2006_03 SET qty = 1 WHERE id = 'gtc';
     DELETE FROM events_2006_02;
     INSERT INTO archive_history SELECT 9, '2006-02', action, file_name, file_sha256, file_bytes, messages, events,
       left_digest, sequences, reason, actor, at FROM archive_history`,
  );
  expect((await damageIn(store)).map(({ place, what }) => `${place}: ${what}`)).toEqual(
    expect.arrayContaining([
      'archive 9 (2006-02, archived): its rows are not in the ledger',
      'import 1 (flow.jsonl), row 18: was removed',
      'archive 1 (2006-03, archived): a message or event that stayed was changed, removed or added',
    ]),
  );
  await expect(archive(store, '2006-05')).rejects.toThrow('The record is damaged');
});

describe('archiving', () => {
  it('waits for every hold on the month to be lifted', async () => {
    const store = await copy();
    const holds = [await hold(store, MARCH), await hold(store, '2006-01', '2006-04'), await hold(store, null)];
    await hold(store, '2006-04', null);
    await changeSettings(store, { values: { retentionYears: '7' }, actor });
    expect((await readRetention(store)).months).toMatchObject([
      { month: '2006-02', keptUntil: '2013-02-28', holds: [2, 3] },
      { month: MARCH, holds: [1, 2, 3], archive: null },
      { month: '2006-05', holds: [3, 4] },
    ]);
    for (const { id } of holds) {
      await expect(archive(store)).rejects.toThrow(`It is under legal hold ${id}.`);
      await liftHold(store, id, 'it is over', actor);
    }
    await expect(liftHold(store, 1, 'again', actor)).rejects.toThrow('lifted already');
    await expect(hold(store, '2006-04', MARCH)).rejects.toThrow('cannot end');
    const order = { month: MARCH, code: 'guessed', folder: scratchFolder(), reason: 'old', actor };
    await expect(archiveMonth(store, order, quiet)).rejects.toThrow('not the code');
    await archive(store);
    expect(await damageIn(store)).toEqual([]);
  });

  it('waits for two years, and for replays, amendments, flags and cases', async () => {
    const store = await copy();
    const recent = time.today().slice(0, 7);
    await storeFiles(store, monthFile(scenes(20, gaming('BAD'))), oneOrder(recent, { series: 'NEW991218C00050000' }));
    expect(await obstacles(store)).toEqual(['A replay has not finished.']);
    await catchUp(store);
    expect(await obstacles(store, recent)).toEqual([expect.stringContaining(`from ${archivableFrom(recent)}`)]);
    const [flag] = await listFlags(store, {});
    expect(await obstacles(store)).toEqual([
      `It has 1 undecided flag: ${flag!.id}.`,
      expect.stringContaining('out of date'),
    ]);
    await dismissFlags(store);
    await signReport(store, { month: MARCH, actor, reason: 'amended' });
    const items = [{ kind: 'auction', ref: 'XYZ/2006-03-01/a7' }] as const;
    await openCase(store, { title: 'A case', owner: null, items, due: inDays(9) }, actor);
    expect(await obstacles(store)).toEqual(['Case C-1 rests on it, and is not closed.']);
  });

  it('waits for a live day to be sealed', async () => {
    const store = await newStore();
    await addEmptyLiveDay(store);
    expect([MARCH, '2006-04'].map(await readUnfinished(store))).toEqual([
      [],
      ['The live day 2006-04-03 is not sealed.'],
    ]);
  });

  it.each<[string, string, (store) => Promise<unknown>, RegExp]>([
    ['a hold', 'legal_holds', (store) => hold(store, MARCH), /under legal hold 1/],
    ['a file', 'imports', (store) => storeFiles(store, oneOrder(MARCH)), /changed while it was being archived/],
  ])('gives way to %s that is committed after its file was written', async (_, table, act, refusal) => {
    const [store, folder] = [await copy(), scratchFolder()];
    const rows = await rowsIn(store);
    const gate = await closeGate(store.url, table);
    const acting = act(store);
    await gate.reached();
    const refused = expect(archive(store, MARCH, folder)).rejects.toThrow(refusal);
    const waiting = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'";
    await until(async () => (await sql(store.url, waiting)).length === 2);
    expect(readdirSync(folder)).toHaveLength(1);
    await gate.open();
    await Promise.all([acting, refused]);
    expect(await rowsIn(store)).toEqual(expect.arrayContaining(rows));
    expect([readdirSync(folder), await damageIn(store)]).toEqual([[], []]);
  });

  it('removes nothing if its file cannot be written', async () => {
    const store = await copy();
    await expect(archive(store, MARCH, scratchFile('a file', ''))).rejects.toThrow('its folder is a file');
    expect(await store.archives.months()).toEqual([]);
  });
});

it('keeps the holes in the numbers of a file of format 1, which only its messages show', async () => {
  const store = await newStore();
  await replay(store, flowFile([1, 2, 3, 4, 7, 8, 9].map((seq) => order(seq, `o${seq}`, 'buy', 1, '0.50', { seq }))));
  await tamper(store, "UPDATE imports SET account = (account::jsonb - 'sequences')::json");
  await archive(store);
  const [file] = await readFileChecks(store.dataSource.manager, [1]);
  expect(file!.sequences).toMatchObject([
    {
      runs: [
        { first: 1, last: 4 },
        { first: 7, last: 9 },
      ],
    },
  ]);
});

it('reads an archive of format 1', async () => {
  expect(await checkArchive(null, fixture('releases/archive-1.gz'), quiet)).toMatchObject({
    month: MARCH,
    messages: 5,
  });
});

it('takes the released database of format 1 to a file and back, whole', async () => {
  const url = await newDatabase();
  await sql(url, fixtureText('releases/format-1/database.sql.gz'));
  const store = await newStore(url);
  const { held } = JSON.parse(fixtureText('releases/format-1/expected.json.gz'));
  await requestRerun(store, MARCH, 'for the new detectors', actor, quiet, true);
  await catchUp(store);
  await dismissFlags(store);
  const [rows, reports] = [await rowsIn(store), await reportsIn(store)];
  const { path } = await archive(store);
  expect([await reportsIn(store), await damageIn(store, held.head)]).toEqual([reports, []]);
  const tried: number[] = [];
  await checkReruns(store, MARCH, async (ids) => tried.push(...ids), quiet);
  expect(tried).toEqual([]);
  await unarchive(store, path);
  expect([await rowsIn(store), await reportsIn(store), await damageIn(store, held.head)]).toEqual([rows, reports, []]);
});
