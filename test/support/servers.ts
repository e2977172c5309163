import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { serverAccount } from '../../libs/embedded-postgres/src/account.js';
import { systemBuild } from '../../libs/embedded-postgres/src/builds.js';
import { quiet, sql } from './database.js';
import { until } from './gavel.js';

/* Servers that the system's packages provide, started on loopback for one test. */

export const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

const account = serverAccount('');
export const systemPostgres = systemBuild({ dataDir: '', account, version: null });

/** A port on which nothing is listening. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as any;
  await once(server.close(), 'close');
  return port;
}

const READY = Buffer.from('Z\0\0\0\x05I');
const TERMINATED = Buffer.from('E\0\0\0\x1fSFATAL\0C57P01\0Mterminated\0\0');

/** A way to the database at `url`. It ends the next `doomed` new connections in the very packet that welcomes them. */
export async function startPostgresRelay(url) {
  const [target, own] = [new URL(url), new URL(url)];
  const server = createServer((near) => {
    const far = connect(Number(target.port), target.hostname).setNoDelay();
    let isNew = true;
    near.setNoDelay().pipe(far);
    far.on('data', (bytes: Buffer) => {
      const isWelcome = isNew && bytes.includes(READY);
      isNew &&= !isWelcome;
      if (!isWelcome || relay.doomed === 0) return void near.write(bytes);
      relay.doomed--;
      near.end(Buffer.concat([bytes, TERMINATED]));
    });
    near.on('error', quiet).on('close', () => far.destroy());
    far.on('error', quiet).on('close', () => near.end());
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  own.port = (server.address() as any).port;
  const relay = { url: own.href, doomed: 0, stop: () => server.close() };
  return relay;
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
  const folder = mkdtempSync(join(tmpdir(), 'gavel-system-postgres-'));
  chownSync(folder, account.uid ?? -1, account.gid ?? -1);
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
