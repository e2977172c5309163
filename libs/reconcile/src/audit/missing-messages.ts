import { counted, entryOf, formatCount } from '#base';
import type { Day, Micros } from '#market';
import type { Store } from '#store';
import type { MissingMessages } from './verdict.js';

/** A longer run of numbers is not looked for in other files. */
const LONGEST_FILLED = 10_000;

/*
 * A file's `seq` is a sequence if it mostly steps by one. It may begin again each day. A bust is stored
 * under its trade's day, and numbered on its own. A number that another of the files has, at the right time, is not missing.
 */
const SEQUENCE_GAPS = `
  WITH numbered AS MATERIALIZED (
    SELECT m.import_id, seq, ts_micros AS ts,
           CASE WHEN type = 'recorded_bust' THEN (to_timestamp(ts_micros / 1e6) AT TIME ZONE time_zone)::date ELSE trading_day END AS day
    FROM messages m JOIN imports i ON i.id = m.import_id WHERE m.import_id = ANY($1) AND seq > 0
  ), steps AS (
    SELECT import_id, lag(day) OVER w AS day, day AS "lastDay", lag(seq) OVER w + 1 AS first, seq - 1 AS last,
           least(ts, lag(ts) OVER w) AS after, greatest(ts, lag(ts) OVER w) AS before
    FROM numbered WINDOW w AS (PARTITION BY import_id ORDER BY day, seq)
  ), sequences AS (
    SELECT import_id FROM steps GROUP BY 1 HAVING count(*) FILTER (WHERE first = last + 1) >= count(*) FILTER (WHERE first <= last)
  ), gaps AS (
    SELECT steps.* FROM steps JOIN sequences USING (import_id) WHERE first <= last
  ), filled AS (
    SELECT g.import_id, g.day, g.first
    FROM gaps g CROSS JOIN generate_series(g.first, least(g.last, g.first + ${LONGEST_FILLED})) AS wanted (seq)
      JOIN numbered n ON n.seq = wanted.seq AND n.ts BETWEEN g.after AND g.before
    WHERE cardinality($1) > 1 GROUP BY 1, 2, 3, g.last HAVING count(DISTINCT n.seq) > g.last - g.first
  )
  SELECT g.day, "lastDay", g.first, last, after, before, file_name AS file
  FROM gaps g JOIN imports i ON i.id = g.import_id LEFT JOIN filled f USING (import_id, day, first)
  WHERE f.first IS NULL ORDER BY after`;

const SET_ASIDE = `
  SELECT file_name AS file, count(*) AS lines FROM quarantined_lines JOIN imports ON id = import_id
  WHERE import_id = ANY($1) AND (trading_day IS NULL OR trading_day = $2 OR (lasting AND trading_day < $2)) GROUP BY id, 1 ORDER BY id`;

interface SequenceGap {
  readonly day: Day;
  readonly lastDay: Day;
  readonly first: number;
  readonly last: number;
  readonly after: Micros;
  readonly before: Micros;
  readonly file: string;
}

/** What a class-day's files are known to lack. Nothing says which class or series a lost message was of. */
export class FileGaps {
  /** By the imports' ids. What an import holds never changes, and the next class-day mostly has the same ones. */
  private readonly known = new Map<string, Promise<SequenceGap[]>>();

  constructor(private readonly store: Store) {}

  async of({
    day,
    importIds,
  }: {
    readonly day: Day;
    readonly importIds: readonly number[];
  }): Promise<MissingMessages[]> {
    const { dataSource } = this.store;
    const key = importIds.join();
    const gaps = await entryOf(this.known, key, () =>
      dataSource.query<SequenceGap[]>(SEQUENCE_GAPS, [importIds]),
    ).catch((error: unknown) => {
      this.known.delete(key);
      throw error;
    });
    const setAside = await dataSource.query<{ file: string; lines: number }[]>(SET_ASIDE, [importIds, day]);
    const earlier = gaps.findLast(({ lastDay }) => lastDay < day);
    return [
      ...[...(earlier ? [earlier] : []), ...gaps.filter((gap) => gap.day <= day && gap.lastDay >= day)].map((gap) => ({
        after: gap.after,
        before: gap.before,
        isEarlierDay: gap === earlier,
        reason: `${gap.file} lacks ${numbersOf(gap)} of its sequence, on ${gap.day}, and what is missing could bear on it.`,
      })),
      ...setAside.map(({ file, lines }) => ({
        after: -Infinity,
        before: Infinity,
        isEarlierDay: false,
        reason: `${counted(lines, 'bad line')} of ${file} could bear on it.`,
      })),
    ];
  }
}

function numbersOf({ first, last }: SequenceGap): string {
  return first === last ? `number ${formatCount(first)}` : `numbers ${formatCount(first)} to ${formatCount(last)}`;
}
