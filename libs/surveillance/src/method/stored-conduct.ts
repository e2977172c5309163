import {
  type AuctionSummary,
  type Cents,
  type ConductCount,
  COUNTS_IN_MEASURE,
  type Day,
  type MechanismName,
  type Month,
  monthBounds,
  type Sighting,
  type Source,
} from '#market';
import { PILOT } from '#rules';
import type { Store } from '#store';
import { SIGHTINGS_VERSION } from '../watches/day-observer.js';

/** A month's current revisions. What they hold never changes, so reading it needs no snapshot. */
export interface MonthScope {
  readonly month: Month;
  readonly revisionIds: readonly number[];
  readonly synthetic: boolean;
  /** Of the class-days that have a market. */
  readonly sources: readonly Source[];
  /** Recorded class-days that have auctions, and no order's message. */
  readonly withoutOrders: number;
}

export type AuctionOutcome = Pick<AuctionSummary, 'mechanism' | 'spread'> &
  Record<'qty' | 'contracts' | 'improvement', number>;

export interface StoredSighting<Facts = unknown> extends Sighting<Facts> {
  readonly class: string;
  readonly day: Day;
  /** Of its auction, if that ran and its improvement is known. */
  readonly outcome: AuctionOutcome | null;
}

/** Auctions that ran their time, by what makes them alike. */
export interface FullTermAuctions {
  readonly mechanism: MechanismName;
  readonly small: boolean;
  readonly spread: Cents | null;
  readonly contracts: number;
  /** As decimal text: a month's sum could pass what a number holds exactly. */
  readonly improvement: string;
}

const SUMS = Array.from({ length: COUNTS_IN_MEASURE }, (_, index) => `coalesce(sum(counts[${index + 1}]), 0)`);

/** Reads what was gathered of each class-day. It never reads a message or an event. */
export class Conduct {
  constructor(private readonly store: Store) {}

  async scope(month: Month): Promise<MonthScope> {
    const [scope] = await this.store.dataSource.query<Omit<MonthScope, 'month'>[]>(
      `SELECT coalesce(array_agg(r.id ORDER BY r.id), '{}') AS "revisionIds",
              coalesce(bool_or(r.import_ids && ARRAY(SELECT id FROM imports WHERE synthetic)), false) AS synthetic,
              coalesce(array_agg(DISTINCT coalesce(source, 'simulation')) FILTER (WHERE totals ->> 'marketMessages' <> '0'), '{}') AS sources,
              count(*) FILTER (WHERE totals ->> 'auctions' <> '0' AND totals ->> 'smallOrders' = '0' AND totals ->> 'largeOrders' = '0') AS "withoutOrders"
       FROM current_revisions c JOIN revisions r ON r.id = c.revision_id JOIN day_totals USING (revision_id)
       WHERE c.trading_day >= $1 AND c.trading_day < $2 AND coalesce(views ->> 'sightings', '1') = '${SIGHTINGS_VERSION}'`,
      monthBounds(month),
    );
    return { month, revisionIds: [], synthetic: false, sources: [], withoutOrders: 0, ...scope };
  }

  counts({ revisionIds }: MonthScope): Promise<ConductCount[]> {
    return this.store.dataSource.query(
      `SELECT firm_group AS group, measure, json_build_array(${SUMS.join(', ')}) AS counts
       FROM conduct_counts WHERE revision_id = ANY($1) GROUP BY 1, 2 ORDER BY firm_group COLLATE "C", measure COLLATE "C"`,
      [revisionIds],
    );
  }

  /** One group's, in time order. */
  sightings({ revisionIds }: MonthScope, kinds: readonly string[], group: string): Promise<StoredSighting[]> {
    return this.store.dataSource.query(
      `SELECT s.kind, s.firm_group AS group, s.firm, s.ts_micros AS ts, s.instrument, s.auction, s.messages, s.facts,
              r.class, r.trading_day AS day, (
                SELECT json_build_object('mechanism', mechanism, 'qty', qty, 'spread', spread_cents,
                                         'contracts', contracts, 'improvement', improvement_cents)
                FROM auctions a WHERE a.auction = s.auction AND a.revision_id = s.revision_id AND improvement_cents IS NOT NULL
              ) AS outcome
       FROM sightings s JOIN revisions r ON r.id = s.revision_id
       WHERE s.revision_id = ANY($1) AND s.kind = ANY($2) AND s.firm_group = $3
       ORDER BY s.ts_micros, r.class, s.position`,
      [revisionIds, kinds, group],
    );
  }

  fullTermAuctions({ revisionIds }: MonthScope): Promise<FullTermAuctions[]> {
    return this.store.dataSource.query(
      `SELECT mechanism, qty < ${PILOT.largeOrder} AS small, spread_cents AS spread,
              sum(contracts) AS contracts, sum(improvement_cents)::text AS improvement
       FROM auctions WHERE revision_id = ANY($1) AND reason = 'timer' AND contracts > 0 AND improvement_cents IS NOT NULL GROUP BY 1, 2, 3`,
      [revisionIds],
    );
  }

  /** The accounts that took the other side of AIM orders from at least `least` different accounts. */
  async accountsFacingMany({ revisionIds }: MonthScope, least: number): Promise<string[]> {
    const rows = await this.store.dataSource.query<{ account: string }[]>(
      `SELECT contra_account AS account FROM auctions WHERE revision_id = ANY($1) AND contra_account IS NOT NULL
       GROUP BY 1 HAVING count(DISTINCT auctions.account) >= $2`,
      [revisionIds, least],
    );
    return rows.map(({ account }) => account);
  }
}
