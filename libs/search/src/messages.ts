import { formatCount } from '#base';
import { formatPrice, type Day, type MessageOf, type Source } from '#market';
import { CURRENT } from './reader.js';

/* Stored messages, reached only through the indexes that leave out quotes. Each condition here is one index's own. */

export const MESSAGES = '(SELECT * FROM messages UNION ALL SELECT * FROM interim_messages)';

const WITH_AN_ID = "type IN ('order', 'aim', 'complex', 'response', 'recorded_auction')";

/** A condition on a message: it has this very id. */
export const hasId = (id: string): string => `${WITH_AN_ID} AND id_key(id) COLLATE "C" = id_key(${id}) AND id = ${id}`;

/** The same in any case of letters, with or without a live member's `FIRM:` before it. */
export const answersTo = (text: string): string =>
  `${WITH_AN_ID} AND id_key(id) COLLATE "C" IN (folded(${text}), id_key(${text}))
   AND folded(${text}) IN (folded(id), CASE WHEN starts_with(id, firm || ':') THEN id_key(id) END)`;

/** The responses of one class and day that stand for an order. */
export const isForAnOrder = (root: string, day: string): string =>
  `type = 'response' AND strpos(detail::text, '"forOrder":"') > 0 AND class COLLATE "C" = ${root} AND trading_day = ${day}`;

/** The messages that meet a condition and that a current revision reads, as `m`, each with its class-day `c`. */
export function currentMessages(condition: string): string {
  return `(SELECT * FROM ${MESSAGES} stored WHERE ${condition} OFFSET 0) m CROSS JOIN LATERAL (
    SELECT * FROM ${CURRENT} c WHERE c.class = m.class AND c.day = m.trading_day AND m.import_id = ANY(c.import_ids) OFFSET 0) c`;
}

/** A select list over `m` that `requestOf` reads. */
export const REQUEST = `json_build_object(
  'type', m.type, 'ts', m.ts_micros, 'seq', m.seq, 'source', m.import_id, 'line', m.line, 'class', m.class, 'series', m.series,
  'id', m.id, 'firm', m.firm, 'side', m.side, 'qty', m.qty, 'price', m.price_cents, 'origin', m.origin, 'account', m.account,
  'tif', m.tif, 'auction', m.auction) AS request, m.detail AS "requestDetail"`;

export interface RequestRow {
  readonly request: object;
  readonly requestDetail: object | null;
}

export interface FoundRow extends RequestRow {
  readonly day: Day;
  readonly source: Source;
}

export type Request = MessageOf<'order' | 'aim' | 'complex' | 'response'>;

export function requestOf({ request, requestDetail }: RequestRow): Request {
  return { ...request, ...requestDetail } as Request;
}

export const KINDS_OF_REQUEST: Readonly<Record<Request['type'], string>> = {
  order: 'Order',
  aim: 'AIM order',
  complex: 'Complex order',
  response: 'Response',
};

/** A complex order's legs are as it gave them, which may be the other way round from the strategy's normal form. */
export function instrumentOf(request: Request): string | null {
  if (request.type !== 'complex') return request.series;
  return request.legs.map(({ side, ratio, series }) => `${side === 'buy' ? '+' : '-'}${ratio} ${series}`).join(' ');
}

/** "Order from BRK to buy 10 of XYZ060318C00050000 at 1.10" */
export function describeRequest(request: Request): string {
  const { type, firm, side, qty, price } = request;
  const instrument = instrumentOf(request);
  return [
    `${KINDS_OF_REQUEST[type]} from ${firm} ${side === null ? 'for' : `to ${side}`} ${formatCount(qty)}`,
    instrument === null ? [] : `of ${instrument}`,
    `at ${price === null ? 'the market' : formatPrice(price)}`,
  ]
    .flat()
    .join(' ');
}

/**
 * A query for the GTC order whose id a class carried into a day: the last with that id that was accepted before. Events
 * are read only if there are several to choose from.
 */
export function carriedOrder(root: string, day: string, id: string): string {
  const earlier = `${hasId(id)} AND trading_day < ${day} AND class = ${root} AND tif = 'gtc'`;
  return `SELECT * FROM (SELECT m.*, c.tape, c.source, count(*) OVER () AS rivals FROM ${currentMessages(earlier)}) m
    WHERE rivals = 1 OR EXISTS (
      SELECT FROM all_events e WHERE e.revision_id = m.tape AND e.trading_day = m.trading_day AND e.type = 'accepted'
        AND (e.cause_import_id, e.cause_line, e.id) = (m.import_id, m.line, m.id) OFFSET 0)
    ORDER BY ts_micros DESC LIMIT 1`;
}

/** A query for the ids of the orders in a carry. */
export const idsCarriedBy = (digest: string): string =>
  `SELECT held ->> 'id' AS id FROM carries, json_array_elements(state -> 'orders') held WHERE digest = ${digest}`;

/** A condition on an event: it is what became of an order's message. */
export const IS_ORDER =
  "(type = 'accepted' OR type = 'rejected' AND detail ->> 'message' IN ('order', 'aim', 'complex'))";
