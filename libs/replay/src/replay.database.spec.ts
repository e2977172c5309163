import { afterEach, describe, expect, it } from '@jest/globals';
import { groupBy } from '#base';
import { ExchangeTime } from '#market';
import { readPilotReport, unfinishedWork } from '#report';
import { closeStores, newStore, replay, runPending, sql, storeFiles } from '#test/database';
import { fixture, fixtureText, flowFile, parseLines } from '#test/files';
import { aim, at, maker, market, order, runMessages, settings, toMessages } from '#test/flows';
import { importFiles, summarizeReplay } from './index.js';

afterEach(closeStores);

const flow = parseLines(fixtureText('flows/all.jsonl.gz'));
const onDay = (day, row) => ({ ...row, ts: at(0, day) });
const count = async (store, table) => Number((await sql(store.url, `SELECT count(*) FROM ${table}`))[0].count);
const currentIds = async (store) =>
  Object.fromEntries(
    (
      await sql(store.url, `SELECT class || to_char(trading_day, ' DD') AS key, revision_id FROM current_revisions`)
    ).map((row) => [row.key, row.revision_id]),
  );
const currentTrades = async (store) =>
  (
    await sql(
      store.url,
      "SELECT qty || ' ' || buy || ' ' || sell AS trade FROM events JOIN current_revisions USING (revision_id) WHERE type = 'trade' ORDER BY ts_micros, position",
    )
  ).map(({ trade }) => trade);

async function figures(store) {
  const { basis, ...rest } = await readPilotReport(store, '2006-03');
  return { ...rest, fingerprint: basis.fingerprint, warnings: basis.warnings };
}

async function figuresOfWholeFlow() {
  const store = await newStore();
  await replay(store, fixture('flows/all.jsonl.gz'));
  return figures(store);
}

