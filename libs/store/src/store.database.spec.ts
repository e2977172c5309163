import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { createHash } from 'node:crypto';
import pg from 'pg';
import { to as copyTo } from 'pg-copy-streams';
import { mergeFiles } from '#intake';
import { presentMessage } from '#market';
import { unpackAll } from '#test/blocks';
import { closeStores, newDatabase, newStore, replay, sql } from '#test/database';
import { fixture, flowFile } from '#test/files';
import { at, CALL, order, settings, time, toMessages } from '#test/flows';
import { SCRATCH_TABLES } from '#test/full-record';
import { Store } from './index.js';
import { ClassDayReader } from './journal/class-day-reader.js';
import { ledgerHash } from './ledger/ledger.js';

const AWKWARD = `O'Neil \\N "é" \\t; DROP TABLE x --`;
const oddities = [
  { ts: at(1), type: 'firm', firm: AWKWARD, group: AWKWARD },
  settings({ lead: AWKWARD, aimMaxSize: null }, 2),
  order(3, AWKWARD, 'buy', 10_000_000, '1000000.00', { firm: '\\N', account: AWKWARD, seq: Number.MAX_SAFE_INTEGER }),
  { ts: `${at(4)}001`, type: 'recorded_trade', series: CALL, price: '1.00', qty: 1, sell: AWKWARD },
  { ts: at(5), type: 'cancel', class: 'XYZ', id: AWKWARD, qty: 3, firm: '\\N' },
];

let store;
let paths;
beforeAll(async () => {
  store = await newStore();
  paths = [fixture('flows/all.jsonl.gz'), flowFile(oddities)];
  await replay(store, ...paths);
});
afterAll(closeStores);

describe('the record', () => {
  it('gives back every message as it was read', async () => {
    const stored: any[] = [];
    for (const { class: root, day } of await store.publisher.totalsOf([1, 2])) {
      const reader = new ClassDayReader(store.dataSource, { class: root, day, importIds: [1, 2] });
      for await (const batch of reader.batches()) stored.push(...batch.filter((message) => message.class === root));
    }
    const read = [...(await mergeFiles(paths, time)).messages].map((message) => ({
      ...message,
      source: message.source + 1,
    }));
    const inFileOrder = (a, b) => a.source - b.source || a.line - b.line;
    expect(stored.sort(inFileOrder)).toEqual(read.sort(inFileOrder));
  });

  it.each([
    ['messages', 'message_blocks', 'import_id'],
    ['events', 'event_blocks', 'revision_id'],
  ])("chains %s by hashes that Postgres's own COPY reproduces", async (table, blockTable, owner) => {
    const own = await newStore();
    await replay(own, ...paths);
    const client = new pg.Client((await unpackAll(own)).url);
    await client.connect();
    const { rows: blocks } = await client.query(`SELECT * FROM ${blockTable} ORDER BY ${owner}, first_position`);
    const computed: string[] = [];
    for (const block of blocks) {
      const hash = createHash('sha256').update(block.first_position === '1' ? '' : computed.at(-1)!);
      const range = `${owner} = ${block[owner]} AND position - ${block.first_position} BETWEEN 0 AND ${block.row_count - 1}`;
      for await (const chunk of client.query(
        copyTo(`COPY (SELECT * FROM ${table} WHERE ${range} ORDER BY position) TO STDOUT`),
      ))
        hash.update(chunk);
      computed.push(hash.digest('hex'));
    }
    const { rows } = await client.query(`SELECT count(*)::integer FROM ${table}`);
    await client.end();
    expect(computed).toEqual(blocks.map(({ hash }) => hash));
    expect(blocks.reduce((sum, block) => sum + block.row_count, 0)).toBe(rows[0].count);
  });

  it('has every import, revision and publication in one hash-chained ledger', async () => {
    const ledger = await sql(store.url, 'SELECT * FROM ledger ORDER BY position');
    const keysOf = (kind) => ledger.filter((entry) => entry.kind === kind).map(({ key }) => key);
    const idsIn = async (table) => (await sql(store.url, `SELECT id FROM ${table} ORDER BY 1`)).map(({ id }) => id);
    expect(ledger.map((entry, index) => ledgerHash(ledger[index - 1]?.hash ?? '', entry))).toEqual(
      ledger.map(({ hash }) => hash),
    );
    for (const kind of ['import', 'revision', 'publication']) expect(keysOf(kind)).toEqual(await idsIn(`${kind}s`));
  });

  it('prints every message so that it reads in again the same', async () => {
    for (const source of [1, 2]) {
      const stored: any[] = [];
      for await (const message of store.lines.messages(source, [[1, 1e6]])) stored.push(message);
      const again = toMessages(stored.map((message) => presentMessage(message, time)));
      const content = (message) => ({ ...message, source: 0, line: 0 });
      expect(stored).toHaveLength(source === 1 ? 5000 : oddities.length);
      expect(again.map(content)).toEqual(stored.map(content));
    }
  });

  it('refuses to change or remove any row of any table', async () => {
    const tables = await sql(
      store.url,
      `SELECT DISTINCT ON (table_name) table_name AS name, column_name AS col FROM information_schema.columns
       JOIN information_schema.tables USING (table_schema, table_name)
       WHERE table_schema = 'public' AND table_type = 'BASE TABLE' AND table_name <> ALL($1)`,
      [[...SCRATCH_TABLES.filter((name) => name !== 'record_identity'), 'users', 'credentials']],
    );
    expect(tables.map(({ name }) => name)).toEqual(
      expect.arrayContaining(['ledger', 'messages_2006_03', 'events_2006_03']),
    );
    for (const { name, col } of tables) {
      for (const change of [`UPDATE ${name} SET ${col} = ${col}`, `DELETE FROM ${name}`, `TRUNCATE ${name} CASCADE`]) {
        await expect(sql(store.url, change)).rejects.toThrow('append-only');
      }
    }
  });
});

describe('opening', () => {
  it('migrates once when several processes start together', async () => {
    const url = await newDatabase();
    const records = await Promise.all([1, 2, 3, 4].map(() => Store.open(url)));
    await Promise.all(records.map((one) => one.close()));
    expect(new Set(records.map(({ id }) => id)).size).toBe(1);
  });

  it('refuses a database from a newer Gavel', async () => {
    const { url } = await newStore();
    await sql(url, "INSERT INTO gavel_migrations (timestamp, name) VALUES (9999999999999, 'Future9999999999999')");
    const schema = () => sql(url, 'SELECT relname, xmin::text FROM pg_class ORDER BY oid');
    const before = await schema();
    await expect(Store.open(url)).rejects.toThrow('newer Gavel');
    expect(await schema()).toEqual(before);
  });

  it("leaves alone a database that has someone else's tables in the way", async () => {
    const url = await newDatabase();
    await sql(url, 'CREATE TABLE events (id integer)');
    await expect(Store.open(url)).rejects.toThrow('"events" already exists');
    expect(await sql(url, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'")).toEqual([
      { tablename: 'events' },
    ]);
  });
});
