import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterEach, describe, expect, it, jest } from '@jest/globals';
import { Exchange } from '#engine';
import { followDay } from '#live';
import { requestSetAside } from '#replay';
import { readPilotReport } from '#report';
import { auction, gaming, scenes } from '#test/conduct';
import { actor, closeStores, newStore, quiet, replay, runPending, sql, tamper, withdraw } from '#test/database';
import { startDesk, stopDesks } from '#test/desk';
import { duck } from '#test/duckdb';
import { flowFile, projectFile, scratchFolder } from '#test/files';
import { aim, at, away, cancel, maker, market, order, quote, response, settings, spread } from '#test/flows';
import { shownIn } from '#test/reading';
import { auctionRow, bustRow, inClass, recorded, tradeRow } from '#test/record';
import { until } from '#test/until';
import { exportMonth } from './index.js';

afterEach(async () => {
  jest.restoreAllMocks();
  await stopDesks();
  await closeStores();
});

const QUERIES = /```sql\n([^`]*)```/
  .exec(readFileSync(projectFile('docs/export.md'), 'utf8'))![1]!
  .trim()
  .split('\n');

async function exported(store, format: any = 'parquet', beforeFile: (name) => unknown = quiet) {
  const folder = scratchFolder();
  const save = async (name, bytes) => {
    await beforeFile(name);
    await writeFile(join(folder, name), bytes);
  };
  const manifest = await exportMonth(store, { month: '2006-03', format, save }, quiet);
  const path = (name) => join(folder, `${name}.${format}`);
  const ask = (query) => duck(query.replace(/'march\/([\w-]+)\.parquet'/g, (_, name) => `'${path(name)}'`));
  const rows = async (name, columns) =>
    (await ask(`SELECT concat_ws(' ', ${columns}) AS row FROM 'march/${name}.parquet'`)).map(({ row }) => row);
  return { folder, manifest, path, ask, rows };
}

/** The manual's queries give the report's figures, and the manifest describes the files. */
async function expectReport(store, { folder, manifest, ask }) {
  const { items, basis } = await readPilotReport(store, '2006-03');
  const figures: number[] = [];
  for (const query of QUERIES) figures.push(Number(Object.values((await ask(query))[0])[0]));
  expect(figures).toEqual([items[1].count, basis.contracts, items[5].numerator]);
  const { source, fingerprint, gaps, warnings, blockers } = basis;
  expect(manifest).toMatchObject({ month: '2006-03', source, fingerprint, gaps, warnings, blockers });
  for (const { name, ...file } of manifest.files) {
    const bytes = readFileSync(join(folder, name));
    const [{ rows }] = await duck(`SELECT count(*)::int AS rows FROM '${join(folder, name)}'`);
    expect(file).toMatchObject({ rows, bytes: bytes.length, sha256: createHash('sha256').update(bytes).digest('hex') });
  }
  return figures;
}

async function expectSameReplay(store, paths) {
  const again = await newStore();
  await replay(again, ...paths);
  const [was, is] = await Promise.all([store, again].map((one) => readPilotReport(one, '2006-03')));
  expect(is!.items).toEqual(was!.items);
  return is!.basis.fingerprint === was!.basis.fingerprint;
}

const on = (day, rows) => rows.map((row) => ({ ...row, ts: row.ts.replace('03-01', day) }));
const trade = (ms, qty) => [order(ms, `b${ms}`, 'buy', qty, '1.05'), order(ms + 1, `s${ms}`, 'sell', qty, '1.05')];

describe('a simulated month', () => {
  const ODD_IDS = ['=1+1', "'=1+1", '@x', '-5', '-x', '007', 'a,"b"', 'é'];
  const february = on('02-28', [...['MMA', 'MMB', 'MMC'].map((firm) => maker(firm)), settings({ lead: 'MMA' })]);
  const march = [
    settings({ lead: null, coa: true, salOrigins: [], coaTypes: ['spread', 'box'], complexIncrement: '0.05' }),
    ...market(1e6).filter(({ type }) => type === 'quote'),
    // A firm's message is stored apart from the class's, and must keep its place among them.
    maker('MMD', { ts: at(1), group: 'MMA', appointments: [] }),
    { ...away(2, '0.95', null), ts: '2006-03-01T09:00:00.002001', seq: 2 ** 53 - 1 },
    ...ODD_IDS.map((id, n) => order(10 + n, id, 'buy', 1, '0.50', { tif: 'gtc', account: '=A1' })),
    cancel(30, '=1+1'),
    order(40, 'no', 'buy', 1, '0.50', { refused: '+ too late' }),
    spread(50, 'c', 'sell', 2, '-0.05', { coa: true }),
    aim(10_000, 'large', 'buy', 50, { autoMatch: true, autoMatchLimit: '1.10' }),
    response(10_100, 'r', 'large', 'MMB', '1.12', 7),
    ...scenes(20, gaming('BAD')),
  ];

  it('gives the report, the same messages, and the rows of the views, in both formats', async () => {
    const store = await newStore();
    const mistake = flowFile(on('03-02', [...market(), auction(10, 'mistake')]));
    await replay(store, flowFile([...february, ...march]), flowFile(march.slice(4)), mistake);
    await withdraw(store, 3);
    for (const format of ['parquet', 'csv']) {
      const files = await exported(store, format);
      expect(await expectReport(store, files)).toEqual([20, 470, 420]);
      expect(await shownIn(readFileSync(files.path('messages')))).toEqual(await shownIn(readFileSync(flowFile(march))));
      expect(await files.rows('flags', 'pattern, firm_group, instances')).toEqual(['early_termination BAD 20']);
      if (format === 'csv') {
        expect(readFileSync(files.path('messages'), 'utf8')).not.toMatch(/,"?([=+@]|-(?![\d.]+,))/);
        continue;
      }
      expect(await expectSameReplay(store, ['earlier-settings', 'messages'].map(files.path))).toBe(true);
      for (const view of ['auctions', 'trades', 'flags']) {
        const [{ names }] = await sql(
          store.url,
          `SELECT json_agg(attname) AS names FROM pg_attribute WHERE attrelid = 'analysis.${view}'::regclass`,
        );
        const cells = (time) =>
          names
            .filter((name) => name !== 'p_value')
            .map((name) => (name.endsWith('_at') ? time(name) : `"${name}"::text`))
            .join();
        const instant = (name) => `(extract(epoch FROM ${name} AT TIME ZONE 'America/Chicago') * 1e6)::bigint`;
        const shown = await sql(store.url, `SELECT concat_ws(' ', ${cells(instant)}) AS row FROM analysis.${view}`);
        const written = await files.rows(
          view,
          cells((name) => `epoch_us(${name})`),
        );
        expect(written.sort()).toEqual(shown.map(({ row }) => row).sort());
      }
      for (const { name, columns } of files.manifest.files) {
        const described = await duck(`DESCRIBE FROM '${join(files.folder, name)}'`);
        const types = described.map((one) => [one.column_name, one.column_type.replace(' WITH TIME ZONE', 'TZ')]);
        expect(types).toEqual(Object.entries(columns));
      }
    }
  });
});

it("a recorded month has its trades as the busts leave them, and each trade of two files' once", async () => {
  const store = await newStore();
  const print = (id, qty) => tradeRow(4010, id, 'a', 'contra:a', qty, '1.14', { auction: 'a' });
  const record = recorded(
    quote(1, 'MMA', '1.00', '1.15'),
    aim(10, 'a', 'buy', 40, { stopPrice: '1.14' }),
    auctionRow(10, 'a', 4010),
    [print('kept', 1), print('broken', 2), print('broken', 3), print('twice', 4), print('undone', 5)],
  );
  const busts = [
    bustRow(at(5000), 'twice', { price: '1.13', qty: 6 }),
    bustRow(at(5001), 'undone', { price: '1.13', qty: 7 }),
    bustRow(at(0, 2), 'broken'),
    bustRow(at(1, 2), 'undone'),
    bustRow('2006-04-03T08:00:00', 'twice', { price: '1.12', qty: 8 }),
  ];
  await replay(store, flowFile(record), flowFile(busts));
  for (const format of ['parquet', 'csv']) {
    const files = await exported(store, format);
    expect(await expectReport(store, files)).toEqual([1, 9, 9]);
    expect(await files.rows('trades', 'trade_id, qty, price, corrected, message, source')).toEqual([
      'kept 1 1.14 false 1:7 record',
      'twice 8 1.12 true 2:5 record',
    ]);
    if (format === 'csv') expect(await expectSameReplay(store, [files.path('messages')])).toBe(true);
  }

  await replay(store, flowFile([{ ...print('kept', 1), ts: at(4013) }]));
  const files = await exported(store);
  expect(await expectReport(store, files)).toEqual([1, 9, 9]);
  expect((await files.rows('messages', 'tradeId')).filter((id) => id === 'kept')).toHaveLength(1);
});

it('is of one moment, counts the orders carried in, and refuses a month that is empty or damaged', async () => {
  const store = await newStore();
  await replay(store, flowFile(on('02-28', [order(0, 'gtc', 'buy', 9, '1.05', { tif: 'gtc' })])));
  await expect(exported(store)).rejects.toThrow('There is no data for 2006-03. Months with data: 2006-02.');

  await replay(store, flowFile([order(0, 'first', 'sell', 2, '1.05')]));
  const late = flowFile([order(1, 'late', 'sell', 3, '1.05')]);
  const files = await exported(store, 'parquet', (name) => name === 'messages.parquet' && replay(store, late));
  expect([await files.rows('messages', 'id'), await files.rows('trades', 'buy, qty')]).toEqual([['first'], ['gtc 2']]);
  expect(files.manifest.carriedOrders).toBe(1);
  expect(files.manifest.files.map(({ name, rows }) => `${name} ${rows}`).join()).toBe(
    'messages.parquet 1,auctions.parquet 0,trades.parquet 1,flags.parquet 0',
  );

  await tamper(store, "DELETE FROM messages WHERE id = 'late'");
  await expect(exported(store)).rejects.toThrow('2006-03-01 lacks 1 stored message');
});

it('names a class-day that failed, and has only the settings of one that is set aside', async () => {
  const store = await newStore();
  const { accept } = Exchange.prototype;
  jest.spyOn(Exchange.prototype, 'accept').mockImplementation(function (this: Exchange, message: any) {
    if (message.id === 'poison') throw new Error('the engine broke');
    accept.call(this, message);
  });
  const poison = order(9, 'poison', 'buy', 1, '0.50');
  await replay(store, flowFile([settings({ tick: 'penny' }), ...trade(1, 2), poison, ...inClass('ABC', trade(1, 3))]));
  const failed = await exported(store);
  expect(await expectReport(store, failed)).toEqual([0, 3, 3]);
  expect(failed.manifest.blockers).toEqual([expect.stringContaining('Class XYZ on 2006-03-01 failed')]);
  expect(await failed.rows('messages', 'class, type')).toEqual(['ABC order', 'ABC order']);

  await requestSetAside(store, { class: 'XYZ', day: '2006-03-01', reason: 'reported', actor }, quiet);
  await runPending(store);
  expect(await (await exported(store)).rows('messages', 'class, type')).toEqual([
    'XYZ class',
    'ABC order',
    'ABC order',
  ]);
});

it('has an open live day as far as the report does, and says that it is open', async () => {
  const store = await newStore();
  const { feed, clocks } = startDesk(store);
  await feed(market(), trade(10, 4), bustRow(at(0), 'of an earlier day'));
  const following = followDay(store, (await store.live.days())[0], quiet);
  await until(async () => (await sql(store.url, 'SELECT FROM analysis.trades')).length > 0);
  const files = await exported(store);
  expect(await expectReport(store, files)).toEqual([0, 4, 4]);
  expect(files.manifest.blockers).toEqual([expect.stringContaining('2006-03-06 is not sealed')]);
  expect((await files.rows('messages', 'type')).join()).toBe('firm,firm,firm,quote,quote,quote,order,order');
  expect(await sql(store.url, 'SELECT FROM analysis.orders')).toHaveLength(2);
  expect(await sql(store.url, 'SELECT FROM analysis.firms')).toHaveLength(3);
  clocks.pass(86_400_000);
  await feed(away(0, '1.00', '1.20'));
  await following;
});
