import { afterEach, beforeAll, beforeEach, expect, it } from '@jest/globals';
import ExcelJS from 'exceljs';
import { isSavedName, PATTERNS } from '#base';
import { gaming, monthFile, oneLot, scenes } from '#test/conduct';
import { actor, catchUp, closeStores, quiet, replay, sql, storeTemplate } from '#test/database';
import { at, order } from '#test/flows';
import {
  adoptDetector,
  listDetectors,
  listFlags,
  monthsDue,
  noticesFor,
  readDetector,
  readFlag,
  renderEvidence,
  retireDetector,
  reviewFlag,
  saveDetector,
  testDetector,
} from '../index.js';

const name = 'own_one_lots';
const QUERY = `SELECT firm, sent_at AS at, class, series, message, 'A one-lot' AS what, 1.5 AS harm
  FROM orders WHERE qty = 1 AND rejected IS NULL`;
/** BAD joins a group between its second order and its third. The last order's id is taken. */
const ROWS = [
  ...scenes(5, gaming('BAD')),
  { ts: at(150_000), type: 'firm', firm: 'BAD', group: 'BIG' },
  oneLot(400_000, 'lone', 'ONCE'),
  order(500_000, 'lone', 'buy', 1, '0.50', { firm: 'TWICE' }),
];
let copy, store;

beforeAll(async () => {
  copy = await storeTemplate(async (one) => {
    await replay(one, monthFile(ROWS), monthFile(ROWS.slice(0, 4), '2006-03', 'again.jsonl'));
    await saveDetector(one, { name, about: 'One-lots', query: QUERY, leastInstances: 2, actor });
  });
});
beforeEach(async () => void (store = await copy()));
afterEach(closeStores);

const adopt = (version, more = {}) => adoptDetector(store, { name, version, from: null, reason: 'x', actor, ...more });
const standing = async (pattern = name) =>
  (await listFlags(store, { pattern }))
    .map(({ month, group, supported, evidence }) => `${month} ${group} v${evidence.detector.version} ${supported}`)
    .sort();

async function putInForce(changes, more = {}) {
  const { version } = await saveDetector(store, { name, actor, ...changes });
  await testDetector(store, { name, actor, ...changes }, quiet);
  await adopt(version, { name: changes.name ?? name, ...more });
  await catchUp(store);
}

it('shows each order once, with its group at the time and whether it was rejected', async () => {
  const query = `SELECT concat_ws(' ', firm_group, rejected, count(*)) AS line FROM analysis.orders
    WHERE qty = 1 GROUP BY firm_group, rejected ORDER BY 1`;
  expect((await sql(store.url, query)).map(({ line }) => line)).toEqual([
    ...['BAD 2', 'BIG 3', 'ONCE 1'],
    'TWICE duplicate_id 1',
  ]);
  expect(await sql(store.url, "SELECT FROM analysis.auctions WHERE ended_by_group = 'BIG'")).toHaveLength(3);
});

it('numbers its versions, and refuses a stale edit or a name that a built-in detector could have', async () => {
  expect(await saveDetector(store, { name, query: `${QUERY}\r\n`, actor })).toEqual({ version: 1, isNew: false });
  expect(await saveDetector(store, { name, rule: '6.74A', seen: 1, actor })).toEqual({ version: 2, isNew: true });
  await expect(saveDetector(store, { name, rule: 'x', seen: 1, actor })).rejects.toThrow('version 2 saved, by tester');
  await expect(saveDetector(store, { name, query: 'SELECT 1', actor })).rejects.toThrow('wrong columns');
  await expect(saveDetector(store, { name, query: `${QUERY} --\u202e`, actor })).rejects.toThrow('Line 2');
  await expect(saveDetector(store, { name: 'spoofing', query: QUERY, about: 'x', actor })).rejects.toThrow('own_');
  expect(PATTERNS.filter(isSavedName)).toEqual([]);
  expect(await readDetector(store, name, 1)).toMatchObject({ latest: 2, definition: { query: QUERY, rule: '4.1' } });
  await expect(listFlags(store, { pattern: 'own_other' })).rejects.toThrow('There is no detector');
});

