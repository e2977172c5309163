import { afterEach, beforeEach, expect, it } from '@jest/globals';
import { actor, closeStores, newStore, quiet, sql } from '#test/database';
import { createToken, readAuditLog } from './index.js';

let store;

beforeEach(async () => {
  store = await newStore();
});
afterEach(closeStores);

const read = (query = {}) => readAuditLog(store, { limit: 50, ...query });
const lines = async (query?) => (await read(query)).entries.map(({ shown }) => `${shown.outcome} ${shown.subject}`);

/** As an earlier release stored it. */
const storeOld = (subject, outcome = 'allowed') =>
  sql(
    store.url,
    "INSERT INTO audit_log (at, actor, action, subject, outcome) VALUES (now(), $1, 'review a flag', $2, $3)",
    [JSON.stringify(actor), JSON.stringify(subject), outcome],
  );

it('lists an action that failed once, apart from a like one that worked meanwhile, and keeps both its rows sealed', async () => {
  const entry = { actor, action: 'import files', subject: { name: 'a' } };
  const failing = store.audit.during(entry, async () => {
    await store.audit.during(entry, async () => 'done');
    throw new Error('no good');
  });
  await expect(failing).rejects.toThrow('no good');
  expect(await read()).toMatchObject({
    total: 2,
    entries: [
      { id: 3, outcome: 'failed' },
      { id: 2, outcome: 'allowed' },
    ],
  });
  expect(await lines()).toEqual(['Failed name a', 'Allowed name a']);
  expect(await sql(store.url, 'SELECT FROM audit_log')).toHaveLength(3);
  expect((await store.verify(null, quiet)).damage).toEqual([]);
});

it("pairs an earlier release's failures with their entries, one for one", async () => {
  const rows = 'a allowed,a allowed,b allowed,a allowed,a failed,a failed,c failed,c allowed,b refused';
  for (const [id, outcome] of rows.split(',').map((row) => row.split(' '))) await storeOld({ id }, outcome);
  const { entries, total } = await read();
  expect([total, entries.map(({ id }) => id)]).toEqual([7, [9, 8, 7, 6, 5, 3, 1]]);
  expect(await read({ limit: 2, before: 5 })).toMatchObject({ total: 7, entries: [{ id: 3 }, { id: 1 }] });
});

it('stores no free text, and neither shows nor finds any that an earlier release stored', async () => {
  await storeOld({ id: 'f', note: 'secret \0' });
  await store.audit.add({ actor, action: 'open a case', subject: { id: 7, title: 'secret', unheardOf: ['secret'] } });
  expect(await lines()).toEqual([
    'Allowed id 7, title (withheld), unheard of (withheld)',
    'Allowed id f, note (withheld)',
  ]);
  expect(JSON.stringify([await read(), await sql(store.url, 'SELECT * FROM audit_log WHERE id = 2')])).not.toContain(
    'secret',
  );
  expect((await read({ search: 'secret' })).total).toBe(0);
});

it('names a token beside its id, and finds each cell and a whole row as they are shown', async () => {
  const { id } = await createToken(store, { name: 'Łódź feed', roles: ['feed'] }, actor);
  const script = { user: 'script', as: null, via: 'token', token: 9 };
  await store.audit.add({ actor: script, action: 'revoke a token', subject: { id }, address: '192.0.2.7' });
  await store.audit.add({ actor, action: 'gavel token revoke', subject: { arguments: [String(id)] } });
  await store.audit.add({ actor, action: 'read a flag', subject: { id } });
  const { shown } = (await read()).entries[2]!;
  expect(shown).toMatchObject({ who: 'script (token 9)', what: 'Revoke a token', subject: `token ${id} (Łódź feed)` });
  for (const search of [...Object.values(shown), Object.values(shown).join('\t')])
    expect((await read({ search })).entries.at(-1)?.id).toBe(1);
  expect(await read({ search: 'łÓdź', limit: 1, before: 2 })).toMatchObject({ total: 2, entries: [{ id: 1 }] });
});
