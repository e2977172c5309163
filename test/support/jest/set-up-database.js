import { createHash, createHmac, pbkdf2Sync, randomBytes } from 'node:crypto';
import { join } from 'node:path';
import pg from 'pg';
import setUpUnit from './set-up-unit.js';

/** No test kills this server, and its data is thrown away. Those that kill one start their own. */
const NOT_NEEDED = ['fsync', 'synchronous_commit', 'full_page_writes', 'autovacuum'];

/** The password is long and random, so one round guards it as well as the 4,096 that each connection would repeat. */
function quickVerifier(password) {
  const salt = randomBytes(16);
  const key = (name) =>
    createHmac('sha256', pbkdf2Sync(password, salt, 1, 32, 'sha256'))
      .update(name)
      .digest();
  const stored = createHash('sha256').update(key('Client Key')).digest('base64');
  return `SCRAM-SHA-256$1:${salt.toString('base64')}$${stored}:${key('Server Key').toString('base64')}`;
}

/** One embedded server for the whole run. Each test makes a database of its own in it. */
export default async function setUpDatabase() {
  if (globalThis.postgres) return;
  setUpUnit();
  const { EmbeddedPostgres } = await import('../../../dist/libs/embedded-postgres/src/index.js');
  const { Store } = await import('../../../dist/libs/store/src/index.js');
  globalThis.postgres = await EmbeddedPostgres.join(join(globalThis.scratch, 'postgres'));
  const { url } = globalThis.postgres;
  process.env.GAVEL_TEST_POSTGRES = url;

  const client = new pg.Client(url);
  await client.connect();
  for (const setting of NOT_NEEDED) await client.query(`ALTER SYSTEM SET ${setting} = off`);
  await client.query('SELECT pg_reload_conf()');
  await client.query(`ALTER ROLE CURRENT_USER PASSWORD '${quickVerifier(new URL(url).password)}'`);
  await client.query('CREATE DATABASE empty_record');
  await client.end();
  const store = await Store.open(Object.assign(new URL(url), { pathname: 'empty_record' }).href);
  await store.close();
}
