import pg from 'pg';
import { EmbeddedPostgres } from '#embedded-postgres';
import { Store } from '#store';

/** Its data is thrown away, so nothing need reach the disk. */
const NOT_NEEDED = ['fsync', 'full_page_writes', 'autovacuum'];
const TEMPLATE = 'empty_record';

async function run(url, ...statements) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    for (const statement of statements) await client.query(statement);
  } finally {
    await client.end();
  }
}

const openStore = (url, name) => Store.open(Object.assign(new URL(url), { pathname: name }).href);

/** `work` is given the address of a server on which a new store costs little. */
export async function withScratchPostgres(dataDir, work) {
  const server = await EmbeddedPostgres.join(dataDir);
  try {
    const settings = NOT_NEEDED.map((setting) => `ALTER SYSTEM SET ${setting} = off`);
    await run(server.url, ...settings, 'SELECT pg_reload_conf()', `CREATE DATABASE ${TEMPLATE}`);
    await (await openStore(server.url, TEMPLATE)).close();
    return await work(server.url);
  } finally {
    await server.leave();
  }
}

export async function withNewStore(url, name, work) {
  await run(url, `CREATE DATABASE ${name} TEMPLATE ${TEMPLATE} STRATEGY file_copy`);
  const store = await openStore(url, name);
  try {
    return await work(store);
  } finally {
    await store.close();
    await run(url, `DROP DATABASE ${name} WITH (FORCE)`);
  }
}
