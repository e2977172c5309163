import { afterEach, beforeAll, beforeEach, describe, expect, it } from '@jest/globals';
import ExcelJS from 'exceljs';
import { gaming, monthFile, scenes } from '#test/conduct';
import { actor, catchUp, closeStores, person, storeTemplate, replay, tamper, withdraw } from '#test/database';
import {
  adoptThresholds,
  backTest,
  flagsAwaiting,
  listFlags,
  listThresholds,
  readFlag,
  renderEvidence,
  reviewFlag,
} from '../index.js';

const FORMULA = '=1+1';
let copy, store, id;

beforeAll(async () => {
  copy = await storeTemplate((one) => replay(one, monthFile(scenes(20, gaming(FORMULA)))));
});
beforeEach(async () => {
  store = await copy();
  [{ id }] = (await listFlags(store, {})) as any;
});
afterEach(closeStores);

const act = (who, action, more = {}) => reviewFlag(store, { flagId: id, action, actor: person(who), ...more });
const history = async () => (await readFlag(store, id)).history.map(({ action }) => action);
const more = (from) => monthFile(scenes(3, gaming(FORMULA), { from }));

async function escalate() {
  await act('analyst', 'start');
  await act('analyst', 'escalate', { note: 'timed to the RFR' });
}

async function selected(query) {
  const rows: any[] = [];
  for await (const row of store.select(query)) rows.push(row);
  return rows.slice(1).map((row) => Object.fromEntries(row.map((cell, index) => [rows[0][index], cell])));
}

describe('review', () => {
  it('goes from open to referred, each step with who, when and why', async () => {
    await escalate();
    expect(await flagsAwaiting(store, '2006-03')).toMatchObject([{ id }]);
    await act('supervisor', 'refer');
    expect(await flagsAwaiting(store, '2006-03')).toEqual([]);
    const flag = await readFlag(store, id);
    expect(flag).toMatchObject({ status: 'referred', owner: 'analyst', version: 4 });
    expect(flag.history[2]).toMatchObject({
      action: 'escalated',
      by: person('analyst'),
      note: 'timed to the RFR',
      at: expect.stringMatching(/-0[56]:00$/),
    });
    expect((await readFlag(store, id, 2)).status).toBe('in_review');
  });

  it('refuses a skipped step, a missing reason, and a referral by the escalator', async () => {
    await expect(act('analyst', 'escalate', { note: 'x' })).rejects.toThrow('Cannot escalate a flag that is open');
    await act('analyst', 'start');
    await expect(act('analyst', 'dismiss')).rejects.toThrow('Give a reason');
    await expect(act('analyst', 'dismiss', { note: ' ' })).rejects.toThrow('cannot be blank');
    await expect(act('supervisor', 'refer')).rejects.toThrow('Cannot refer a flag that is in review');
    await act('analyst', 'escalate', { note: 'x' });
    await expect(act('Analyst', 'refer')).rejects.toThrow('another supervisor');
    expect(await history()).toEqual(['raised', 'review started', 'escalated']);
  });

  it('lets one of two people at once decide, and keeps both of two comments', async () => {
    const outcomes = async (acts) => (await Promise.allSettled(acts)).map(({ status }) => status).sort();
    expect(await outcomes(['one', 'two'].map((who) => act(who, 'assign', { owner: who })))).toEqual([
      'fulfilled',
      'rejected',
    ]);
    await act('one', 'start');
    expect(await outcomes([act('one', 'dismiss', { note: 'a' }), act('two', 'escalate', { note: 'b' })])).toEqual([
      'fulfilled',
      'rejected',
    ]);
    await Promise.all(['one', 'two'].map((who) => act(who, 'comment', { note: who })));
    await expect(act('one', 'reopen', { note: 'c', seen: 4 })).rejects.toThrow(
      /at version 6, not 4 \(commented, by (one|two); then commented, by (one|two)\)/,
    );
  });

  it('filters by pattern, group, class, status and owner', async () => {
    await act('analyst', 'start');
    const count = async (query) => (await listFlags(store, query)).length;
    expect(
      await count({
        month: '2006-03',
        pattern: 'early_termination',
        group: FORMULA,
        class: 'XYZ',
        status: 'in_review',
        owner: 'analyst',
      }),
    ).toBe(1);
    expect(await count({ search: `Early Termination ${FORMULA}` })).toBe(1);
    for (const query of [
      { month: '2006-04' },
      { pattern: 'not_bona_fide' },
      { group: 'INI' },
      { class: 'ABC' },
      { status: 'open' },
      { owner: null },
      { search: 'Self-termination' },
    ])
      expect(await count(query)).toBe(0);
  });
});

