import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { Readable } from 'node:stream';
import { mergeFiles } from '#intake';
import { sealedText, unpackAll } from '#test/blocks';
import { closeStores, newStore, quiet, replay, sql, storeFiles, storeTemplate, tamper } from '#test/database';
import { flowFile } from '#test/files';
import { at, away, market, order, quote, time } from '#test/flows';
import { closeGate } from '#test/gate';
import { until } from '#test/until';
import { ClassDayReader } from '../journal/class-day-reader.js';
import { packQuotes, unpackQuotes } from './quote-format.js';

afterAll(closeStores);

const all = async (batches) => (await Readable.from(batches).toArray()).flat();
const types = async (store, table) =>
  (await sql(store.url, `SELECT DISTINCT type FROM ${table} ORDER BY 1`)).map(({ type }) => type);
const verify = (store) => store.verify(null, quiet);

/** Each day has quotes, a refused one, a trade, and an order whose id needs an escape. */
const days = (...numbers) => [
  ...market().filter(({ type }) => type === 'firm'),
  ...numbers.flatMap((day) =>
    [
      ...market().filter(({ type }) => type !== 'firm'),
      away(4, '0.90', '1.30'),
      { ...quote(4, 'MMA', '1.00', '1.20'), refused: 'too late' },
      order(5, 'back\\slash', 'buy', 1, '0.95'),
      order(6, 'taker', 'buy', 1),
    ].map((row) => ({ ...row, ts: row.ts.replace('03-01', day) })),
  ),
];

let packed;
beforeAll(async () => {
  packed = await storeTemplate((store) => replay(store, flowFile(days('03-01', '03-02', '04-03'))));
});

it('keeps orders, trades and what the columns cannot hold as rows, and lets SQL read every event', async () => {
  const store = await packed();
  expect(await sql(store.url, "SELECT detail FROM messages WHERE type IN ('quote', 'away')")).toEqual(
    Array(3).fill({ detail: { refused: 'too late' } }),
  );
  expect(await types(store, "events WHERE id IS DISTINCT FROM 'back\\slash'")).toEqual(['rejected', 'trade']);
  const events = 'SELECT e::text FROM all_events e ORDER BY revision_id, position';
  const before = await sql(store.url, events);
  expect(await types(store, 'unpacked_events')).toEqual(['accepted']);
  expect(await sql((await unpackAll(store)).url, events)).toEqual(before);
});

it('merges blocks whose times overlap, with ties in the order of imports and lines', async () => {
  const rows = (count, step) =>
    Array.from({ length: count }, (_, n) => {
      const ms = (n * step) % 700;
      const row =
        n % 7 === 0 ? order(ms, `o${step}-${n}`, 'buy', 1, '0.05') : quote(ms, `M${step}`, '1.00', '1.20', n + 1);
      return n % 5 === 0 ? { ...row, seq: n % 3 } : row;
    });
  const [store, paths] = [await newStore(), [flowFile(rows(4500, 311)), flowFile(rows(300, 13))]];
  await storeFiles(store, ...paths);
  const expected = [...(await mergeFiles(paths, time)).messages].map((one) => ({ ...one, source: one.source + 1 }));
  const reader = () => new ClassDayReader(store.dataSource, { class: 'XYZ', day: '2006-03-01', importIds: [1, 2] });
  const [first, second] = [reader(), reader()];
  expect(await all(first.batches())).toEqual(expected);
  const ranges = [
    [4000, 4100],
    [2, 3],
    [2040, 2060],
    [2050, 2051],
  ];
  expect(await all(store.lines.messages(1, ranges))).toEqual(
    expected
      .filter(({ source, line }) => source === 1 && ranges.some(([from, to]) => line >= from! && line <= to!))
      .sort((a, b) => a.line - b.line),
  );
  expect(await store.lines.countMessages(1, 7, 4400)).toBe(4394);

  await unpackAll(store);
  await all(second.batches());
  expect(first.contentDigest()).toBe(second.contentDigest());
});

