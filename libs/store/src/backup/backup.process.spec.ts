import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { closeStores, newDatabase, newStore, sql } from '#test/database';
import { fixture, fixtureText, flowFile, scratchFolder } from '#test/files';
import { order } from '#test/flows';
import { fillRecord, SCRATCH_TABLES } from '#test/full-record';
import { gavel, succeed } from '#test/gavel';
import { BACKED_UP } from './backup-format.js';

let store, env, file;
beforeAll(async () => {
  store = await newStore();
  await fillRecord(store);
  [env, file] = [{ DATABASE_URL: store.url }, join(scratchFolder(), 'backup.gz')];
  await succeed(['backup', file], env);
});
afterAll(closeStores);

it('restores into the embedded Postgres, which verifies, gives the signed files, and takes more', async () => {
  const restored = { GAVEL_DATA_DIR: scratchFolder() };
  expect(statSync(file).mode & 0o777).toBe(0o600);
  const { head } = JSON.parse(await succeed(['verify', '--json'], env));
  expect(await succeed(['restore', file], restored)).toContain(head);

  const signed = async (where) => {
    const out = join(scratchFolder(), 'signed.xlsx');
    return [await succeed(['report', '2006-03', '--signed', '--json', '--out', out], where), readFileSync(out)];
  };
  expect(await signed(restored)).toEqual(await signed(env));
  expect(await succeed(['replay', flowFile([order(9, 'more', 'buy', 1)])], restored)).toMatch(
    /is import 3[^]*now out of date/,
  );
  expect(await succeed(['verify', '--replay', '--head', head], restored)).toMatch(/whole[^]*8 revisions of 8/);
});

it('leaves out no table but those that are scratch', async () => {
  const tables = await sql(
    store.url,
    "SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition",
  );
  expect(
    tables
      .map(({ relname }) => relname)
      .filter((name) => !BACKED_UP.includes(name))
      .sort(),
  ).toEqual(SCRATCH_TABLES);
});

it.each<[string, (text: string) => Buffer, number, RegExp]>([
  ['cut short', (text) => gzipSync(text).subarray(0, -200), 2, /Cannot read .* as a backup/],
  ['altered', (text) => gzipSync(text.replace('a trial', 'a triad')), 2, /checksum is wrong/],
  [
    'from a newer Gavel',
    (text) => gzipSync(text.replace('"],"head"', '","Future9999999999999"],"head"')),
    1,
    /newer Gavel/,
  ],
])('refuses a backup that is %s, and stores nothing', async (_, spoil, status, message) => {
  const [spoilt, url] = [join(scratchFolder(), 'spoilt.gz'), await newDatabase()];
  writeFileSync(spoilt, spoil(String(gunzipSync(readFileSync(file)))));
  expect(await gavel(['restore', spoilt], { DATABASE_URL: url })).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
  expect(await sql(url, "SELECT FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
});

it('overwrites neither a record nor a backup', async () => {
  expect(await gavel(['restore', file], env)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('already holds a record'),
  });
  expect(await gavel(['backup', file], env)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('already exists'),
  });
  expect(existsSync(file)).toBe(true);
});

it('opens a released backup that has rows in every table, with its signed figures and its review', async () => {
  const name = '0.1.0.backup.gz';
  const [backup, restored] = [fixture(`releases/${name}`), { DATABASE_URL: await newDatabase() }];
  const { head } = JSON.parse(fixtureText(`releases/${name}`).split('\n')[0]!);
  await succeed(['restore', backup], restored);
  expect(await succeed(['verify', '--replay', '--head', head], restored)).toContain('whole');
  const json = async (...args) => JSON.parse(await succeed([...args, '--json'], restored));
  const [signed, afresh] = [await json('report', '2006-03', '--signed'), await json('report', '2006-03')];
  expect(afresh).toMatchObject({ items: signed.items, signOff: { state: 'signed' } });
  expect(JSON.stringify(await json('flags', '--month', '2006-03'))).toContain('two\\nlines');
});
