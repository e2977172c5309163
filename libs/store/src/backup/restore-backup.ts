import { createHash } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { codeOf, ConflictError, InputError, RunError } from '#base';
import { MIGRATIONS } from '#migrations';
import { copyIn } from '../postgres/copy.js';
import { connect, migrate } from '../postgres/data-source.js';
import { makePartition, type PartitionedTable } from '../postgres/partitions.js';
import { BACKED_UP, END_OF_TABLE, type Header, type Heading, type Trailer } from './backup-format.js';
import type { BackupNews } from './write-backup.js';

const CHARACTERS_IN_COPY = 4_000_000;

/**
 * Fills an empty database from a backup's lines, in one transaction. The tables are made as the
 * backup knew them, and later migrations then run over its rows.
 */
export async function restoreBackup(
  url: string,
  lines: AsyncIterable<string>,
  onNews: (news: BackupNews) => void,
): Promise<void> {
  const reader = new BackupReader(lines);
  const header = (await reader.json()) as Partial<Header>;
  if (header.gavelBackup === undefined || !Array.isArray(header.migrations))
    throw new InputError('This is not a file that gavel backup wrote');
  const { migrations, head = '' } = header;
  if ((header.gavelBackup as number) !== 1 || migrations.some((name, index) => MIGRATIONS[index]?.name !== name)) {
    throw new RunError('This backup was written by a newer Gavel; upgrade Gavel. Nothing was restored.');
  }
  const dataSource = await connect(url);
  try {
    await migrate(dataSource, {
      after: migrations.length,
      fill: (manager) =>
        fill(manager, reader, (rows) => {
          onNews({ head, rows });
        }),
    });
  } finally {
    await dataSource.destroy();
  }
}

async function fill(manager: EntityManager, reader: BackupReader, onRows: (rows: number) => void): Promise<void> {
  await manager.query('LOCK ledger');
  if ((await manager.query<unknown[]>('SELECT FROM ledger LIMIT 1')).length > 0) {
    throw new ConflictError('This database already holds a record. Restore into an empty one; nothing was changed.');
  }
  let total = 0;
  for (;;) {
    const sha256 = reader.sha256();
    const next = (await reader.json()) as Heading | Trailer;
    if ('sha256' in next) {
      if (next.sha256 !== sha256) throw damaged('its checksum is wrong');
      // An unsealed live day has reserved an import's id, and has no row there yet.
      await manager.query("SELECT setval('imports_id_seq', max(key)) FROM ledger WHERE kind IN ('import', 'live day')");
      return;
    }
    const { table, month, columns } = checked(next);
    if (month !== null && /^(packed_)?(messages|events)$/.test(table))
      await makePartition(manager, table as PartitionedTable, month);
    for await (const rows of reader.rows()) {
      await copyIn(manager, { table, columns }, [`${rows.join('\n')}\n`], rows.length).catch((error: unknown) => {
        // Classes 22 and 23 are bad values and broken constraints.
        throw /^2[23]/.test(codeOf(error) ?? '') ? damaged(`a row of ${table} cannot be stored`) : error;
      });
      onRows((total += rows.length));
    }
    if (month === null && columns.includes('id')) {
      await manager.query(`SELECT setval(pg_get_serial_sequence($1, 'id'), max(id)) FROM ${table}`, [table]);
    }
  }
}

/** The names go into SQL, so only the record's own are let through. */
function checked(heading: Heading): Heading {
  const { table, columns } = heading;
  if (BACKED_UP.includes(table) && Array.isArray(columns) && columns.every((name) => /^[a-z_0-9]+$/.test(String(name))))
    return heading;
  throw damaged('it names a table that Gavel does not have');
}

function damaged(how: string): InputError {
  return new InputError(`The backup is damaged: ${how}. Nothing was restored.`);
}

class BackupReader {
  private readonly lines: AsyncIterator<string>;
  private readonly hash = createHash('sha256');

  constructor(lines: AsyncIterable<string>) {
    this.lines = lines[Symbol.asyncIterator]();
  }

  sha256(): string {
    return this.hash.copy().digest('hex');
  }

  async json(): Promise<object> {
    const line = await this.next();
    try {
      return { ...(JSON.parse(line) as object) };
    } catch {
      throw new InputError('This is not a backup that gavel backup wrote, or it is damaged. Nothing was restored.');
    }
  }

  async *rows(): AsyncGenerator<string[]> {
    let [rows, size] = [[] as string[], 0];
    for (let line = await this.next(); line !== END_OF_TABLE; line = await this.next()) {
      rows.push(line);
      if ((size += line.length) < CHARACTERS_IN_COPY) continue;
      yield rows;
      [rows, size] = [[], 0];
    }
    if (rows.length > 0) yield rows;
  }

  private async next(): Promise<string> {
    const next = await this.lines.next();
    if (next.done) throw damaged('it ends early');
    this.hash.update(`${next.value}\n`);
    return next.value;
  }
}
