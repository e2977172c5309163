import type { DataSource, EntityManager } from 'typeorm';

/** Advisory lock keys. They start with "GAVL" in ASCII, to keep clear of other programs' keys. */
const BASE = 0x4741564c_00;

export const LOCKS = {
  embeddedLease: BASE + 1,
  migration: BASE + 2,
  partition: BASE + 3,
  ledger: BASE + 4,
  import: BASE + 5,
  publication: BASE + 6,
  detection: BASE + 7,
  review: BASE + 8,
  liveOwner: BASE + 9,
  liveOpening: BASE + 10,
  interim: BASE + 11,
  users: BASE + 12,
  watch: BASE + 13,
  liveAppend: BASE + 50,
  liveJoining: BASE + 51,
  agreements: BASE + 20,
  detectors: BASE + 21,
  holds: BASE + 30,
  alerts: BASE + 40,
  importEnd: BASE + 60,
  packing: BASE + 61,
} as const;

/** The first halves of two-part keys, whose second half is the number of a live server or of a shard. */
export const NUMBERED_LOCKS = { liveServer: 0x47415631, liveShard: 0x47415632 } as const;

/** Waits for a lock that lasts until the transaction ends. */
export async function lockUntilCommit(manager: EntityManager, lock: number): Promise<void> {
  await manager.query('SELECT pg_advisory_xact_lock($1)', [lock]);
}

/** Holds a lock over several transactions. It ends with its connection, and so with a killed process. */
export async function holding<T>(
  dataSource: DataSource,
  lock: number,
  work: (manager: EntityManager) => Promise<T>,
): Promise<T> {
  const runner = dataSource.createQueryRunner();
  try {
    await runner.query('SELECT pg_advisory_lock($1)', [lock]);
    return await work(runner.manager);
  } finally {
    await runner.query('SELECT pg_advisory_unlock_all()').catch(() => undefined);
    await runner.release();
  }
}
