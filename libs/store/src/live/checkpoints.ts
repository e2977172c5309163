import type { EntityManager } from 'typeorm';

/** One shard's state, as the engine of some version saved it. */
export interface Checkpoint {
  readonly shard: number;
  /** It holds every commit up to this one. */
  readonly position: number;
  readonly state: Buffer;
}

export function readCheckpoints(
  manager: EntityManager,
  importId: number,
  engineVersion: string,
  shards: readonly number[],
): Promise<Checkpoint[]> {
  return manager.query(
    'SELECT shard, position, state FROM live_checkpoints WHERE import_id = $1 AND engine_version = $2 AND shard = ANY($3)',
    [importId, engineVersion, shards],
  );
}

/** One that comes late replaces none that is newer. Each state is a parameter of its own, since an array of them would go as text. */
export async function writeCheckpoints(
  manager: EntityManager,
  importId: number,
  engineVersion: string,
  checkpoints: readonly Checkpoint[],
): Promise<void> {
  if (checkpoints.length === 0) return;
  const rows = checkpoints.map((_, at) => `($1, $2, $${3 * at + 3}, $${3 * at + 4}, $${3 * at + 5})`);
  await manager.query(
    `INSERT INTO live_checkpoints AS old (import_id, engine_version, shard, position, state) VALUES ${rows.join()}
     ON CONFLICT (import_id, shard) DO UPDATE SET position = excluded.position, engine_version = $2, state = excluded.state
     WHERE old.position < excluded.position OR old.engine_version <> $2`,
    [importId, engineVersion, ...checkpoints.flatMap(({ shard, position, state }) => [shard, position, state])],
  );
}