describe('when the detectors run again', () => {
  it('a flag keeps its review, and gains the new instances', async () => {
    await escalate();
    await replay(store, more(30));
    expect(await listFlags(store, {})).toMatchObject([
      { id, status: 'escalated', owner: 'analyst', evidence: { instanceCount: 23 } },
    ]);
    expect((await readFlag(store, id, 3)).evidence.instances).toHaveLength(20);
  });

  it('a dismissed flag reopens for new instances, and not for the same ones in another file', async () => {
    await act('analyst', 'start');
    await act('analyst', 'dismiss', { note: 'hedging' });
    await replay(store, monthFile(scenes(20, gaming(FORMULA)).reverse()));
    await withdraw(store, 1);
    expect((await readFlag(store, id)).status).toBe('dismissed');
    await replay(store, more(30));
    expect((await readFlag(store, id)).history.at(-1)).toMatchObject({
      action: 'reopened',
      status: 'open',
      note: '3 new instances since it was dismissed; now 23 instances',
    });
  });

  it('a referred flag gains new instances, and stays referred', async () => {
    await escalate();
    await act('supervisor', 'refer');
    await replay(store, more(30));
    expect((await readFlag(store, id)).history.at(-1)).toMatchObject({
      action: 'evidence added',
      status: 'referred',
      note: '3 new instances since it was referred; now 23 instances',
    });
  });

  it('a new version of the detector reopens a dismissed flag only for instances in data that has changed', async () => {
    const asOlderVersion = `DELETE FROM detections; UPDATE flag_evidence SET digest = '', instances = '[]',
      summary = jsonb_set(summary::jsonb, '{detector,version}', '"0"')`;
    await act('analyst', 'start');
    await act('analyst', 'dismiss', { note: 'hedging' });
    await tamper(store, asOlderVersion);
    await catchUp(store);
    expect((await readFlag(store, id)).history.at(-1)).toMatchObject({
      action: 'evidence updated',
      status: 'dismissed',
      note: expect.stringMatching(/^Now 20 instances, under version .* so it stays dismissed/),
    });
    await tamper(store, asOlderVersion);
    await replay(store, more(30));
    expect((await readFlag(store, id)).status).toBe('open');
  });

  it('a flag whose data is withdrawn is marked, kept, and cannot be escalated', async () => {
    await act('analyst', 'start');
    await withdraw(store, 1);
    expect(await readFlag(store, id)).toMatchObject({ supported: false, evidence: { instanceCount: 20 } });
    expect(await flagsAwaiting(store, '2006-03')).toEqual([]);
    await expect(act('analyst', 'escalate', { note: 'x' })).rejects.toThrow('no longer supports');
  });
});

describe('thresholds', () => {
  it('a back-test changes nothing, and says what adopting the values then does', async () => {
    const proposal = { thresholds: { leastInstances: 21 }, from: null };
    expect((await backTest(store, proposal)).rows).toMatchObject([
      { outcome: 'dropped', status: 'open', instances: 20 },
    ]);
    expect(await history()).toEqual(['raised']);
    await adoptThresholds(store, proposal, 'too many', actor);
    await catchUp(store);
    expect(await history()).toEqual(['raised', 'no longer supported']);
    expect((await backTest(store, { thresholds: { leastInstances: 20 }, from: null })).rows).toMatchObject([
      { outcome: 'new' },
    ]);
  });

  it('of two changes to one version, the second is refused and told of the first', async () => {
    const { version } = await listThresholds(store);
    const adopt = (who) =>
      adoptThresholds(store, { thresholds: { leastInstances: 21 }, from: '2006-04' }, 'x', person(who), version);
    const outcomes = await Promise.allSettled([adopt('one'), adopt('two')]);
    const { history: changes } = await listThresholds(store);
    expect(changes).toHaveLength(1);
    expect(outcomes.flatMap((one: any) => one.reason?.message ?? [])).toEqual([
      expect.stringContaining(`version 1, not 0 (leastInstances=21 from 2006-04, by ${changes[0]!.by.user})`),
    ]);
  });

  it('a change from a later month leaves this one alone', async () => {
    await adoptThresholds(store, { thresholds: { leastInstances: 21 }, from: '2006-04' }, 'from now on', actor);
    await catchUp(store);
    expect(await history()).toEqual(['raised']);
  });

  it.each([[{ leastInstances: 2.5 }], [{ falseAlarmRate: 0 }], [{ constructor: 1 }], [{}]])(
    'refuses %j',
    (thresholds) => expect(backTest(store, { thresholds, from: null })).rejects.toThrow(/threshold|must be/),
  );
});

it("writes a referral's workbook, down to the stored messages, with users' text as text", async () => {
  await escalate();
  await act('supervisor', 'refer');
  const book = await new ExcelJS.Workbook().xlsx.load((await renderEvidence(store, await readFlag(store, id))) as any);
  const cells = (name) => book.getWorksheet(name)!.getSheetValues().flat().filter(Boolean) as any[];
  expect(cells('Cover')).toEqual(
    expect.arrayContaining(['Referral to enforcement', expect.stringContaining('timed to the RFR')]),
  );
  expect(cells('Instances').filter((cell) => cell === FORMULA)).toHaveLength(20);
  expect(cells('Messages').filter((cell) => /^1:\d+$/.test(cell))).toHaveLength(40);
  expect(cells('Review history')).toContain('referred');
  expect(book.worksheets.flatMap(({ name }) => cells(name)).filter((cell) => cell.formula)).toEqual([]);
});

describe('the SQL views', () => {
  it('give dollars and exchange time', async () => {
    expect(await selected("SELECT * FROM auctions WHERE auction = 'a0'")).toMatchObject([
      { started_at: '2006-03-01 09:01:00', elapsed_ms: '400.000', stop: '1.14', ended_by: FORMULA },
    ]);
    expect(await selected("SELECT * FROM trades WHERE buy = 'a0'")).toMatchObject([
      { traded_at: '2006-03-01 09:01:00.4', price: '1.14', qty: '20', message: '1:8' },
    ]);
    expect(await selected('SELECT * FROM flags')).toMatchObject([{ id, status: 'open', instances: '20' }]);
  });

  it.each(['DELETE FROM handovers', 'SELECT 1; DELETE FROM handovers', "SELECT nextval('imports_id_seq')"])(
    'refuse %s',
    (query) => expect(selected(query)).rejects.toThrow('must be one SELECT'),
  );
});
