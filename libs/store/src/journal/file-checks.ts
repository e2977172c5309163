import type { EntityManager } from 'typeorm';
import { type ControlTotal, type LogReading, type NumberedFile, type Sequence } from '#market';
import { readableJson } from '../postgres/readable-json.js';
import { runsInMessages } from './older-sequences.js';

/** What a stored file says of its own completeness. */
export interface FileChecks extends NumberedFile {
  /** The control totals that came with it, as its account has them. */
  readonly controls: readonly ControlTotal[];
  /** Only for a FIX log. */
  readonly log?: LogReading | null;
  /** In place of that, for a log that was stored in format 1, when each was read alone. */
  readonly olderLog?: Pick<LogReading, 'firstDay' | 'lastDay'> | null;
}

/** An account in format 1 has no sequences. They are read from its messages, unless archiving kept them. */
const CHECKS = `
  SELECT id, file_name AS name, coalesce(kept.sequences, (
           SELECT h.sequences -> imports.id::text FROM archive_history h WHERE h.sequences -> imports.id::text IS NOT NULL LIMIT 1
         )) AS sequences, coalesce(kept.controls, '[]') AS controls, kept.log,
         CASE WHEN format = 'fix' AND kept.log IS NULL AND "firstTs" IS NOT NULL
           THEN json_build_object('firstDay', left("firstTs", 10), 'lastDay', left("lastTs", 10)) END AS "olderLog",
         kept.sequences IS NULL AND account IS NOT NULL AS "isOlder"
  FROM imports LEFT JOIN json_to_record(${readableJson('account')})
    AS kept (sequences json, controls json, log json, "firstTs" text, "lastTs" text) ON true
  WHERE id = ANY($1) ORDER BY id`;

export async function readFileChecks(manager: EntityManager, importIds: readonly number[]): Promise<FileChecks[]> {
  type Row = Omit<FileChecks, 'sequences'> & { sequences: Sequence[] | null; isOlder: boolean };
  const files: FileChecks[] = [];
  for (const { isOlder, sequences, ...file } of await manager.query<Row[]>(CHECKS, [importIds])) {
    const runs = isOlder && !sequences ? await runsInMessages(manager, file.id) : [];
    files.push({ ...file, sequences: sequences ?? [{ field: 'seq', scope: null, runs }] });
  }
  return files;
}

/** By import, the sequences that are read from these imports' messages; `null` if all have theirs in their accounts. */
export async function readOlderSequences(manager: EntityManager, importIds: readonly number[]): Promise<object | null> {
  const older = await manager.query<{ id: number }[]>(
    `SELECT id FROM imports, json_to_record(${readableJson('account')}) AS kept (sequences json)
     WHERE id = ANY($1) AND account IS NOT NULL AND kept.sequences IS NULL`,
    [importIds],
  );
  const files = await readFileChecks(
    manager,
    older.map(({ id }) => id),
  );
  return files.length > 0 ? Object.fromEntries(files.map(({ id, sequences }) => [id, sequences])) : null;
}
