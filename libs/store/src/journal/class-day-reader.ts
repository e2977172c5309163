import pg from 'pg';
import type { DataSource, EntityManager } from 'typeorm';
import { groupBy, RunError } from '#base';
import { ALL_CLASSES, monthOf, type Day, type Message } from '#market';
import { requirePresent } from '../archive/archived-months.js';
import { merged, sortedLines } from '../blocks/message-merge.js';
import { inSnapshot } from '../postgres/cursor.js';
import { ClassDayMessages } from './class-day-messages.js';

export interface MessageSelection {
  readonly class: string;
  readonly day: Day;
  readonly importIds: readonly number[];
  /** For its settings and firms alone. */
  readonly setAside?: boolean | null;
  /** Without the messages for every class. */
  readonly ownOnly?: boolean;
}

/** What Postgres has of a class-day. */
export interface FoundMessages {
  /** As its blocks count them. */
  readonly count: number;
  readonly hasRecordedTrades: boolean;
  readonly lines: AsyncIterable<readonly string[]> | Iterable<readonly string[]>;
}

/** Reads a class-day's messages from the record: in a snapshot of its own, in a given transaction, or from what was read ahead. */
export class ClassDayReader extends ClassDayMessages {
  constructor(
    private readonly from: DataSource | EntityManager | FoundMessages,
    readonly selection: MessageSelection,
  ) {
    super(selection.class);
  }

  batches(): AsyncGenerator<Message[]> {
    const { from } = this;
    if ('lines' in from) return this.merge(from);
    return 'connection' in from ? this.read(from) : inSnapshot(from, (snapshot) => this.read(snapshot));
  }

  private async *read(manager: EntityManager): AsyncGenerator<Message[]> {
    await requirePresent(manager, monthOf(this.selection.day));
    const [size = NONE] = await sizesOf(manager, [this.selection]);
    yield* this.merge({ ...size, lines: linesOf(manager, [this.selection]) });
  }

  private async *merge({ count, hasRecordedTrades, lines }: FoundMessages): AsyncGenerator<Message[]> {
    let unread = count;
    this.hasRecordedTrades = hasRecordedTrades;
    for await (const batch of merged(lines, 'merge')) {
      unread -= batch.messages.length;
      yield this.admit(batch);
    }
    if (unread > 0) throw new RunError(`the record is damaged: ${unread} stored messages are missing`);
  }
}

/** Small class-days, all by one query. */
export async function readAhead(
  manager: EntityManager,
  selections: readonly MessageSelection[],
): Promise<FoundMessages[]> {
  if (selections.length === 0) return [];
  const sizes = await sizesOf(manager, selections);
  const batches: string[][] = [];
  for await (const lines of linesOf(manager, selections)) batches.push(lines);
  const byPart = groupBy(batches.flat(), (line) => parseInt(line));
  return sizes.map((size, part) => ({ ...size, lines: [byPart.get(part) ?? []] }));
}

type Size = Omit<FoundMessages, 'lines'>;
const NONE: Size = { count: 0, hasRecordedTrades: false };

// COPY takes no parameters, so values are escaped instead.
function wantedOf(selections: readonly MessageSelection[]): string {
  const rows = selections.map(({ class: root, day, importIds, setAside, ownOnly }, part) => {
    const classes = (ownOnly ? [root] : [root, ALL_CLASSES]).map((name) => pg.escapeLiteral(name));
    return `(${part}, ARRAY[${classes.join()}], ${pg.escapeLiteral(day)}::date, ARRAY[${importIds.join()}]::integer[], ${!setAside})`;
  });
  return `(VALUES ${rows.join()}) AS wanted (part, classes, day, import_ids, whole)`;
}

/** The rows of a table that belong to the class-day `wanted`. */
const ofWanted = (table: string): string => `LATERAL (
  SELECT * FROM ${table} WHERE class = ANY(wanted.classes) AND trading_day = wanted.day
    AND import_id + 0 = ANY(wanted.import_ids) OFFSET 0)`;

function sizesOf(manager: EntityManager, selections: readonly MessageSelection[]): Promise<Size[]> {
  return manager.query(`
    SELECT coalesce(sum(row_count), 0)::bigint AS count, bool_or(has_recorded_trades) IS TRUE AS "hasRecordedTrades"
    FROM ${wantedOf(selections)} LEFT JOIN ${ofWanted('message_blocks')} b ON whole GROUP BY part ORDER BY part`);
}

/** Postgres sorts, on disk if it must. */
function linesOf(manager: EntityManager, selections: readonly MessageSelection[]): AsyncGenerator<string[]> {
  const wanted = wantedOf(selections);
  const days = selections.map(({ day }) => pg.escapeLiteral(day)).sort();
  const isWanted = "(whole OR type IN ('class', 'firm'))";
  return sortedLines(manager, {
    blocks: `SELECT part, whole, b.* FROM ${wanted}, ${ofWanted('message_blocks')} b`,
    others: `SELECT part, m.* FROM ${wanted}, ${ofWanted('interim_messages')} m WHERE ${isWanted}`,
    days: `trading_day BETWEEN ${days[0] ?? ''} AND ${days.at(-1) ?? ''}`,
    rows: isWanted,
    quotes: 'whole',
    order: 'merge',
  });
}
