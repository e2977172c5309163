import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { ClassDayRunner, importFiles, replayPending, withdrawImports } from '#replay';
import { Store } from '#store';
import { detectForCases } from '#cases';
import { monthsDue } from '#surveillance';
import { time } from './flows.js';

export async function sql(url, text, values: unknown[] = []): Promise<any[]> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

export const nameIn = (url) => new URL(url).pathname.slice(1);

/** The URL of a new database on the run's server. */
export async function newDatabase(template = 'template1', server = process.env.GAVEL_TEST_POSTGRES!) {
  const url = new URL(server);
  const name = `test_${randomBytes(6).toString('hex')}`;
  await sql(url.href, `CREATE DATABASE ${name} TEMPLATE ${template} STRATEGY file_copy`);
  url.pathname = name;
  return url.href;
}

/** The URL of a new database that has Gavel's tables already. */
export const newStoreUrl = () => newDatabase('empty_record');

export async function withStore(url, work) {
  const store = await Store.open(url);
  try {
    return await work(store);
  } finally {
    await store.close();
  }
}

const opened: Store[] = [];

/** It lasts, with its database, until `closeStores`. */
export async function newStore(url?): Promise<any> {
  opened.push(await Store.open(url ?? (await newStoreUrl())));
  return opened.at(-1)!;
}

/** Builds a record once, and gives a function that opens a fresh copy of it each time. */
export async function storeTemplate(build) {
  const original = await newStoreUrl();
  await withStore(original, build);
  return async () => newStore(await newDatabase(nameIn(original)));
}

/** Left in place, a run's databases would write gigabytes to the disk. */
export async function closeStores() {
  const records = opened.splice(0);
  await Promise.all(records.map((store) => store.close()));
  for (const name of new Set(records.map(({ url }) => nameIn(url))))
    await sql(process.env.GAVEL_TEST_POSTGRES, `DROP DATABASE ${name} (FORCE)`);
}

export const quiet = () => undefined;
export const person = (name) => ({ user: name, as: null, via: 'cli' }) as const;
export const actor = person('tester');

export function storeFiles(store, ...paths) {
  return storeWith(store, { paths });
}

export function storeWith(store, request) {
  return importFiles(store, { time, actor, ...request }, quiet);
}

/** Runs the jobs in this thread, one at a time. `beforeJob` may throw, as a failing worker would. */
export function runPending(store, beforeJob: (job: any) => void = quiet, retry = false) {
  const runner = new ClassDayRunner(store);
  let last: Promise<unknown> = Promise.resolve();
  const runJobs = (jobs) => {
    const result = last.then(() => {
      for (const job of jobs) beforeJob(job);
      return runner.run(jobs, quiet);
    });
    last = result.catch(quiet);
    return result;
  };
  return replayPending(store, runJobs, quiet, retry);
}

export async function catchUp(store) {
  await runPending(store);
  for (const { month } of await monthsDue(store)) await detectForCases(store, month);
}

export async function replay(store, ...paths) {
  await storeFiles(store, ...paths);
  await catchUp(store);
}

export const replayAt = (url, path) => withStore(url, (store) => replay(store, path));

export async function withdraw(store, ...importIds) {
  await withdrawImports(store, { importIds, reason: 'sent by mistake', actor }, quiet);
  await catchUp(store);
}

/** As a superuser can: with the triggers out of the way. */
export function tamper(store, statement) {
  return sql(store.url, `SET session_replication_role = replica; ${statement}`);
}
