import { PILOT } from '#rules';
import { eventsOfType } from '#store';

/*
 * The things that figures count, as queries. Orders and trades come from the stored events, not from the totals that
 * the report read. Each reads the revisions $1, whose days are from $2 and before $3. Postgres works out only the
 * columns that are asked for, so a sum pays for none that only a listing shows.
 */

export interface Subject {
  readonly name: 'auctions' | 'orders' | 'trades';
  /** Gives the columns of `Listed`; `place`, `lacks_message` and `position` to sort by; and what recipes read. */
  readonly query: string;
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

/** Of an event `e`. */
const MESSAGE = "coalesce(detail_field(e.detail, 'row'), e.cause_import_id || ':' || e.cause_line)";

/** Of a trade `e` and its revision `w`. */
const TRADE = `
  w.place, false AS lacks_message, e.position, e.ts_micros AS ts, w.day, w.class, e.series, e.qty, e.price_cents AS price,
  ${MESSAGE} AS message, e.auction, json_build_object('buy', e.buy, 'sell', e.sell, 'rule', e.rule) AS about`;

/** Of an auction `a`. */
const ABOUT_AUCTION = `json_build_object(
  'firm', a.firm, 'side', a.side, 'reason', a.reason, 'endedBy', a.ended_by, 'elapsed', a.ended_micros - a.started_micros)`;

const ofOrder = (ofEvent: string, ofAuction: string): string =>
  `CASE WHEN e.revision_id IS NULL THEN a.${ofAuction} ELSE e.${ofEvent} END`;

export const AUCTIONS: Subject = {
  name: 'auctions',
  query: `WITH ${WANTED}
    SELECT place, true AS lacks_message, position, started_micros AS ts, day, class, series, qty, stop_cents AS price,
           NULL AS message, auction, ${ABOUT_AUCTION} AS about,
           ${isSmall('qty')} AS small, ended_micros - started_micros AS elapsed_micros, side, reason, ended_by,
           spread_cents, auto_match, affiliated, locked_at, stop_only, contracts, improvement_cents, stop_improvement_cents
    FROM (${AIMS}) a`,
};

/**
 * An exchange's record may have an auction without its order's message, and the auction then stands for the order. Of
 * orders that share an id, the first was the one auctioned. The events are read once, since unpacking them is most of the work.
 */
export const ORDERS: Subject = {
  name: 'orders',
  query: `WITH ${WANTED}
    SELECT place, lacks_message, position, ts, day, class, series, qty, price, message, about, in_aim,
           CASE WHEN in_aim THEN auction END AS auction, (${isSmall('qty')}) IS TRUE AS small
    FROM (
      SELECT w.place, w.day, w.class, e.revision_id IS NULL AS lacks_message, ${MESSAGE} AS message, a.auction,
             ${ofOrder('position', 'position')} AS position, ${ofOrder('ts_micros', 'started_micros')} AS ts,
             ${ofOrder('series', 'series')} AS series, ${ofOrder('qty', 'qty')} AS qty, ${ofOrder('price_cents', 'stop_cents')} AS price,
             CASE WHEN e.revision_id IS NULL THEN ${ABOUT_AUCTION} ELSE json_build_object('id', e.id, 'firm', e.firm, 'side', e.side) END AS about,
             a.tape IS NOT NULL AND row_number() OVER (
               PARTITION BY a.tape, a.position ORDER BY CASE WHEN a.tape IS NOT NULL THEN e.position END) = 1 AS in_aim
      FROM (${eventsOf('accepted')}) e
           FULL JOIN (SELECT *, row_number() OVER (PARTITION BY tape, auction COLLATE "C") AS nth FROM (${AIMS}) aims) a
             ON (a.tape, a.auction) = (e.revision_id, e.id)
           JOIN wanted w ON w.tape = coalesce(e.revision_id, a.tape)
      WHERE e.revision_id IS NULL OR coalesce(a.nth, 1) = 1
    ) orders`,
};

/** `small`: it belongs to a small order. */
export const ALL_TRADES: Subject = {
  name: 'trades',
  query: `WITH ${WANTED}
    SELECT ${TRADE}, ${isSmall("CASE owner WHEN 'buy' THEN buy_order_qty WHEN 'sell' THEN sell_order_qty END")} AS small,
           ${isSmall('least(buy_order_qty, sell_order_qty)')} AS either_small
    FROM (${TRADES}) e JOIN wanted w ON w.tape = e.revision_id`,
};

/** Trades to which an order that AIM auctioned is a party. `small` and the rest are of its auction. */
const aimTrades = (aims: string, columns: string): Subject => ({
  name: 'trades',
  query: `WITH ${WANTED}
    SELECT ${TRADE}, e.counterparty, ${isSmall('w.qty')} AS small, ${columns}
    FROM (${TRADES} AND counterparty IS NOT NULL) e JOIN (${aims}) w ON (w.tape, w.auction) = (e.revision_id, e.auction)`,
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
