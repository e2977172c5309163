import type { EntityManager } from 'typeorm';
import { countRows, digestOfRows, readBlocks } from '../archive/month-rows.js';
import type { ArchiveEntry } from '../entities/index.js';
import { nameOf, type Damage } from './damage.js';
import { isAmong, type Keys } from './ranges.js';

const ARCHIVED = String.raw`
  SELECT id, month, messages, events, left_digest AS "leftDigest" FROM archived_months
  WHERE month ~ '^[1-9]\d{3}-(0[1-9]|1[0-2])$' ORDER BY month`;

/** What can be checked of archived months without their files: that each went whole, and the few rows that stayed. */
export async function* checkArchived(manager: EntityManager, entries: Keys): AsyncGenerator<Damage> {
  for (const { id, month, messages, events, leftDigest } of await manager.query<ArchiveEntry[]>(ARCHIVED)) {
    if (!isAmong(id, entries)) continue;
    const place = await nameOf(manager, 'archive', id);
    const sealed = countRows(await readBlocks(manager, month));
    if (sealed.messages !== messages || sealed.events !== events)
      yield { table: 'archive_history', place, what: "counts other rows than the month's blocks do" };
    if ((await digestOfRows(manager, month)) !== leftDigest)
      yield { table: 'messages', place, what: 'a message or event that stayed was changed, removed or added' };
  }
}
