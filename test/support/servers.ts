import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sql } from './database.js';
import { until } from './gavel.js';

/* Servers that the system's packages provide, started on loopback for one test. */

const DEBIAN_POSTGRES = '/usr/lib/postgresql';

export const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

export const systemPostgres = (existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [])
  .filter((version) => Number(version) >= 15)
  .map((version) => join(DEBIAN_POSTGRES, version, 'bin'))
  .find((folder) => existsSync(join(folder, 'initdb')));

/** A port on which nothing is listening. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as any;
  await once(server.close(), 'close');
  return port;
}

async function stop(child, signal) {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill(signal);
  await once(child, 'exit');
}

export async function startRedis() {
  const port = await freePort();
  const child = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''], { stdio: 'ignore' });
  const command = (...words) => spawnSync('redis-cli', ['-p', `${port}`, ...words], { encoding: 'utf8' }).stdout;
  await until(() => command('ping').includes('PONG'));
  return { url: `redis://127.0.0.1:${port}`, command, stop: () => stop(child, 'SIGKILL') };
}

/** With a user who owns its database and is no superuser, and with dates set to print the European way. */
export async function startSystemPostgres() {
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  const account = process.getuid?.() === 0 ? { uid: id('-u'), gid: id('-g') } : undefined;
  const folder = mkdtempSync(join(tmpdir(), 'gavel-system-postgres-'));
  if (account) chownSync(folder, account.uid, account.gid);
  const options = { ...account, cwd: folder, stdio: 'ignore' } as const;
  const port = await freePort();
  execFileSync(
    join(systemPostgres!, 'initdb'),
    ['-D', 'data', '-U', 'admin', '-A', 'trust', '-E', 'UTF8', '--no-sync'],
    options,
  );
  const flags = ['-D', 'data', '-p', `${port}`, '-h', '127.0.0.1', '-k', '', '-c', 'DateStyle=SQL,DMY'];
  const child = spawn(join(systemPostgres!, 'postgres'), flags, options);
  const admin = `postgres://admin@127.0.0.1:${port}/postgres`;
  await until(() => sql(admin, 'CREATE ROLE officer LOGIN').catch(() => false));
  await sql(admin, 'CREATE DATABASE record OWNER officer');
  return {
    url: `postgres://officer@127.0.0.1:${port}/record`,
    stop: async () => {
      await stop(child, 'SIGQUIT');
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
