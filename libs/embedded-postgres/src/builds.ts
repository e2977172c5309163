import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { InputError, RunError } from '#base';
import { OLDEST_POSTGRES } from '#store';
import type { Account } from './account.js';
import { packagedBuild } from './packaged-build.js';

/** Debian and Ubuntu keep each major version here, and off the PATH. */
const DEBIAN = '/usr/lib/postgresql';

/** What is asked of a build of Postgres. */
export interface Need {
  readonly dataDir: string;
  readonly account: Account;
  /** The major version that made the data, which no other can open; `null` while there is none. */
  readonly version: number | null;
}

/** Where the system's own builds may be: on the PATH, as conda-forge's is, then Debian's from the newest. */
export function systemFolders(): string[] {
  const debians = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
  const onPath = (process.env.PATH ?? '').split(delimiter).filter((folder) => isAbsolute(folder));
  return [...onPath, ...debians.map((version) => join(DEBIAN, version, 'bin'))];
}

/** The folder of `postgres` and `initdb`. The system's comes first: it is vouched for, and gets security updates. */
export async function findBuild(need: Need, folders: readonly string[] = systemFolders()): Promise<string> {
  const named = process.env.GAVEL_POSTGRES_BIN;
  if (named) {
    const why = whyUnfit(named, need);
    if (why !== null) throw new InputError(`GAVEL_POSTGRES_BIN is ${named}, but ${why}`);
    return named;
  }
  const system = systemBuild(need, folders);
  if (system) return system;
  const packaged = await packagedBuild(need, (folder) => whyUnfit(folder, need) === null);
  if (packaged === null) throw new RunError(whatToInstall(need));
  const why = whyUnfit(packaged, need);
  if (why !== null) throw new RunError(`${whatToInstall(need)}\n  There is a build in ${packaged}, but ${why}`);
  return packaged;
}

export function systemBuild(need: Need, folders: readonly string[] = systemFolders()): string | undefined {
  return folders.find((folder) => whyUnfit(folder, need) === null);
}

function whatToInstall({ version, dataDir }: Need): string {
  return version === null
    ? `Found no Postgres ${OLDEST_POSTGRES} or later that can run here. Install the postgresql package of Debian or conda-forge, or set DATABASE_URL`
    : `The data in ${dataDir} needs Postgres ${version}, and none was found. Install that version, or set GAVEL_POSTGRES_BIN to its programs' folder`;
}

function whyUnfit(folder: string, { account, version, dataDir }: Need): string | null {
  if (!isAbsolute(folder)) return 'that is not a full path';
  const missing = ['postgres', 'initdb'].find((program) => !existsSync(join(folder, program)));
  if (missing) return `there is no ${missing} there`;
  const run = spawnSync(join(folder, 'postgres'), ['--version'], { ...account, cwd: '/', encoding: 'utf8' });
  if (run.status !== 0) return `the server's user cannot run it (${run.error?.message ?? run.stderr.trim()})`;
  const major = Number(/\(PostgreSQL\) (\d+)/.exec(run.stdout)?.[1]);
  if (version !== null && major !== version) return `that is Postgres ${major}, and ${dataDir} needs ${version}`;
  return major >= OLDEST_POSTGRES ? null : `that is Postgres ${major}, and Gavel needs ${OLDEST_POSTGRES} or later`;
}
