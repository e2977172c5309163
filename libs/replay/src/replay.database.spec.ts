import { afterEach, describe, expect, it } from '@jest/globals';
import { ExchangeTime, groupBy } from '#market';
import { readPilotReport } from '#pilot-report';
import { closeRecords, newRecord, replay, runPending, sql, store } from '#test/database';
import { fixture, fixtureText, flowFile, parseLines } from '#test/files';
import { aim, at, maker, market, order, runMessages, settings, toMessages } from '#test/flows';
import { importFiles, summarizeReplay } from './index.js';

afterEach(closeRecords);

const flow = parseLines(fixtureText('flows/all.jsonl.gz'));
const onDay = (day, row) => ({ ...row, ts: at(0, day) });
const count = async (record, table) => Number((await sql(record.url, `SELECT count(*) FROM ${table}`))[0].count);
const currentIds = async (record) =>
  Object.fromEntries(
    (
      await sql(record.url, `SELECT class || to_char(trading_day, ' DD') AS key, revision_id FROM current_revisions`)
    ).map((row) => [row.key, row.revision_id]),
  );
const currentTrades = async (record) =>
  (
    await sql(
      record.url,
      "SELECT qty || ' ' || buy || ' ' || sell AS trade FROM events JOIN current_revisions USING (revision_id) WHERE type = 'trade' ORDER BY ts_micros, position",
    )
  ).map(({ trade }) => trade);

async function figures(record) {
  const { basis, ...rest } = await readPilotReport(record, '2006-03');
  return { ...rest, fingerprint: basis.fingerprint, warnings: basis.warnings };
}

async function figuresOfWholeFlow() {
  const record = await newRecord();
  await replay(record, fixture('flows/all.jsonl.gz'));
  return figures(record);
}

describe('replay', () => {
  it('stores every event that the engine gives with no database, with the line that caused it', async () => {
    const record = await newRecord();
    await replay(record, fixture('flows/all.jsonl.gz'));
    const rows = await sql(record.url, 'SELECT * FROM events ORDER BY class, trading_day, position');
    const fieldOf = (column) =>
      column.replace(/_(micros|cents)$/, '').replace(/_(.)/g, (_, letter) => letter.toUpperCase());
    const withoutNulls = (entries) => Object.fromEntries(entries.filter(([, value]) => value !== null));
    const stored = rows.map((row) => {
      const columns = Object.entries(row).filter(
        ([column]) => !/^(revision_id|trading_day|position|cause_|detail)/.test(column),
      );
      return withoutNulls([
        ...columns.map(([column, value]) => [fieldOf(column), column === 'ts_micros' ? Number(value) : value]),
        ...Object.entries(row.detail ?? {}),
      ]);
    });
    const { events } = runMessages(toMessages(flow));
    expect(stored).toEqual(
      events.sort((a, b) => a.class.localeCompare(b.class)).map((event) => withoutNulls(Object.entries(event))),
    );

    const accepted = rows.filter(({ type }) => type === 'accepted');
    expect(accepted.map((row) => flow[row.cause_line - 1].id)).toEqual(accepted.map(({ id }) => id));
    expect(rows.filter((row) => row.reason === 'timer' && row.cause_line !== null)).toEqual([]);
  });

  it('counts the same file once, and the same messages in another format', async () => {
    const record = await newRecord();
    await replay(record, fixture('flows/small.jsonl'));
    const once = await figures(record);
    await replay(record, fixture('flows/small.jsonl'), fixture('flows/small.jsonl'));
    expect(await count(record, 'messages')).toBe(220);
    await replay(record, fixture('flows/small.csv'));
    expect(await figures(record)).toEqual(once);
    expect((await summarizeReplay(record, [2])).totals).toMatchObject({ messages: 220, repeats: { 2: 220 } });
  });

  it("gives the whole flow's figures and fingerprint from overlapping parts that come last first", async () => {
    const record = await newRecord();
    const byTime = [...groupBy<any, string>(flow, ({ ts }) => ts.slice(0, 23)).values()];
    for (const [from, to] of [
      [3000, Infinity],
      [900, 3500],
      [0, 1000],
    ])
      await replay(record, flowFile(byTime.slice(from, to).flat()));
    expect(await figures(record)).toEqual(await figuresOfWholeFlow());
  });

  it('sorts a file whose lines are out of order', async () => {
    const record = await newRecord();
    await replay(record, flowFile(flow.map((row, seq) => ({ ...row, seq })).reverse()));
    expect((await figures(record)).items).toEqual((await figuresOfWholeFlow()).items);
  });

  it('runs later days again only where what is carried to them changed, and keeps the old revisions', async () => {
    const record = await newRecord();
    const buy = (day) => onDay(day, order(0, `b${day}`, 'buy', 5, '1.15'));
    await replay(record, flowFile([buy(1), buy(2), buy(3), buy(6)]));
    const before = await currentIds(record);
    await replay(record, flowFile([onDay(2, order(0, 'g', 'sell', 8, '1.15', { tif: 'gtc' }))]));
    const after = await currentIds(record);
    expect(await currentTrades(record)).toEqual(['5 b2 g', '3 b3 g']);
    expect(Object.keys(after).filter((key) => after[key] !== before[key])).toEqual(['XYZ 02', 'XYZ 03']);
    expect(await count(record, 'revisions')).toBe(6);
  });

  it('applies firms that come late, even from an earlier month, to the days already stored', async () => {
    const record = await newRecord();
    await replay(record, flowFile([...market(10).filter(({ type }) => type === 'quote'), order(5, 'o', 'buy', 3)]));
    expect(await currentTrades(record)).toEqual([]);
    await replay(record, flowFile([{ ...maker('MMA'), ts: '2006-01-03T08:00:00' }]));
    expect(await currentTrades(record)).toEqual(['3 o quote:MMA']);
  });

  it('draws the same timers in any database', async () => {
    const rows = [...market(), aim(10, 'a', 'buy', 20, { autoMatch: true, durationMs: undefined })];
    const record = await newRecord();
    await replay(record, flowFile(rows));
    const [{ ended }] = await sql(record.url, 'SELECT ended_micros AS ended FROM auctions');
    expect(Number(ended)).toBe(runMessages(toMessages(rows)).events.find(({ type }) => type === 'auction_ended').ts);
    expect((await readPilotReport(record, '2006-03')).basis.warnings).toContainEqual(
      expect.stringMatching(/^1 of 1 AIM auction had no recorded timer/),
    );
  });
});

