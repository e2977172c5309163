import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { AuditRecord } from '#record';
import { ClassDayRunner, importFiles, replayPending, withdrawImports } from '#replay';
import { detectMonth, monthsDue } from '#surveillance';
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

const nameIn = (url) => new URL(url).pathname.slice(1);

/** The URL of a new database on the run's server. */
export async function newDatabase(template = 'template1') {
  const url = new URL(process.env.GAVEL_TEST_POSTGRES!);
  const name = `test_${randomBytes(6).toString('hex')}`;
  await sql(url.href, `CREATE DATABASE ${name} TEMPLATE ${template} STRATEGY file_copy`);
  url.pathname = name;
  return url.href;
}

/** The URL of a new database that has Gavel's tables already. */
export const newRecordUrl = () => newDatabase('empty_record');

export async function withRecord(url, work) {
  const record = await AuditRecord.open(url);
  try {
    return await work(record);
  } finally {
    await record.close();
  }
}

const opened: AuditRecord[] = [];

/** It lasts, with its database, until `closeRecords`. */
export async function newRecord(url?): Promise<any> {
  opened.push(await AuditRecord.open(url ?? (await newRecordUrl())));
  return opened.at(-1)!;
}

/** Builds a record once, and gives a function that opens a fresh copy of it each time. */
export async function recordTemplate(build) {
  const original = await newRecordUrl();
  await withRecord(original, build);
  return async () => newRecord(await newDatabase(nameIn(original)));
}

/** Left in place, a run's databases would write gigabytes to the disk. */
export async function closeRecords() {
  const records = opened.splice(0);
  await Promise.all(records.map((record) => record.close()));
  for (const name of new Set(records.map(({ url }) => nameIn(url))))
    await sql(process.env.GAVEL_TEST_POSTGRES, `DROP DATABASE ${name} (FORCE)`);
}

export const quiet = () => undefined;
export const person = (name) => ({ user: name, as: null, via: 'cli' }) as const;
export const actor = person('tester');

export function store(record, ...paths) {
  return storeWith(record, { paths });
}

export function storeWith(record, request) {
  return importFiles(record, { time, actor, ...request }, quiet);
}

/** Runs the jobs in this thread, one at a time. `beforeJob` may throw, as a failing worker would. */
export function runPending(record, beforeJob: (job: any) => void = quiet) {
  const runner = new ClassDayRunner(record);
  let last: Promise<unknown> = Promise.resolve();
  const runJob = (job) => {
    const result = last.then(() => {
      beforeJob(job);
      return runner.run(job, quiet);
    });
    last = result.catch(quiet);
    return result;
  };
  return replayPending(record, runJob, quiet);
}

export async function catchUp(record) {
  await runPending(record);
  for (const { month } of await monthsDue(record)) await detectMonth(record, month);
}

export async function replay(record, ...paths) {
  await store(record, ...paths);
  await catchUp(record);
}

export const replayAt = (url, path) => withRecord(url, (record) => replay(record, path));

export async function withdraw(record, ...importIds) {
  await withdrawImports(record, { importIds, reason: 'sent by mistake', actor }, quiet);
  await catchUp(record);
}

/** As a superuser can: with the triggers out of the way. */
export function tamper(record, statement) {
  return sql(record.url, `SET session_replication_role = replica; ${statement}`);
}
