import { createHash, type Hash } from 'node:crypto';
import { monthOf, type Source } from '#market';
import type { EntityManager } from 'typeorm';
import { entryOf } from '#base';
import { readArchived } from '../archive/archived-months.js';
import { CHAIN_START } from '../hash.js';
import { COMMIT_ROWS, commitHash, decodeCommit, type CommitRow, type LiveCommit } from '../live/commits.js';
import { readLiveDays, type LiveDayState } from '../live/live-days.js';
import { copyOut } from '../postgres/copy.js';
import { fetchRows } from '../postgres/cursor.js';
import { isBlocked, readFailedDays } from '../revisions/failed-days.js';
import { EVENT_COLUMNS, eventRow } from '../revisions/revision-rows.js';
import { nameOf, type Damage } from './damage.js';
import { among, isAmong, type Keys } from './ranges.js';

const COMMITS_AT_ONCE = 100;

/**
 * Checks each live day's chain of commits and, once it is sealed, that the record holds the very
 * events that members were told of. `onUnsealed` is given the commits that the record does not hold yet.
 */
export async function* checkLive(
  manager: EntityManager,
  keys: Keys,
  onUnsealed: (commit: LiveCommit) => void,
): AsyncGenerator<Damage> {
  const days = (await readLiveDays(manager)).filter(({ importId }) => isAmong(importId, keys));
  const failedDays = await readFailedDays(manager);
  const archived = (await readArchived(manager)).map(({ month }) => month);
  const strays = await manager.query<{ id: number; position: number }[]>(
    `SELECT import_id AS id, position FROM live_commits WHERE ${among('import_id', keys)} AND import_id <> ALL($1) ORDER BY 1, 2 LIMIT 1`,
    [days.map(({ importId }) => importId)],
  );
  for (const { id, position } of strays)
    yield { table: 'live_commits', place: `live day ${id}, commit ${position}`, what: 'was added' };

  for (const day of days) {
    const told = new Map<string, { readonly hash: Hash; count: number }>();
    const fault = await firstFault(manager, day, (commit) => {
      if (day.state !== 'sealed') onUnsealed(commit);
      else {
        for (const { event, line } of commit.events) {
          const sum = entryOf(told, event.class, () => ({ hash: createHash('sha256'), count: 0 }));
          sum.hash.update(
            eventRow(0, day.day, ++sum.count, event, line === null ? null : { source: day.importId, line }),
          );
        }
      }
    });
    const name = await nameOf(manager, 'live day', day.importId);
    if (fault) yield { table: 'live_commits', place: `${name}, commit ${fault[0]}`, what: fault[1] };
    for (const [root, { hash }] of fault || day.withdrawnOn || archived.includes(monthOf(day.day)) ? [] : told) {
      if (failedDays.some((failed) => isBlocked(failed, { class: root, day: day.day }))) continue;
      if ([null, hash.digest('hex')].includes(await storedHash(manager, day, root))) continue;
      yield { table: 'events', place: `${name}, class ${root}`, what: 'are not the events that were executed' };
    }
  }
}

async function firstFault(
  manager: EntityManager,
  { importId }: LiveDayState,
  onCommit: (commit: LiveCommit) => void,
): Promise<readonly [position: number, what: string] | null> {
  const [end] = await manager.query<{ commits: number; hash: string }[]>(
    'SELECT * FROM live_day_ends WHERE import_id = $1',
    [importId],
  );
  let last = { position: 0, hash: CHAIN_START };
  for await (const row of fetchRows<CommitRow>(
    manager,
    `${COMMIT_ROWS} WHERE import_id = $1 ORDER BY position`,
    [importId],
    COMMITS_AT_ONCE,
  )) {
    if (end && row.position > end.commits) return [row.position, 'was added'];
    if (row.position > last.position + 1) return [last.position + 1, 'was removed'];
    if (commitHash(last.hash, row) !== row.hash) return [row.position, 'was changed or added'];
    onCommit(decodeCommit(row));
    last = row;
  }
  if (!end || end.hash === last.hash) return null;
  return last.position < end.commits
    ? [last.position + 1, 'was removed']
    : [last.position, 'or one before it was changed'];
}

/** `null` for a class that was fed from the exchange's record, in which nothing was executed, or that is set aside. */
async function storedHash(manager: EntityManager, { day }: LiveDayState, root: string): Promise<string | null> {
  const query = `SELECT coalesce(tape_id, id) AS id, source, set_aside AS "setAside" FROM revisions
    WHERE id = (SELECT revision_id FROM current_revisions WHERE class = $1 AND trading_day = $2)`;
  const [revision] = await manager.query<{ id: number; source: Source | null; setAside: boolean | null }[]>(query, [
    root,
    day,
  ]);
  if (revision?.source === 'record' || revision?.setAside) return null;
  const hash = createHash('sha256');
  const rows = `SELECT 0, ${EVENT_COLUMNS.slice(1).join(', ')} FROM all_events WHERE revision_id = ${revision?.id ?? 0} ORDER BY position`;
  for await (const batch of copyOut(manager, rows)) hash.update(batch.join(''));
  return hash.digest('hex');
}
