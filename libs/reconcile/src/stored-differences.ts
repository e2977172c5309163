import type { EntityManager } from 'typeorm';
import { monthBounds, type Day, type Difference, type DifferenceKind, type Month } from '#market';
import { streamRows, type Store } from '#store';

/** Where a difference stands in a month's list. */
export type DifferencePlace = readonly [later: number, ts: number, revisionId: number, position: number];

export interface StoredDifference {
  readonly class: string;
  readonly day: Day;
  readonly difference: Difference;
  readonly first: boolean;
  readonly place: DifferencePlace;
}

const OF_MONTH = `
  SELECT class, trading_day AS day, revision_id, position, difference, difference ->> 'kind' AS kind, (difference ->> 'ts')::bigint AS ts,
    row_number() OVER (PARTITION BY revision_id, difference ->> 'series' ORDER BY position) = 1 AS first
  FROM current_revisions JOIN differences USING (revision_id) WHERE trading_day >= $1 AND trading_day < $2`;

/** Where the exchange's recorded trades and the rules part, as the record now stands. */
export class Differences {
  constructor(private readonly store: Store) {}

  kinds(manager: EntityManager, month: Month): Promise<{ kind: DifferenceKind; count: number; firsts: number }[]> {
    const query = `SELECT kind, count(*), count(*) FILTER (WHERE first) AS firsts FROM (${OF_MONTH}) d GROUP BY 1`;
    return manager.query(query, monthBounds(month));
  }

  async count(month: Month, kind?: DifferenceKind): Promise<number> {
    const query = `SELECT count(*) FROM (${OF_MONTH}) d WHERE $3::text IS NULL OR kind = $3`;
    return (
      (await this.store.dataSource.query<{ count: number }[]>(query, [...monthBounds(month), kind]))[0]?.count ?? 0
    );
  }

  list(
    month: Month,
    { kind, after }: { kind?: DifferenceKind; after?: DifferencePlace },
  ): AsyncGenerator<StoredDifference> {
    const query = `
      SELECT class, day, difference, first, to_json(place) AS place
      FROM (SELECT *, ARRAY[(NOT first)::integer, ts, revision_id, position] AS place FROM (${OF_MONTH}) d) placed
      WHERE ($3::text IS NULL OR kind = $3) AND ($4::bigint[] IS NULL OR placed.place > $4) ORDER BY placed.place`;
    return streamRows(this.store.dataSource, query, [...monthBounds(month), kind, after]);
  }
}
