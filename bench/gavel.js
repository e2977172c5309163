import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createWriteStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { clearInterval, setInterval } from 'node:timers';
import { fileURLToPath } from 'node:url';
import { EmbeddedPostgres } from '#embedded-postgres';
import { Store } from '#store';
import { backTest } from '#surveillance';
import { secondsOf } from './measure.js';

const GAVEL = fileURLToPath(new URL('../apps/cli/bin/gavel.js', import.meta.url));
const SAMPLE_MS = 250;

// A server that is being measured must send no alert of its synthetic data.
for (const name of Object.keys(process.env)) if (/^GAVEL_(SMTP|MAIL|WEBHOOK)_/.test(name)) process.env[name] = '';

/** A process may end between one look and the next. */
function read(path) {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

function megabytes(pid, file, field) {
  return Number(new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(read(`/proc/${pid}/${file}`))?.[1] ?? 0) / 1024;
}

/** Of a process and its children. Proportional set size, so that what they share counts once. */
function familyMegabytes(parent) {
  const children = read(`/proc/${parent}/task/${parent}/children`).split(' ');
  return [parent, ...children].reduce((sum, pid) => sum + (pid ? megabytes(pid, 'smaps_rollup', 'Pss') : 0), 0);
}

function postgresMegabytes(dataDir) {
  const [postmaster] = read(join(dataDir, 'postgres/data/postmaster.pid')).split('\n');
  return familyMegabytes(postmaster);
}

/** Runs the real command on its embedded Postgres, start-up included. Memory is read from Linux's /proc. */
export async function measureGavel(args, dataDir) {
  const env = { ...process.env, DATABASE_URL: '', REDIS_URL: '', GAVEL_DATA_DIR: dataDir };
  const startedAt = performance.now();
  const child = spawn(process.execPath, [GAVEL, ...args], { env, stdio: ['ignore', 'ignore', 'inherit'] });
  const peaks = { peakMb: 0, postgresPeakMb: 0 };
  let samples = 0;
  const sampler = setInterval(() => {
    if (samples % 4 === 0) peaks.peakMb = Math.max(peaks.peakMb, familyMegabytes(child.pid));
    if (samples++ % 8 === 0) peaks.postgresPeakMb = Math.max(peaks.postgresPeakMb, postgresMegabytes(dataDir));
  }, SAMPLE_MS);
  const [status] = await once(child, 'exit');
  clearInterval(sampler);
  if (status !== 0) throw new Error(`gavel ${args[0]} exited with ${status}`);
  return { seconds: (performance.now() - startedAt) / 1000, ...peaks };
}

export function writeLines(path, lines) {
  function* chunks() {
    let chunk = '';
    for (const line of lines) {
      if ((chunk += `${line}\n`).length < 2 ** 16) continue;
      yield chunk;
      chunk = '';
    }
    yield chunk;
  }
  return pipeline(chunks(), createWriteStream(path));
}

export async function withStore(dataDir, work) {
  const postgres = await EmbeddedPostgres.join(dataDir);
  const store = await Store.open(postgres.url);
  try {
    return await work(store);
  } finally {
    await store.close();
    await postgres.leave();
  }
}

/** A back-test runs every detector twice, and stores nothing. */
export async function detectorSeconds(store) {
  return (await secondsOf(() => backTest(store, { thresholds: { leastInstances: 6 }, from: null }))) / 2;
}

/** `work` is given the address of a real `gavel serve`, and its process's id. */
export async function withServer(store, work) {
  const env = { ...process.env, DATABASE_URL: store.url, REDIS_URL: '' };
  const args = [GAVEL, 'serve', '--port', '0', '--no-link'];
  // In a session of its own, as a service is, so that it does not share the benchmark's part of the cores.
  const server = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'ignore'], detached: true });
  const exited = once(server, 'exit');
  process.once('exit', () => server.kill()).once('SIGINT', () => process.exit(130));
  try {
    return await work(/http\S+/.exec(await once(server.stdout, 'data'))[0], server.pid);
  } finally {
    server.kill();
    await exited;
  }
}
