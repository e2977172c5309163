import { createHash } from 'node:crypto';
import type { DataSource, EntityManager } from 'typeorm';
import { MIGRATIONS } from '#migrations';
import { readArchived } from '../archive/archived-months.js';
import { copyOut } from '../postgres/copy.js';
import { inSnapshot } from '../postgres/cursor.js';
import { headOf } from '../verify/check-ledger.js';
import { formatHead } from '../verify/check-head.js';
import { BACKED_UP, END_OF_TABLE, type Header, type Heading, type Trailer } from './backup-format.js';

export interface BackupNews extends Pick<Header, 'head' | 'archived'> {
  readonly rows: number;
}

/** The whole record as text, from one snapshot. It needs no pg_dump, which the packaged build of Postgres lacks. */
export async function* writeBackup(dataSource: DataSource, onNews: (news: BackupNews) => void): AsyncGenerator<string> {
  const hash = createHash('sha256');
  for await (const text of inSnapshot(dataSource, (manager) => sections(manager, onNews))) {
    hash.update(text);
    yield text;
  }
  yield `${JSON.stringify({ sha256: hash.digest('hex') } satisfies Trailer)}\n`;
}

async function* sections(manager: EntityManager, onNews: (news: BackupNews) => void): AsyncGenerator<string> {
  const head = formatHead(await headOf(manager));
  const archived = await readArchived(manager);
  yield `${JSON.stringify({ gavelBackup: 1, migrations: MIGRATIONS.map(({ name }) => name), ...(archived.length > 0 && { archived }), head } satisfies Header)}\n`;
  let rows = 0;
  onNews({ head, archived, rows });
  for (const table of BACKED_UP) {
    const parts = await manager.query<{ name: string; columns: string[] }[]>(
      `SELECT relid::text AS name, ARRAY(
         SELECT attname::text FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum
       ) AS columns
       FROM (SELECT relid FROM pg_partition_tree($1::regclass) WHERE isleaf
             UNION SELECT oid FROM pg_class WHERE oid = $1::regclass AND relkind = 'r') parts ORDER BY 1`,
      [table],
    );
    for (const { name, columns } of parts) {
      const month = name === table ? null : name.slice(-7).replace('_', '-');
      yield `${JSON.stringify({ table, month, columns } satisfies Heading)}\n`;
      for await (const batch of copyOut(manager, `SELECT ${columns.join(', ')} FROM ONLY ${name}`)) {
        if (batch.length > 0) yield `${batch.join('\n')}\n`;
        onNews({ head, archived, rows: (rows += batch.length) });
      }
      yield `${END_OF_TABLE}\n`;
    }
  }
}
