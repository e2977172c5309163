import { PILOT } from '#rules';
import { eventsOfType } from '#store';

/*
 * The things that figures count, as queries. Orders and trades come from the stored events, not from the totals that
 * the report read. Each reads the revisions $1, whose days are from $2 and before $3. Postgres works out only the
 * columns that are asked for, so a sum pays for none that only a listing shows.
 */

export interface Subject {
  readonly name: 'auctions' | 'orders' | 'trades';
  /** What follows `WITH`. */
  readonly shared: string;
  /** Each gives the columns of `Listed`; `place`, `lacks_message` and `position` to sort by; and what recipes read. */
  readonly queries: readonly string[];
}

/** `NULL` if the size is not known. */
const isSmall = (qty: string): string => `${qty} < ${PILOT.largeOrder}`;

const WANTED = `
  wanted AS (
    SELECT id AS revision, coalesce(tape_id, id) AS tape, class, trading_day AS day, array_position($1, id) AS place
    FROM revisions WHERE id = ANY($1::integer[]) AND trading_day >= $2 AND trading_day < $3)`;

const AIMS = `
  SELECT * FROM auctions JOIN wanted ON revision = revision_id WHERE revision_id = ANY($1) AND mechanism = 'aim'`;

/** An exchange's record may use an id twice. Its later auction is the one that is meant. */
const NAMED_AIMS = `SELECT DISTINCT ON (tape, auction COLLATE "C") * FROM (${AIMS}) aims
  ORDER BY tape, auction COLLATE "C", position DESC`;

const eventsOf = (type: string): string => `
  SELECT * FROM ${eventsOfType(type)}
  WHERE revision_id = ANY(ARRAY(SELECT tape FROM wanted)) AND trading_day >= $2 AND trading_day < $3 AND type = '${type}'`;

/** Those that were not busted. Only a tape that has a bust has its trades' JSON taken apart. */
const TRADES = `${eventsOf('trade')} AND CASE
  WHEN detail IS NULL OR revision_id NOT IN (SELECT revision_id FROM (${eventsOf('bust')}) busts) THEN true
  ELSE (revision_id, detail ->> 'row') NOT IN (SELECT revision_id, detail ->> 'row' FROM (${eventsOf('bust')}) busts) END`;

/** Of an event `e` and its revision `w`. */
const EVENT = `
  w.place, false AS lacks_message, e.position, e.ts_micros AS ts, w.day, w.class, e.series, e.qty, e.price_cents AS price,
  coalesce(detail_field(e.detail, 'row'), e.cause_import_id || ':' || e.cause_line) AS message`;

const TRADE = `${EVENT}, e.auction, json_build_object('buy', e.buy, 'sell', e.sell, 'rule', e.rule) AS about`;

/** Of an auction `a`. */
const AUCTION = `
  a.place, true AS lacks_message, a.position, a.started_micros AS ts, a.day, a.class, a.series, a.qty, a.stop_cents AS price,
  NULL AS message, a.auction,
  json_build_object('firm', a.firm, 'side', a.side, 'reason', a.reason, 'endedBy', a.ended_by,
                    'elapsed', a.ended_micros - a.started_micros) AS about`;

export const AUCTIONS: Subject = {
  name: 'auctions',
  shared: WANTED,
  queries: [
    `SELECT ${AUCTION}, ${isSmall('qty')} AS small, ended_micros - started_micros AS elapsed_micros, side, reason, ended_by,
            spread_cents, auto_match, affiliated, locked_at, stop_only, contracts, improvement_cents, stop_improvement_cents
     FROM (${AIMS}) a`,
  ],
};

/** An exchange's record may have an auction without its order's message. The auction then stands for the order. */
export const ORDERS: Subject = {
  name: 'orders',
  shared: `${WANTED},
    accepted AS MATERIALIZED (
      SELECT revision_id, position, ts_micros, series, id, firm, side, qty, price_cents, detail, cause_import_id, cause_line
      FROM (${eventsOf('accepted')}) e),
    auctioned AS (
      SELECT tape, id, min(e.position) AS position FROM accepted e
      JOIN (${AIMS}) a ON (a.tape, a.auction) = (e.revision_id, e.id) GROUP BY 1, 2)`,
  queries: [
    `SELECT ${EVENT}, o.id AS auction, json_build_object('id', e.id, 'firm', e.firm, 'side', e.side) AS about,
            (${isSmall('e.qty')}) IS TRUE AS small, o.id IS NOT NULL AS in_aim
     FROM accepted e JOIN wanted w ON w.tape = e.revision_id
          LEFT JOIN auctioned o ON (o.tape, o.position) = (e.revision_id, e.position)`,
    `SELECT ${AUCTION}, (${isSmall('a.qty')}) IS TRUE AS small, true AS in_aim FROM (${AIMS}) a
     WHERE NOT EXISTS (SELECT FROM auctioned o WHERE (o.tape, o.id) = (a.tape, a.auction))`,
  ],
};

/** `small`: it belongs to a small order. */
export const ALL_TRADES: Subject = {
  name: 'trades',
  shared: WANTED,
  queries: [
    `SELECT ${TRADE}, ${isSmall("CASE owner WHEN 'buy' THEN buy_order_qty WHEN 'sell' THEN sell_order_qty END")} AS small,
            ${isSmall('least(buy_order_qty, sell_order_qty)')} AS either_small
     FROM (${TRADES}) e JOIN wanted w ON w.tape = e.revision_id`,
  ],
};

/** Trades to which an order that AIM auctioned is a party. `small` and the rest are of its auction. */
const aimTrades = (aims: string, columns: string): Subject => ({
  name: 'trades',
  shared: WANTED,
  queries: [
    `SELECT ${TRADE}, e.counterparty, ${isSmall('w.qty')} AS small, ${columns}
     FROM (${TRADES} AND counterparty IS NOT NULL) e JOIN (${aims}) w ON (w.tape, w.auction) = (e.revision_id, e.auction)`,
  ],
});

export const AIM_TRADES = aimTrades(NAMED_AIMS, 'w.spread_cents, w.auto_match');

/** With their improvement on the national best price as the auction began, which takes a second pass over the events. */
export const IMPROVED_TRADES = aimTrades(
  `SELECT DISTINCT ON (a.tape, a.auction COLLATE "C") a.*,
          detail_field(s.detail, CASE s.side WHEN 'buy' THEN 'nationalAsk' ELSE 'nationalBid' END)::bigint AS benchmark
   FROM (${AIMS}) a LEFT JOIN (${eventsOf('auction_started')}) s ON (s.revision_id, s.auction) = (a.tape, a.auction)
   ORDER BY a.tape, a.auction COLLATE "C", a.position DESC, s.position DESC`,
  "CASE w.side WHEN 'buy' THEN benchmark - e.price_cents WHEN 'sell' THEN e.price_cents - benchmark END AS improvement",
);
