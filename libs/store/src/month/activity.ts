import type { DataSource } from 'typeorm';
import {
  type AuctionSummary,
  type Day,
  type MessageRef,
  type Month,
  monthBounds,
  type Source,
  type TapeEvent,
} from '#market';
import { requirePresent } from '../archive/archived-months.js';
import { blockOf, eventsOfType } from '../blocks/event-block.js';
import { fetchRows, inSnapshot } from '../postgres/cursor.js';
import { AUCTION_FIELDS } from '../rows/auction-rows.js';
import { EVENT_FIELDS, eventOf } from '../rows/event-rows.js';
import type { Standpoint } from './standpoints.js';

export interface StoredAuction extends AuctionSummary {
  readonly class: string;
  readonly day: Day;
  readonly revisionId: number;
  readonly source: Source;
}

export interface StoredEvent<E = TapeEvent> {
  readonly event: E;
  readonly day: Day;
  readonly revisionId: number;
  readonly position: number;
  /** The message being acted on; `null` for a timer or the day's end. */
  readonly cause: MessageRef | null;
}

export interface EventSelection {
  readonly revisionIds: readonly number[];
  readonly month: Month;
  /** Asked for by type, trades leave out those that were busted. */
  readonly type?: TapeEvent['type'];
  readonly auction?: string;
  /** Within each revision: only those past this position, and at most so many. */
  readonly after?: number;
  readonly limit?: number;
}

/** A query for rows of `StoredAuction`, from the tables `a` and `r`. */
export const AUCTIONS = `
  SELECT ${AUCTION_FIELDS}, r.class, r.trading_day AS day, r.id AS "revisionId", coalesce(r.source, 'simulation') AS source
  FROM auctions a JOIN revisions r ON r.id = a.revision_id`;

/** Those of `tape`, from day $2 and before day $3, and of type $4 if that is given. */
const eventsOfTape = (type?: string | null): string => `
  ${eventsOfType(type)} WHERE revision_id = tape.id AND trading_day >= $2 AND trading_day < $3 AND ($4::text IS NULL OR type = $4)
    AND ($4 IS DISTINCT FROM 'trade' OR detail IS NULL OR detail ->> 'row' NOT IN (
      SELECT detail ->> 'row' FROM event_rows WHERE revision_id = tape.id AND type = 'bust'))`;

/** A class-day's revision as publication $3 left it or, if that is null, as it stands. */
const revisionOf = (root: string, day: string): string => `
  SELECT revision_id AS id FROM published_revisions p
  WHERE p.class = ${root} AND p.trading_day = ${day} AND ($3::integer IS NULL OR publication_id <= $3)
  ORDER BY publication_id DESC LIMIT 1`;

type EventRow = Omit<StoredEvent, 'event'> & { detail: object | null };

/** Single auctions and events, for explaining one and for playing a stored tape. */
export class Activity {
  constructor(private readonly dataSource: DataSource) {}

  /** The auctions that have this id, which is unique only within a class and day: today's, or one month's as it stood. */
  auctionsNamed(id: string, asOf?: Standpoint | null): Promise<StoredAuction[]> {
    return this.dataSource.query(
      `${AUCTIONS} WHERE a.auction = $1 AND ($2::text IS NULL OR to_char(r.trading_day, 'YYYY-MM') = $2)
         AND r.id = (${revisionOf('r.class', 'r.trading_day')})
       ORDER BY a.started_micros, r.class`,
      [id, asOf?.month, asOf?.publication],
    );
  }

  /** Today's, or the one that was current then. `null` if the class has no messages on that day. */
  async currentRevision(root: string, day: Day, asOf?: Standpoint | null): Promise<number | null> {
    const rows = await this.dataSource.query<{ id: number | null }[]>(revisionOf('$1', '$2'), [
      root,
      day,
      asOf?.publication,
    ]);
    return rows[0]?.id ?? null;
  }

  /** How many `events` gives of one revision. */
  async countEvents(revisionId: number, month: Month, type?: string): Promise<number> {
    const [row] = await this.dataSource.query<{ count: number }[]>(
      `SELECT (SELECT count(*) FROM ${eventsOfTape(type)})
       FROM (SELECT coalesce(tape_id, id) AS id FROM revisions WHERE id = $1 OFFSET 0) tape`,
      [revisionId, ...monthBounds(month), type],
    );
    await requirePresent(this.dataSource.manager, month);
    return row?.count ?? 0;
  }

  /** Revision by revision in the order given, and in the tape's order within each. */
  async *events(selection: EventSelection): AsyncGenerator<StoredEvent> {
    const { revisionIds, month, type = null, auction = null, after = 0, limit = null } = selection;
    // Where every event is wanted, the page's last position is known.
    const last = (type ?? auction) === null && limit !== null ? after + limit : Number.MAX_SAFE_INTEGER;
    const inReach =
      eventsOfType(type) === 'all_events' ? `block BETWEEN ${blockOf(after + 1)} AND ${blockOf(last)}` : 'true';
    const query = `
      SELECT e.* FROM unnest($1::integer[]) AS wanted (id) CROSS JOIN LATERAL (
        SELECT coalesce(tape_id, id) AS id FROM revisions WHERE id = wanted.id OFFSET 0
      ) tape CROSS JOIN LATERAL (
        SELECT ${EVENT_FIELDS}, trading_day AS day, wanted.id AS "revisionId", position,
               cause_import_id || ':' || cause_line AS cause
        FROM ${eventsOfTape(type)} AND ${inReach}
          AND ($5::text IS NULL OR auction = $5) AND position > $6
        ORDER BY position LIMIT $7 OFFSET 0
      ) e`;
    const values = [revisionIds, ...monthBounds(month), type, auction, after, limit];
    const rows = inSnapshot(this.dataSource, async function* (snapshot): AsyncGenerator<EventRow> {
      await requirePresent(snapshot, month);
      yield* fetchRows<EventRow>(snapshot, query, values);
    });
    for await (const row of rows) {
      const { day, revisionId, position, cause, ...fields } = row;
      yield { event: eventOf(fields), day, revisionId, position, cause };
    }
  }
}
