import { statfsSync } from 'node:fs';
import { RunError } from '#base';
import { EmbeddedPostgres } from '#embedded-postgres';
import { Store } from '#store';
import { audited } from './audit.js';
import { readEnvironment, type Environment } from './environment.js';
import { isStopping, untilInterrupted } from './interrupt.js';
import { reportFailure } from './terminal/failure.js';
import { withProgress } from './terminal/progress.js';

/** Postgres stops when it cannot make its next file of log, which is this large. */
const NEARLY_FULL_BYTES = 32 * 2 ** 20;

/** The user's Postgres, or a share in the embedded one. */
export async function withDatabase<T>(
  work: (url: string) => Promise<T>,
  { databaseUrl, dataDir }: Environment = readEnvironment(),
): Promise<T> {
  if (databaseUrl !== null) return work(databaseUrl);
  try {
    const embedded = await EmbeddedPostgres.join(dataDir);
    const leave = (): Promise<void> => embedded.leave();
    return await untilInterrupted(leave, () => work(embedded.url)).finally(leave);
  } catch (error) {
    throw fullDisk(dataDir) ?? error;
  }
}

export function withStore<T>(
  work: (store: Store) => Promise<T>,
  environment: Environment = readEnvironment(),
): Promise<T> {
  return withDatabase(async (url) => {
    const store = await withProgress((onProgress) => Store.open(url, onProgress));
    try {
      const isEmbedded = environment.databaseUrl === null;
      if (isEmbedded || !environment.patient) {
        await store.whenLost((error) => {
          giveUp((isEmbedded ? fullDisk(environment.dataDir) : null) ?? error);
        });
      }
      return await audited(store, () => work(store));
    } finally {
      await store.close();
    }
  }, environment);
}

function fullDisk(dataDir: string): RunError | null {
  try {
    const { bavail, bsize } = statfsSync(dataDir);
    return bavail * bsize < NEARLY_FULL_BYTES
      ? new RunError(`The disk that holds ${dataDir} is full. Make room, and run the same command again.`)
      : null;
  } catch {
    return null;
  }
}

/** With its server gone, nothing can be closed in good order; and nothing half done is visible. */
export function giveUp(error: RunError): void {
  if (isStopping()) return;
  if (process.stderr.isTTY) process.stderr.write('\n');
  process.exit(reportFailure(error));
}
