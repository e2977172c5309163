import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { closeStores, newDatabase, newStore, sql } from '#test/database';
import { fixture, fixtureText, scratchFolder } from '#test/files';
import { gavel, succeed } from '#test/gavel';
import { commandLines, fieldLines, routeLines, VIEW_COLUMNS } from '#test/interface';
import { client, serve, stopServers } from '#test/server';
import { buildProgram } from './program/index.js';

afterAll(() => stopServers().then(closeStores));

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const missing = (released, now) => released.filter((line) => !now.includes(line));

describe.each(readdirSync(fixture('releases')).filter((name) => name.startsWith('format-')))('%s', (release) => {
  const { held, commands, routes, views, json } = JSON.parse(fixtureText(`releases/${release}/expected.json.gz`));
  const urls = {};

  beforeAll(async () => {
    [urls['database'], urls['backup']] = [await newDatabase(), await newDatabase()];
    await sql(urls['database'], fixtureText(`releases/${release}/database.sql.gz`));
    await succeed(['restore', fixture(`releases/${release}/backup.gz`)], { DATABASE_URL: urls['backup'] });
  });

  it('still has its commands and flags', () => {
    expect(commands).toContain('gavel verify --replay');
    expect(missing(commands, commandLines(buildProgram()))).toEqual([]);
  });

  it('still has its routes, with what they take and give', async () => {
    expect(routes).toContain('GET /v1/reports/{month} gives 200.basis.fingerprint');
    expect(missing(routes, routeLines(await client((await serve()).url).get('/openapi.json')))).toEqual([]);
  });

  it('still has the fields of its JSON, and the columns of its views', async () => {
    const store = await newStore(urls['database']);
    expect(
      missing(
        views,
        (await sql(store.url, VIEW_COLUMNS)).map(({ line }) => line),
      ),
    ).toEqual([]);
    for (const { args, fields } of json) {
      const { stdout } = await gavel([...args, '--json'], { DATABASE_URL: store.url });
      expect([args, missing(fields, fieldLines(JSON.parse(stdout)))]).toEqual([args, []]);
    }
  });

  it.each(['database', 'backup'])('has a %s that opens whole, and whose open day can be sealed', async (kind) => {
    const env = { DATABASE_URL: urls[kind] };
    const read = async (...args) => JSON.parse(await succeed([...args, '--json'], env));
    const out = join(scratchFolder(), 'signed.xlsx');
    const signed = await succeed(['report', '2006-03', '--signed', '--json', '--out', out], env);
    expect([sha256(signed), sha256(readFileSync(out))]).toEqual([held.signedJson, held.signedWorkbook]);
    expect(await succeed(['report', '2006-03', '--signed'], env)).toMatch(/Source +A simulation/);
    expect(await gavel(['report', '2006-03', '--signed', '--out', `${out}.zip`], env)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('An earlier release signed it'),
    });
    expect(await read('filing')).toContainEqual(expect.objectContaining({ month: '2006-03', stage: 'signed' }));
    const { items, otherReadings, terminations, signOff } = JSON.parse(signed);
    expect(await read('report', '2006-03')).toMatchObject({ items, otherReadings, terminations, signOff });

    expect(await read('flags', '--month', '2006-03')).toMatchObject(held.flags);

    // Newer detectors add to a flag's history, and leave its review and the signing as they were.
    await succeed(['resume'], env);
    const { id, version, status, owner } = held.flag;
    expect(await read('flag', id, '--at', String(version))).toMatchObject(held.flag);
    expect(await read('flag', id)).toMatchObject({ status, owner, supported: true });
    expect(await read('report', '2006-03')).toMatchObject({ items, signOff });
    // One of the two is packed, and the other is left as it was stored.
    if (kind === 'database') {
      const quotes = "SELECT FROM messages WHERE type = 'quote' LIMIT 1";
      expect([await sql(urls[kind], quotes), (await read('compact')).rows > 0]).toEqual([[{}], true]);
      expect([await sql(urls[kind], quotes), (await read('compact')).rows]).toEqual([[], 0]);
      expect(await read('report', '2006-03')).toMatchObject({ items, signOff });
    }
    expect(await read('verify', '--replay', '--head', held.head)).toMatchObject({ damage: [], liveDaysReplayed: 1 });
    expect(
      await sql(
        urls[kind],
        'SELECT count(*)::int, sum(qty)::int AS qty FROM analysis.trades GROUP BY trading_day > $1 ORDER BY 1',
        ['2006-03-31'],
      ),
    ).toEqual([{ count: 1, qty: 5 }, held.trades]);
  });
});
