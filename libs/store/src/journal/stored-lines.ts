import type { DataSource, EntityManager } from 'typeorm';
import { ALL_CLASSES, type BadLine, type Day, type Message, type Month } from '#market';
import { requirePresent } from '../archive/archived-months.js';
import { readMessages } from '../blocks/message-merge.js';
import { inSnapshot, streamRows } from '../postgres/cursor.js';
import { readableJson } from '../postgres/readable-json.js';

export interface ImportSpan {
  readonly id: number;
  readonly firstDay: Day;
  readonly lastDay: Day;
  /** Its messages that an earlier import holds too, as the record now stands. */
  readonly repeats: number;
}

type Range = readonly [from: number, to: number];

/** Finds what became of a file's lines. */
export class StoredLines {
  constructor(private readonly dataSource: DataSource) {}

  /** An import's messages on these ranges of lines, in the file's order. */
  async *messages(importId: number, ranges: readonly Range[]): AsyncGenerator<Message> {
    const batches = inSnapshot(this.dataSource, async function* (snapshot): AsyncGenerator<Message[]> {
      await requireLines(snapshot, importId, ranges);
      yield* messagesOnLines(snapshot, importId, ranges);
    });
    for await (const messages of batches) yield* messages;
  }

  /** How many `messages` gives for one range. Only a block that lies across either end is read. */
  countMessages(importId: number, from: number, to: number): Promise<number> {
    if (to < from) return Promise.resolve(0);
    return this.dataSource.transaction('REPEATABLE READ', async (snapshot) => {
      const ends = [from, to].map((line): Range => [line, line]);
      await requireLines(snapshot, importId, ends);
      const isInside = `first_line >= ${BigInt(from)} AND last_line <= ${BigInt(to)}`;
      const [inside] = await snapshot.query<{ count: number }[]>(
        `SELECT (SELECT coalesce(sum(row_count), 0) FROM message_blocks WHERE import_id = $1 AND ${isInside})::bigint
           + (SELECT count(*) FROM interim_messages WHERE import_id = $1 AND line BETWEEN $2 AND $3) AS count`,
        [importId, from, to],
      );
      let count = inside?.count ?? 0;
      const across = {
        blocks: `SELECT 0 AS part, * FROM message_blocks WHERE ${reaching(importId, [[from, to]])} AND NOT (${isInside})`,
      };
      for await (const { messages } of readMessages(snapshot, { ...across, order: 'file' }))
        count += messages.filter(({ line }) => line >= from && line <= to).length;
      return count;
    });
  }

  async accountOf(importId: number): Promise<object | null> {
    const [row] = await this.dataSource.query<{ account: object | null }[]>(
      'SELECT account FROM imports WHERE id = $1',
      [importId],
    );
    return row?.account ?? null;
  }

  /** By import, only some of the fields of its account. */
  async accountParts<T>(importIds: readonly number[], fields: readonly (keyof T)[]): Promise<Map<number, Partial<T>>> {
    const rows = await this.dataSource.query<{ id: number; parts: Partial<T> }[]>(
      `SELECT id, json_object_agg(key, value) AS parts FROM imports, json_each(${readableJson('account')})
       WHERE id = ANY($1) AND key = ANY($2) GROUP BY id`,
      [importIds, fields],
    );
    return new Map(rows.map(({ id, parts }) => [id, parts]));
  }

  /** 0 if the import has no messages. */
  async lastLine(importId: number): Promise<number> {
    const [row] = await this.dataSource.query<{ line: number | null }[]>(
      `SELECT greatest((SELECT max(last_line) FROM message_blocks WHERE import_id = $1),
         (SELECT max(line) FROM interim.messages WHERE import_id = $1)) AS line`,
      [importId],
    );
    return row?.line ?? 0;
  }

  quarantined(importId: number, afterLine: number = 0): AsyncGenerator<BadLine> {
    const query = `SELECT line, text::json, problems, trading_day AS day, lasting FROM quarantined_lines
      WHERE import_id = $1 AND line > $2 ORDER BY line`;
    return streamRows(this.dataSource, query, [importId, afterLine]);
  }

  spans(): Promise<ImportSpan[]> {
    return this.dataSource.query(`
      SELECT id, "firstDay", "lastDay", coalesce(repeats, 0) AS repeats
      FROM (
        SELECT import_id AS id, min(trading_day) AS "firstDay", max(trading_day) AS "lastDay"
        FROM message_blocks GROUP BY 1
        UNION SELECT import_id, trading_day, trading_day FROM live_days
      ) spans LEFT JOIN (
        SELECT key::integer AS id, sum(value::integer) AS repeats
        FROM current_revisions JOIN day_totals USING (revision_id), json_each_text(totals -> 'repeats') GROUP BY 1
      ) repeated USING (id)`);
  }
}

// COPY takes no parameters. BigInt lets nothing but whole numbers through.
function linesOf(ranges: readonly Range[]): string {
  return `'{${ranges.map(([from, to]) => `[${BigInt(from)},${BigInt(to)}]`).join()}}'::int8multirange`;
}

/** A condition on a block: it may hold some of these lines. */
function reaching(importId: number, ranges: readonly Range[]): string {
  return `import_id = ${BigInt(importId)} AND int8range(first_line, last_line, '[]') && ${linesOf(ranges)}`;
}

async function* messagesOnLines(
  manager: EntityManager,
  importId: number,
  ranges: readonly Range[],
): AsyncGenerator<Message[]> {
  const lines = linesOf(ranges);
  const batches = readMessages(manager, {
    blocks: `SELECT 0 AS part, * FROM message_blocks WHERE ${reaching(importId, ranges)}`,
    others: `SELECT 0 AS part, * FROM interim_messages
      WHERE import_id = ${BigInt(importId)} AND line BETWEEN lower(${lines}) AND upper(${lines}) AND line <@ ${lines}`,
    rows: `line <@ ${lines}`,
    order: 'file',
  });
  // The lines only rise, so a range that one has passed is done with.
  const left = ranges.toSorted(([a], [b]) => b - a);
  const isWanted = ({ line }: Message): boolean => {
    while ((left.at(-1)?.[1] ?? line) < line) left.pop();
    return (left.at(-1)?.[0] ?? Infinity) <= line;
  };
  for await (const { messages } of batches) yield messages.filter(isWanted);
}

/**
 * Refuses lines that could be in an archived month. A block's lines lie among other blocks', so a single line
 * is let through if it is in the database after all.
 */
async function requireLines(manager: EntityManager, importId: number, ranges: readonly Range[]): Promise<void> {
  const doubtful = await manager.query<{ month: Month; first: number; last: number }[]>(
    `SELECT DISTINCT month, first, last FROM archived_months a CROSS JOIN LATERAL (
       SELECT first_line, last_line FROM message_blocks WHERE import_id = $1 AND class <> '${ALL_CLASSES}'
         AND to_char(trading_day, 'YYYY-MM') = a.month OFFSET 0
     ) away JOIN unnest($2::bigint[], $3::bigint[]) AS wanted (first, last) ON first <= last_line AND last >= first_line
     ORDER BY 1`,
    [importId, ranges.map(([from]) => from), ranges.map(([, to]) => to)],
  );
  const single = doubtful.flatMap(({ first, last }): Range[] => (first === last ? [[first, last]] : []));
  const found = new Set<number>();
  for await (const messages of single.length > 0 ? messagesOnLines(manager, importId, single) : [])
    for (const { line } of messages) found.add(line);
  const away = doubtful.find(({ first, last }) => first < last || !found.has(first));
  if (away) await requirePresent(manager, away.month);
}
