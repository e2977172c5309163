import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { AuditRecord } from '#record';
import { ClassDayRunner, importFiles, replayPending } from '#replay';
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

/** The URL of a new, empty database on the run's server. */
export async function newDatabase() {
  const url = new URL(process.env.GAVEL_TEST_POSTGRES!);
  const name = `test_${randomBytes(6).toString('hex')}`;
  await sql(url.href, `CREATE DATABASE ${name}`);
  url.pathname = name;
  return url.href;
}

const opened: AuditRecord[] = [];

export async function newRecord() {
  opened.push(await AuditRecord.open(await newDatabase()));
  return opened.at(-1)!;
}

export async function closeRecords() {
  await Promise.all(opened.splice(0).map((record) => record.close()));
}

const quiet = () => undefined;

export function store(record, ...paths) {
  return importFiles(record, { paths, time, actor: { user: 'tester', as: null, via: 'cli' } }, quiet);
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

export async function replay(record, ...paths) {
  await store(record, ...paths);
  await runPending(record);
}
