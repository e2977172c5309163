import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { projectFile, scratchFolder } from './files.js';

export { until } from './until.js';

/** For a test that waits until a killed process's jobs are given to another. */
export const SHORT_LOCKS = { GAVEL_JOB_LOCK_MS: '2000' };

/** Options that run the command as it is installed. Without them, it is the same code linked ahead, which starts sooner. */
export const INSTALLED = { script: projectFile('apps/cli/bin/gavel.js') };

/** A short command spends a tenth of its time on growing its heap, and a fifth on optimising code that is soon done with. */
const FOR_A_SHORT_LIFE = [
  '--min-semi-space-size=16',
  '--initial-old-space-size=256',
  '--single-threaded-gc',
  '--interrupt-budget=1000000',
];

const ALERTS = /^GAVEL_(SMTP|MAIL|WEBHOOK|ALERT)_/;

/** Starts the built command. Unless told otherwise it has an empty data directory and no servers. */
export function startGavel(
  args,
  env = {},
  { script = process.env.GAVEL_TEST_COMMAND, flags = [], ...options }: any = {},
) {
  const clean = {
    DATABASE_URL: '',
    REDIS_URL: '',
    GAVEL_TIMEZONE: '',
    GAVEL_DEBUG: '',
    GAVEL_JOB_LOCK_MS: '',
    GAVEL_JOB_MEMORY_MB: '',
    GAVEL_JOB_TIMEOUT_S: '',
    GAVEL_DATA_DIR: scratchFolder(),
    // No test may send an alert to where its developer's go.
    ...Object.fromEntries(Object.keys(process.env).flatMap((name) => (ALERTS.test(name) ? [[name, '']] : []))),
    // No test needs them, and Node would read them at every start.
    NODE_EXTRA_CA_CERTS: '',
  };
  const child = spawn(process.execPath, [...FOR_A_SHORT_LIFE, ...flags, script, ...args], {
    env: { ...process.env, ...clean, ...env },
    cwd: scratchFolder(),
    ...options,
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const finished = once(child, 'close').then(([status]) => ({ status, ...output }));
  return { child, output, finished };
}

export function gavel(args, env = {}, options = {}) {
  return startGavel(args, env, options).finished;
}

/** Standard output of a command that must succeed. */
export async function succeed(args, env = {}, options = {}) {
  const { status, stdout, stderr } = await gavel(args, env, options);
  if (status !== 0) throw new Error(`gavel ${args.join(' ')} exited ${status}:\n${stderr}`);
  return stdout;
}

export async function reportJson(env, month = '2006-03') {
  return JSON.parse(await succeed(['report', month, '--json'], env));
}

/** The processes in which a command runs its jobs. */
export function jobProcessesOf({ child }) {
  const { stdout } = spawnSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' });
  const rows = stdout.split('\n').map((line) => line.trim().split(/\s+/));
  return rows
    .filter((row) => Number(row[1]) === child.pid && row.at(-1)!.endsWith('tasks.child.js'))
    .map(([pid]) => Number(pid));
}
