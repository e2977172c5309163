import { In, type DataSource, type EntityManager } from 'typeorm';
import { LARGE_ORDER, monthBounds, type EndReason, type Month } from '#market';
import { Import } from '../entities/index.js';
import { IS_PENDING } from '../revisions/publisher.js';
import type { MonthRecord, MonthRevision } from './month-record.js';

const SMALL = `qty < ${LARGE_ORDER} AS small`;
const OF_MONTH = 'revision_id = ANY($1)';

const REVISIONS = `
  SELECT r.id, r.class, r.trading_day AS day, r.import_ids AS "importIds", r.engine_version AS "engineVersion",
         r.seed, r.content_digest AS "contentDigest", t.totals
  FROM current_revisions c JOIN revisions r ON r.id = c.revision_id JOIN day_totals t USING (revision_id)
  WHERE c.trading_day >= $1 AND c.trading_day < $2
  ORDER BY r.trading_day, r.class`;

// An earlier month's messages count too, since they can change what is carried into this one.
const UNFINISHED = `
  SELECT file_name AS name FROM imports i
  WHERE ${IS_PENDING} AND EXISTS (SELECT FROM message_blocks WHERE import_id = i.id AND trading_day < $1)
  ORDER BY id`;

const GROUPS = `
  SELECT mechanism, ${SMALL}, spread_cents AS spread, reason,
         least(greatest((ended_micros - started_micros + 499999) / 500000, 1), 6) AS "halfSecond",
         affiliated, auto_match AS "autoMatch", stop_only AS "stopOnly",
         count(*) AS auctions, count(*) FILTER (WHERE timer_drawn) AS "timersDrawn",
         sum(cardinality(trade_improvements)) AS trades, sum(contracts) AS contracts,
         sum(improvement_cents)::text AS improvement, sum(stop_improvement_cents)::text AS "stopImprovement",
         count(*) FILTER (WHERE improvement_cents > 0) AS improved,
         count(*) FILTER (WHERE stop_improvement_cents > 0) AS "improvedOnStop",
         sum(initiator) AS initiator, sum(market_makers) AS "marketMakers", sum(other_members) AS "otherMembers",
         sum(customers) AS customers, sum(unrelated) AS unrelated
  FROM auctions WHERE ${OF_MONTH} GROUP BY 1, 2, 3, 4, 5, 6, 7, 8`;

const TRADE_IMPROVEMENTS = `
  SELECT ${SMALL}, value, count(*) FROM auctions, unnest(trade_improvements) AS value
  WHERE ${OF_MONTH} AND mechanism = 'aim' GROUP BY 1, 2 ORDER BY 2`;

const AUCTION_IMPROVEMENTS = `
  SELECT ${SMALL}, improvement_cents / contracts AS value, count(*) FROM auctions
  WHERE ${OF_MONTH} AND mechanism = 'aim' GROUP BY 1, 2 ORDER BY 2`;

const RESPONDERS = `
  SELECT mechanism, ${SMALL}, responders AS value, count(*) FROM auctions
  WHERE ${OF_MONTH} GROUP BY 1, 2, 3 ORDER BY 3`;

const ENDINGS = `
  SELECT auction, r.class, series, side, reason, started_micros AS "startedAt", ended_micros AS "endedAt",
         ended_by AS firm, affiliated, locked_at AS "lockedAt"
  FROM auctions JOIN revisions r ON r.id = revision_id
  WHERE ${OF_MONTH} AND mechanism = 'aim' AND reason = ANY($2)
  ORDER BY ended_micros, r.class, position`;

/** Reads the summaries that reports rest on. It never reads a message or an event. */
export class Months {
  constructor(private readonly dataSource: DataSource) {}

  /** Months with any message other than settings and firms. */
  async withData(): Promise<Month[]> {
    const rows = await this.dataSource.query<{ month: Month }[]>(`
      SELECT DISTINCT to_char(trading_day, 'YYYY-MM') AS month
      FROM current_revisions JOIN day_totals USING (revision_id)
      WHERE (totals ->> 'marketMessages')::bigint > 0 ORDER BY 1`);
    return rows.map(({ month }) => month);
  }

  read(month: Month, listedReasons: readonly EndReason[]): Promise<MonthRecord> {
    return this.dataSource.transaction('REPEATABLE READ', (manager) => readMonth(manager, month, listedReasons));
  }
}

async function readMonth(manager: EntityManager, month: Month, reasons: readonly EndReason[]): Promise<MonthRecord> {
  const [from, until] = monthBounds(month);
  const revisions = await manager.query<MonthRevision[]>(REVISIONS, [from, until]);
  const ids = revisions.map(({ id }) => id);
  const importIds = [...new Set(revisions.flatMap((revision) => revision.importIds))];
  return {
    month,
    revisions,
    files: await manager.find(Import, { where: { id: In(importIds) }, order: { id: 'ASC' } }),
    unfinishedFiles: (await manager.query<{ name: string }[]>(UNFINISHED, [until])).map(({ name }) => name),
    groups: await manager.query(GROUPS, [ids]),
    tradeImprovements: await manager.query(TRADE_IMPROVEMENTS, [ids]),
    auctionImprovements: await manager.query(AUCTION_IMPROVEMENTS, [ids]),
    responders: await manager.query(RESPONDERS, [ids]),
    endings: await manager.query(ENDINGS, [ids, reasons]),
  };
}