it('is adopted only once that version has been back-tested on every month, which raises no flag', async () => {
  await expect(adopt(1)).rejects.toThrow('It has not been back-tested.');
  expect(await testDetector(store, { name, actor }, quiet)).toMatchObject({
    months: [{ month: '2006-03', instances: 6, flags: 2 }],
    flags: [
      { group: 'BIG', instances: 3, outcome: 'new' },
      { group: 'BAD', instances: 2, outcome: 'new' },
    ],
  });
  await replay(store, monthFile([], '2006-04'));
  expect(await standing()).toEqual([]);
  await expect(adopt(1)).rejects.toThrow('not been back-tested on 2006-04');
  await testDetector(store, { name, actor }, quiet);
  await saveDetector(store, { name, query: `${QUERY} AND 1 / (qty - 1) = 0`, actor });
  await expect(adopt(2)).rejects.toThrow('It has not been back-tested.');
  expect((await testDetector(store, { name, actor }, quiet)).failure?.message).toContain('division by zero');
  await expect(adopt(2)).rejects.toThrow('failed on 2006-03');
  await adopt(1);
});

it('raises flags that name its version and query, and that a later version takes over', async () => {
  await putInForce({});
  const [big] = await listFlags(store, { pattern: name });
  const flag = await readFlag(store, big!.id);
  expect(flag).toMatchObject({
    group: 'BIG',
    evidence: { firms: ['BAD'], harm: { dollars: '4.50' }, detector: { version: '1', query: QUERY } },
  });
  const book = await new ExcelJS.Workbook().xlsx.load((await renderEvidence(store, flag)) as any);
  const cells = book.worksheets.flatMap((sheet) => sheet.getSheetValues().flat());
  expect(cells).toEqual(expect.arrayContaining(['A one-lot', ...QUERY.split('\n')]));

  await reviewFlag(store, { flagId: flag.id, action: 'start', actor });
  await reviewFlag(store, { flagId: flag.id, action: 'dismiss', note: 'retail', actor });
  await putInForce({ query: QUERY.replace('A one-lot', 'Other words'), leastInstances: 3 });
  expect(await standing()).toEqual(['2006-03 BAD v1 false', '2006-03 BIG v2 true']);
  expect((await readFlag(store, flag.id)).status).toBe('dismissed');

  await replay(store, monthFile(scenes(3, gaming('NEW')), '2006-04'));
  await putInForce({ rule: '6.74A' }, { from: '2006-04' });
  expect((await standing()).slice(1)).toEqual(['2006-03 BIG v2 true', '2006-04 NEW v3 true']);
  expect(await monthsDue(store)).toEqual([]);
});

it('that fails holds up no other, leaves its flags as they were, and says so', async () => {
  await putInForce({ query: `${QUERY} AND (SELECT 1 / (7 - count(*)) FROM auctions) < 9` });
  await putInForce({ name: 'own_sound', about: 'The same', query: QUERY, leastInstances: 5 });
  const before = await listFlags(store, { pattern: name });
  await replay(store, monthFile(scenes(2, gaming('BAD'), { from: 20 })));
  expect(await listFlags(store, { pattern: name })).toEqual(before);
  expect(await standing('own_sound')).toEqual(['2006-03 BIG v1 true']);
  expect(await noticesFor(store, ['2006-03'])).toContainEqual(
    expect.stringMatching(/^2006-03: own_one_lots: version 2 failed.*division by zero/),
  );
});

it('that is retired keeps its flags, of which only those that nobody took up leave the queue', async () => {
  await putInForce({});
  const [big] = await listFlags(store, { pattern: name });
  await reviewFlag(store, { flagId: big!.id, action: 'start', actor });
  await retireDetector(store, { name, reason: 'noisy', actor });
  await replay(store, monthFile(scenes(3, gaming('NEW'), { from: 20 })));
  expect(await standing()).toEqual(['2006-03 BAD v1 false', '2006-03 BIG v1 true']);
  expect(await listDetectors(store)).toMatchObject([{ name, state: 'retired', inForce: [] }]);
  await expect(retireDetector(store, { name, reason: 'again', actor })).rejects.toThrow('nothing to retire');
});
