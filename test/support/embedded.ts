import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EmbeddedPostgres } from '#record';
import { scratchFolder } from './files.js';

/** A data directory of one test's own, in which commands start and stop an embedded Postgres. */
export function embeddedSite(dataDir = scratchFolder()) {
  const pidFile = join(dataDir, 'postgres/data/postmaster.pid');
  const line = (n) => (existsSync(pidFile) ? readFileSync(pidFile, 'utf8').split('\n')[n]?.trim() : undefined);
  return {
    env: { GAVEL_DATA_DIR: dataDir },
    dataDir,
    isRunning: () => existsSync(pidFile),
    kill: () => process.kill(Number(line(0)), 'SIGKILL'),
    /** Takes a share in the server, as a command does, for the length of `work`. */
    async using(work) {
      const share = await EmbeddedPostgres.join(dataDir);
      try {
        return await work(share.url);
      } finally {
        await share.leave();
      }
    },
  };
}