describe('a packed block that was tampered with', () => {
  const hideTrade = `
    UPDATE packed_events p SET lines = lines || (
      SELECT E'\\n' || array_to_string(ARRAY(SELECT coalesce(value, '\\N') FROM json_each_text(to_json(e)) OFFSET 2), E'\\t')
      FROM events e WHERE e.revision_id = p.revision_id AND type = 'trade') WHERE trading_day = '2006-04-03';
    DELETE FROM events WHERE type = 'trade' AND trading_day = '2006-04-03'`;

  it.each([
    ['messages', 'has another first time', 'UPDATE packed_messages SET first_micros = first_micros + 1'],
    ['messages', 'has another format', 'UPDATE packed_messages SET format = 2'],
    ['messages', 'was moved to another day', 'UPDATE packed_messages SET trading_day = trading_day + 1'],
    ['events', 'has another format', 'UPDATE packed_events SET format = 2'],
    [
      'events',
      'has a control character for a letter',
      "UPDATE packed_events SET lines = replace(lines, 'buy', E'\\buy')",
    ],
    ['events', 'hides a trade from the queries of trades', hideTrade],
  ])('is damage to %s if it %s', async (table, _, statement) => {
    const store = await packed();
    await tamper(store, statement);
    expect((await verify(store)).damage[0]).toMatchObject({ table });
  });

  it('is damage if its quotes stand under another block', async () => {
    const store = await newStore();
    await storeFiles(
      store,
      flowFile([
        { ...order(1, 'q', 'buy', 1, '0.05'), ts: at(1, 3) },
        { ...away(2, '0.90', '1.30'), ts: at(2, 6) },
      ]),
    );
    const [{ quotes }] = await sql(
      store.url,
      'SELECT quotes FROM packed_messages WHERE (import_id, first_position) = (1, 2)',
    );
    const moved = unpackQuotes(quotes)!;
    moved.place[0] = 1;
    await tamper(
      store,
      `DELETE FROM packed_messages WHERE (import_id, first_position) = (1, 1);
       UPDATE packed_messages SET first_position = 1, quotes = '\\x${packQuotes(moved).toString('hex')}'`,
    );
    expect((await verify(store)).damage).toMatchObject([
      { table: 'messages', place: expect.stringMatching(/^import 1/) },
    ]);
  });

  it.each([
    ['DELETE FROM packed_messages', 'stored messages are missing'],
    ["UPDATE packed_messages SET quotes = 'broken'", 'cannot be unpacked'],
    ['UPDATE packed_messages SET first_micros = first_micros + 1', 'cannot be unpacked'],
  ])('stops a reader: %s', async (statement, words) => {
    const store = await packed();
    await tamper(store, statement);
    const reader = new ClassDayReader(store.dataSource, { class: 'XYZ', day: '2006-03-01', importIds: [1] });
    await expect(all(reader.batches())).rejects.toThrow(words);
  });
});

describe('packing what an earlier release stored', () => {
  let older, before;
  beforeAll(async () => {
    older = await storeTemplate(async (store) => {
      await replay(store, flowFile(days('03-01', '03-02', '04-03')));
      before = [await verify(store), await sealedText(await unpackAll(store))];
    });
  });
  const state = async (store) => [await verify(store), await sealedText(store)];

  it('changes no hash, and goes on after its connection was killed in the middle of a step', async () => {
    const store = await older();
    const due = await store.compactor.due();
    expect(due.map(({ month }) => month)).toEqual(['2006-03', '2006-04']);
    const gate = await closeGate(store.url, 'packed_messages', 3);
    const killed = store.compactor.run(quiet, 1).catch((error) => error);
    await gate.reached();
    await sql(
      store.url,
      "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE wait_event = 'advisory' AND datname = current_database()",
    );
    expect(await killed).toBeInstanceOf(Error);
    await gate.open();
    expect(await sql(store.url, 'SELECT count(*)::int FROM packed_messages')).toEqual([{ count: 2 }]);
    expect(await state(store)).toEqual(before);

    const [left, shares]: any[] = [await store.compactor.due(), []];
    expect(left[0].rows).toBeLessThan(due[0].rows);
    expect(await store.compactor.run(({ share }) => shares.push(share), 1)).toMatchObject({
      rows: left[0].rows + left[1].rows,
      unshrunk: [],
    });
    expect(new Set(shares).size).toBeGreaterThan(3);
    expect(await types(store, 'messages WHERE detail IS NULL')).toEqual([]);
    expect([await store.compactor.due(), await sql(store.url, 'TABLE months_to_shrink')]).toEqual([[], []]);
    expect(await state(store)).toEqual(before);
  });

  it('packs each block once when two run together', async () => {
    const store = await older();
    const { messages, events } = before[0];
    const [one, other] = await Promise.all([1, 1].map((step) => store.compactor.run(quiet, step)));
    expect(one.rows + other.rows).toBe(messages + events);
    expect(await state(store)).toEqual(before);
  });

  it('holds up no import while it waits, and says when an older snapshot keeps the room from coming back', async () => {
    const store = await newStore();
    await storeFiles(store, flowFile(Array.from({ length: 2000 }, (_, ms) => away(ms, '0.90', '1.30'))));
    const [writer, reader] = [1, 2].map(() => store.dataSource.createQueryRunner());
    await unpackAll(store);
    await writer.query('BEGIN; LOCK messages_2006_03 IN ROW EXCLUSIVE MODE');
    await reader.query('BEGIN ISOLATION LEVEL REPEATABLE READ; TABLE ledger');
    const packing = store.compactor.run(quiet);
    await until(
      async () =>
        (await sql(store.url, "SELECT FROM pg_locks WHERE NOT granted AND relation = 'messages_2006_03'::regclass"))
          .length > 0,
    );
    await storeFiles(store, flowFile([order(5, 'o', 'buy', 1, '1.00')]));
    await writer.query('COMMIT');
    expect(await packing).toMatchObject({ rows: 2000, unshrunk: ['2006-03'] });
    await reader.query('COMMIT');
    await Promise.all([writer.release(), reader.release()]);
    await until(async () => (await store.compactor.run(quiet)).unshrunk.length === 0);
    expect(await sql(store.url, "SELECT pg_relation_size('messages_2006_03')::int AS bytes")).toEqual([
      { bytes: 8192 },
    ]);
  });

  it('leaves a damaged block as it is', async () => {
    const store = await older();
    await tamper(store, "UPDATE messages SET bid_size = 1 WHERE type = 'away' AND trading_day = '2006-03-02'");
    const { damage } = await verify(store);
    await expect(store.compactor.run(quiet)).rejects.toThrow('The record is damaged');
    expect([damage.length, (await verify(store)).damage]).toEqual([1, damage]);
  });
});