describe('when something goes wrong', () => {
  it('a bad line at the very end stores nothing, from any of the files', async () => {
    const record = await newRecord();
    const long = Array.from({ length: 60_000 }, (_, n) => order(n, `o${n}`, 'buy', n === 59_999 ? 0 : 1));
    await expect(store(record, fixture('flows/small.csv'), flowFile(long))).rejects.toThrow('flow.jsonl:60000: qty');
    for (const table of ['imports', 'messages', 'message_blocks', 'ledger']) expect(await count(record, table)).toBe(0);
  });

  it('a setting is checked against those already stored', async () => {
    const record = await newRecord();
    await replay(record, flowFile([settings({ halAllocationMs: 2000 }, 1)]));
    await expect(store(record, flowFile([settings({ halExposureMs: 1500 }, 2)]))).rejects.toThrow(
      'total more than 3000',
    );
  });

  it('another time zone is refused, since it would move the trading days', async () => {
    const record = await newRecord();
    await replay(record, fixture('flows/small.csv'));
    const request = { paths: [fixture('flows/small.jsonl')], time: new ExchangeTime('UTC'), actor: null as any };
    await expect(importFiles(record, request, () => undefined)).rejects.toThrow('GAVEL_TIMEZONE=America/Chicago');
  });

  it('a replay that fails halfway shows in no figure, and the next one finishes it without redoing work', async () => {
    const record = await newRecord();
    await replay(record, flowFile(flow.slice(0, 1500)));
    const before = await figures(record);
    await store(record, flowFile(flow, 'whole.jsonl'));
    const failing = (job) => {
      if (job.class === 'SPX') throw new Error('the worker died');
    };
    await expect(runPending(record, failing)).rejects.toThrow('the worker died');
    const halfway = await figures(record);
    expect({ ...halfway, warnings: [] }).toEqual({ ...before, warnings: [] });
    expect(halfway.warnings).toContainEqual(expect.stringMatching(/has not finished.*import 2 \(whole\.jsonl\)/));

    await runPending(record);
    expect(await figures(record)).toEqual(await figuresOfWholeFlow());
    expect(
      await sql(record.url, 'SELECT id FROM revisions EXCEPT SELECT revision_id FROM published_revisions'),
    ).toEqual([]);
  });

  it('a stored message that has gone missing stops the run, naming the class and day', async () => {
    const record = await newRecord();
    await store(record, fixture('flows/small.jsonl'));
    await sql(
      record.url,
      "SET session_replication_role = replica; DELETE FROM messages WHERE id = 'O27' AND type = 'order'",
    );
    await expect(runPending(record)).rejects.toThrow(/Class QRS on 2006-03-03 failed: the record is damaged/);
  });
});
