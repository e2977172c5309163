import type { DataSource } from 'typeorm';
import {
  monthBounds,
  type AuctionSummary,
  type Day,
  type EngineEvent,
  type MessageRef,
  type Micros,
  type Month,
} from '#market';
import { streamRows } from '../postgres/cursor.js';
import { AUCTION_FIELDS } from '../rows/auction-rows.js';
import { EVENT_FIELDS, eventOf } from '../rows/event-rows.js';

export interface StoredAuction extends AuctionSummary {
  readonly class: string;
  readonly day: Day;
  readonly revisionId: number;
}

export interface StoredEvent<E = EngineEvent> {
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
  readonly type?: EngineEvent['type'];
  readonly between?: readonly [Micros, Micros];
  /** Only trades to which an auctioned order is a party. */
  readonly ofAuctionedOrders?: boolean;
}

const AUCTIONS = `
  SELECT ${AUCTION_FIELDS}, r.class, r.trading_day AS day, r.id AS "revisionId"
  FROM auctions a JOIN revisions r ON r.id = a.revision_id`;

type EventRow = Omit<StoredEvent, 'event'> & { detail: object | null };

/** Single auctions and events, for explaining one and for listing what is behind a figure. */
export class Activity {
  constructor(private readonly dataSource: DataSource) {}

  /** The current auctions that have this id: it is unique only within a class and day. */
  auctionsNamed(id: string): Promise<StoredAuction[]> {
    return this.dataSource.query(
      `${AUCTIONS} WHERE a.auction = $1 AND r.id = (
         SELECT revision_id FROM current_revisions c WHERE (c.class, c.trading_day) = (r.class, r.trading_day))
       ORDER BY a.started_micros, r.class`,
      [id],
    );
  }

  aimAuctions(revisionIds: readonly number[]): AsyncGenerator<StoredAuction> {
    const query = `${AUCTIONS} WHERE a.revision_id = ANY($1) AND a.mechanism = 'aim' ORDER BY r.trading_day, r.class, a.position`;
    return streamRows(this.dataSource, query, [revisionIds]);
  }

  /** Revision by revision in the order given, and in the engine's order within each. */
  async *events(selection: EventSelection): AsyncGenerator<StoredEvent> {
    const { revisionIds, month, type = null, between = [null, null], ofAuctionedOrders = false } = selection;
    const query = `
      SELECT e.* FROM unnest($1::integer[]) AS wanted (id) CROSS JOIN LATERAL (
        SELECT ${EVENT_FIELDS}, trading_day AS day, revision_id AS "revisionId", position,
               cause_import_id || ':' || cause_line AS cause
        FROM events
        WHERE revision_id = wanted.id AND trading_day >= $2 AND trading_day < $3 AND ($4::text IS NULL OR type = $4)
          AND ($5::bigint IS NULL OR ts_micros BETWEEN $5 AND $6) AND (NOT $7 OR counterparty IS NOT NULL)
        ORDER BY position OFFSET 0
      ) e`;
    const values = [revisionIds, ...monthBounds(month), type, ...between, ofAuctionedOrders];
    for await (const row of streamRows<EventRow>(this.dataSource, query, values)) {
      const { day, revisionId, position, cause, ...fields } = row;
      yield { event: eventOf(fields), day, revisionId, position, cause };
    }
  }
}