describe('replay', () => {
  it('stores every event that the engine gives with no database, with the line that caused it', async () => {
    const store = await newStore();
    await replay(store, fixture('flows/all.jsonl.gz'));
    const rows = await sql(store.url, 'SELECT * FROM all_events ORDER BY class, trading_day, position');
    const fieldOf = (column) =>
      column.replace(/_(micros|cents)$/, '').replace(/_(.)/g, (_, letter) => letter.toUpperCase());
    const withoutNulls = (entries) => Object.fromEntries(entries.filter(([, value]) => value !== null));
    const stored = rows.map((row) => {
      const columns = Object.entries(row).filter(
        ([column]) => !/^(revision_id|trading_day|position|block|cause_|detail)/.test(column),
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
    const store = await newStore();
    await replay(store, fixture('flows/small.jsonl'));
    const once = await figures(store);
    await replay(store, fixture('flows/small.jsonl'), fixture('flows/small.jsonl'));
    expect(await sql(store.url, 'SELECT sum(row_count)::int FROM message_blocks')).toEqual([{ sum: 220 }]);
    await replay(store, fixture('flows/small.csv'));
    expect(await figures(store)).toEqual(once);
    expect((await summarizeReplay(store, [2])).totals).toMatchObject({ messages: 220, repeats: { 2: 220 } });
  });

  it("gives the whole flow's figures and fingerprint from overlapping parts that come last first", async () => {
    const store = await newStore();
    const byTime = [...groupBy<any, string>(flow, ({ ts }) => ts.slice(0, 23)).values()];
    for (const [from, to] of [
      [3000, Infinity],
      [900, 3500],
      [0, 1000],
    ])
      await replay(store, flowFile(byTime.slice(from, to).flat()));
    expect(await figures(store)).toEqual(await figuresOfWholeFlow());
  });

  it('sorts a file whose lines are out of order', async () => {
    const store = await newStore();
    await replay(store, flowFile(flow.map((row, seq) => ({ ...row, seq })).reverse()));
    expect((await figures(store)).items).toEqual((await figuresOfWholeFlow()).items);
  });

  it('runs later days again only where what is carried to them changed, and keeps the old revisions', async () => {
    const store = await newStore();
    const buy = (day) => onDay(day, order(0, `b${day}`, 'buy', 5, '1.15'));
    await replay(store, flowFile([buy(1), buy(2), buy(3), buy(6)]));
    const before = await currentIds(store);
    await replay(store, flowFile([onDay(2, order(0, 'g', 'sell', 8, '1.15', { tif: 'gtc' }))]));
    const after = await currentIds(store);
    expect(await currentTrades(store)).toEqual(['5 b2 g', '3 b3 g']);
    expect(Object.keys(after).filter((key) => after[key] !== before[key])).toEqual(['XYZ 02', 'XYZ 03']);
    expect(await count(store, 'revisions')).toBe(6);
  });

  it('applies firms that come late, even from an earlier month, to the days already stored', async () => {
    const store = await newStore();
    await replay(store, flowFile([...market(10).filter(({ type }) => type === 'quote'), order(5, 'o', 'buy', 3)]));
    expect(await currentTrades(store)).toEqual([]);
    await replay(store, flowFile([{ ...maker('MMA'), ts: '2006-01-03T08:00:00' }]));
    expect(await currentTrades(store)).toEqual(['3 o quote:MMA']);
  });

  it('draws the same timers in any database', async () => {
    const rows = [...market(), aim(10, 'a', 'buy', 20, { autoMatch: true, durationMs: undefined })];
    const store = await newStore();
    await replay(store, flowFile(rows));
    const [{ ended }] = await sql(store.url, 'SELECT ended_micros AS ended FROM auctions');
    expect(Number(ended)).toBe(runMessages(toMessages(rows)).events.find(({ type }) => type === 'auction_ended').ts);
    expect((await readPilotReport(store, '2006-03')).basis.warnings).toContainEqual(
      expect.stringMatching(/^1 of 1 AIM auction had no recorded timer/),
    );
  });
});

describe('when something goes wrong', () => {
  it('a bad line at the very end stores nothing, from any of the files', async () => {
    const store = await newStore();
    const long = Array.from({ length: 60_000 }, (_, n) => order(n, `o${n}`, 'buy', n === 59_999 ? 0 : 1));
    await expect(storeFiles(store, fixture('flows/small.csv'), flowFile(long))).rejects.toThrow(
      'flow.jsonl:60000: qty',
    );
    for (const table of ['imports', 'messages', 'packed_messages', 'message_blocks', 'ledger'])
      expect(await count(store, table)).toBe(0);
  });

  it('a setting is checked against those already stored', async () => {
    const store = await newStore();
    await replay(store, flowFile([settings({ halAllocationMs: 2000 }, 1)]));
    await expect(storeFiles(store, flowFile([settings({ halExposureMs: 1500 }, 2)]))).rejects.toThrow(
      'total more than 3000',
    );
  });

  it('another time zone is refused, since it would move the trading days', async () => {
    const store = await newStore();
    await replay(store, fixture('flows/small.csv'));
    const request = { paths: [fixture('flows/small.jsonl')], time: new ExchangeTime('UTC'), actor: null as any };
    await expect(importFiles(store, request, () => undefined)).rejects.toThrow('GAVEL_TIMEZONE=America/Chicago');
  });

  it('a replay that fails halfway shows in no figure, and the next one finishes it without redoing work', async () => {
    const store = await newStore();
    await replay(store, flowFile(flow.slice(0, 1500)));
    const before = await figures(store);
    await storeFiles(store, flowFile(flow, 'whole.jsonl'));
    const failing = (job) => {
      if (job.class === 'SPX') throw new Error('the worker died');
    };
    await expect(runPending(store, failing)).rejects.toThrow('the worker died');
    const halfway = await figures(store);
    expect({ ...halfway, warnings: [] }).toEqual({ ...before, warnings: [] });
    expect(halfway.warnings).toContainEqual(expect.stringMatching(/has not finished.*import 2 \(whole\.jsonl\)/));

    await runPending(store);
    expect(await figures(store)).toEqual(await figuresOfWholeFlow());
    expect(await sql(store.url, 'SELECT id FROM revisions EXCEPT SELECT revision_id FROM published_revisions')).toEqual(
      [],
    );
  });

  it('a stored message that has gone missing fails its class and day, by name', async () => {
    const store = await newStore();
    await storeFiles(store, fixture('flows/small.jsonl'));
    await sql(
      store.url,
      "SET session_replication_role = replica; DELETE FROM messages WHERE id = 'O27' AND type = 'order'",
    );
    await runPending(store);
    expect(await unfinishedWork(store)).toEqual([
      expect.stringMatching(/^Class QRS on 2006-03-03 failed: the record is damaged/),
    ]);
  });
});
