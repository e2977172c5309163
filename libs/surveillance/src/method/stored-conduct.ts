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
import { ALIKE, SIGHTINGS_VERSION } from '../watches/measures.js';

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

export type AuctionOutcome = Pick<AuctionSummary, 'mechanism' | 'spread' | 'firm' | 'account'> &
  Record<'qty' | 'contracts' | 'improvement', number> & { readonly ranItsTime: boolean };

/** How often a group did one thing in one initiator's auctions, by the state of the market. */
export interface AlikeCount extends Pick<ConductCount, 'group' | 'counts'> {
  /** The month and the class. */
  readonly place: string;
  readonly act: string;
  readonly mechanism: MechanismName;
  readonly small: boolean;
  readonly initiator: string;
}

export interface StoredSighting<Facts = unknown> extends Sighting<Facts> {
  readonly class: string;
  readonly day: Day;
  /** Of its auction, if that ran and its improvement is known. */
  readonly outcome: AuctionOutcome | null;
}

/** Auctions that ran their time, by what makes them alike. */
export interface FullTermAuctions {
  readonly class: string;
  readonly mechanism: string;
  readonly small: boolean;
  readonly spread: Cents | null;
  readonly auctions: number;
  readonly contracts: number;
  readonly contractsSquared: number;
  /** The sum of the auctions' improvements a contract, and of their squares. */
  readonly each: number;
  readonly eachSquared: number;
  /** As decimal text: a month's sum could pass what a number holds exactly. */
  readonly improvement: string;
}

const SUMS = Array.from({ length: COUNTS_IN_MEASURE }, (_, index) => `coalesce(sum(counts[${index + 1}]), 0)`);

/** Reads what was gathered of each class-day. It never reads a message or an event. */
export class Conduct {
  constructor(private readonly store: Store) {}

  /** A saved detector reads no sightings, so it takes the days of any version. */
  async scope(month: Month, ofAnyVersion: boolean = false): Promise<MonthScope> {
    const [scope] = await this.store.dataSource.query<Omit<MonthScope, 'month'>[]>(
      `SELECT coalesce(array_agg(r.id ORDER BY r.id), '{}') AS "revisionIds",
              coalesce(bool_or(r.import_ids && ARRAY(SELECT id FROM imports WHERE synthetic)), false) AS synthetic,
              coalesce(array_agg(DISTINCT coalesce(source, 'simulation')) FILTER (WHERE totals ->> 'marketMessages' <> '0'), '{}') AS sources,
              count(*) FILTER (WHERE totals ->> 'auctions' <> '0' AND totals ->> 'smallOrders' = '0' AND totals ->> 'largeOrders' = '0') AS "withoutOrders"
       FROM current_revisions c JOIN revisions r ON r.id = c.revision_id JOIN day_totals USING (revision_id)
       WHERE c.trading_day >= $1 AND c.trading_day < $2 AND (${ofAnyVersion} OR coalesce(views ->> 'sightings', '1') = '${SIGHTINGS_VERSION}')`,
      monthBounds(month),
    );
    return { month, revisionIds: [], synthetic: false, sources: [], withoutOrders: 0, ...scope };
  }

  counts({ revisionIds }: MonthScope): Promise<ConductCount[]> {
    return this.store.dataSource.query(
      `SELECT firm_group AS group, measure, json_build_array(${SUMS.join(', ')}) AS counts
       FROM all_conduct_counts WHERE revision_id = ANY($1) AND NOT starts_with(measure, '${ALIKE}')
       GROUP BY 1, 2 ORDER BY firm_group COLLATE "C", measure COLLATE "C"`,
      [revisionIds],
    );
  }

  async alikeCounts({ month, revisionIds }: MonthScope): Promise<AlikeCount[]> {
    const rows = await this.store.dataSource.query<(ConductCount & { class: string })[]>(
      `SELECT r.class, firm_group AS group, measure, json_build_array(${SUMS.slice(0, 3).join(', ')}) AS counts
       FROM all_conduct_counts JOIN revisions r ON r.id = revision_id WHERE revision_id = ANY($1) AND starts_with(measure, '${ALIKE}')
       GROUP BY 1, 2, 3 ORDER BY r.class COLLATE "C", firm_group COLLATE "C", measure COLLATE "C"`,
      [revisionIds],
    );
    return rows.map(({ class: root, group, measure, counts }) => {
      const [, act = '', mechanism, size, ...name] = measure.split('/');
      const auctions = { mechanism: mechanism as MechanismName, small: size === 'small', initiator: name.join('/') };
      return { place: `${month} ${root}`, group, act, counts, ...auctions };
    });
  }

  /** In time order. */
  sightings({ revisionIds }: MonthScope, kinds: readonly string[], group: string | null): Promise<StoredSighting[]> {
    return this.store.dataSource.query(
      `SELECT s.kind, s.firm_group AS group, s.firm, s.ts_micros AS ts, s.instrument, s.auction, s.messages, s.facts,
              r.class, r.trading_day AS day, CASE WHEN improvement_cents IS NOT NULL THEN json_build_object(
                'mechanism', mechanism, 'firm', a.firm, 'account', account, 'qty', qty, 'spread', spread_cents,
                'contracts', contracts, 'improvement', improvement_cents, 'ranItsTime', reason = 'timer'
              ) END AS outcome
       FROM all_sightings s JOIN revisions r ON r.id = s.revision_id
            LEFT JOIN auctions a ON a.revision_id = s.revision_id AND a.auction = s.auction
       WHERE s.revision_id = ANY($1) AND s.kind = ANY($2) AND ($3::text IS NULL OR s.firm_group = $3)
       ORDER BY s.ts_micros, r.class, s.position`,
      [revisionIds, kinds, group],
    );
  }

  /** Summed as decimals, so that the order of the rows cannot change the result. */
  fullTermAuctions({ revisionIds }: MonthScope): Promise<FullTermAuctions[]> {
    return this.store.dataSource.query(
      `SELECT r.class, mechanism, qty < ${PILOT.largeOrder} AS small, spread_cents AS spread, count(*) AS auctions,
              sum(contracts)::float8 AS contracts, sum(contracts::numeric ^ 2)::float8 AS "contractsSquared",
              sum(improvement_cents)::text AS improvement, sum(each)::float8 AS each, sum(each * each)::float8 AS "eachSquared"
       FROM auctions JOIN revisions r ON r.id = revision_id, LATERAL (SELECT improvement_cents::numeric / nullif(contracts, 0) AS each) e
       WHERE revision_id = ANY($1) AND reason = 'timer' AND each IS NOT NULL AND qty IS NOT NULL
       GROUP BY 1, 2, 3, 4 ORDER BY r.class COLLATE "C", 2, 3, 4`,
      [revisionIds],
    );
  }
}
