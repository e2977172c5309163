import { NotFoundError, quoted } from '#base';
import {
  auctionRef,
  formatPrice,
  UNNAMED_PARTY,
  type Day,
  type ExchangeTime,
  type MessageRef,
  type Micros,
  type Side,
  type Source,
  type TapeTrade,
} from '#market';
import { EVENT_FIELDS, eventOf, type Store } from '#store';
import { CURRENT, Reader, type ClassDay } from './reader.js';

/** An id is unique only within its class and day. */
export interface Named {
  readonly class: string;
  readonly day: Day;
  readonly id: string;
}

/** `CLASS/DAY/ID`, as auctions are named. */
export const nameOf = ({ class: root, day }: Omit<Named, 'id'>, id: string): string =>
  auctionRef({ class: root, day, auction: id });

export type TradeParty = 'order' | 'contra' | 'quote' | 'floor' | 'unnamed';

export interface ListedTrade {
  /** `CLASS/DAY/ID`. The id is the exchange's or, if it gave none, one that follows from the trade's terms. */
  readonly ref: string;
  readonly source: Source;
  readonly ts: string;
  readonly series: string | null;
  readonly qty: number;
  readonly price: string;
  /** In a firm's or an account's list, the side that it took. */
  readonly side: Side | 'both' | null;
  readonly buyFirm: string | null;
  readonly buyKind: TradeParty;
  /** The order or response, as `CLASS/DAY/ID`. For a contra order, its Agency Order. */
  readonly buyOrder: string | null;
  readonly sellFirm: string | null;
  readonly sellKind: TradeParty;
  readonly sellOrder: string | null;
  readonly auction: string | null;
  /** The paragraph that gave it, and its arithmetic. */
  readonly rule: string;
  readonly basis: string | null;
  /** The recorded row, or the message that was being acted on. */
  readonly message: MessageRef | null;
  readonly standing: 'stands' | 'broken' | 'corrected';
  readonly takenBackAt: string | null;
}

/** A trade's id, from its event. One that is made of its terms outlasts a rerun, and never comes to mean another trade. */
export const TRADE_ID = `coalesce(detail ->> 'tradeId',
  'T-' || left(encode(sha256(convert_to(concat_ws(' ', ts_micros, series, price_cents, qty, buy, sell), 'UTF8')), 'hex'), 10))`;

/** A select list over an event that gives an `EventRow`. */
export const EVENT = `${EVENT_FIELDS}, cause_import_id || ':' || cause_line AS cause,
  CASE WHEN type IN ('trade', 'bust') THEN ${TRADE_ID} END AS "tradeName"`;

export interface EventRow {
  readonly detail: object | null;
  readonly cause: MessageRef | null;
  readonly tradeName: string | null;
}

/** The rows of the trades that were taken back on a class-day. Only a record has any. */
export const bustsOn = (day: string): string => `CASE ${day}.source WHEN 'record' THEN ARRAY(
  SELECT detail ->> 'row' FROM event_rows WHERE revision_id = ${day}.tape AND trading_day = ${day}.day AND type = 'bust') END`;

/** A condition on a trade's event. */
export const stands = (busts: string): string => `(${busts} IS NULL OR detail ->> 'row' <> ALL(${busts}))`;

export function partyKind(party: string): TradeParty {
  if (party.startsWith('contra:')) return 'contra';
  if (party.startsWith('quote:')) return 'quote';
  return party === 'floor' ? 'floor' : party === UNNAMED_PARTY ? 'unnamed' : 'order';
}

function orderBehind(where: Omit<Named, 'id'>, party: string): string | null {
  const kind = partyKind(party);
  return kind === 'order' || kind === 'contra' ? nameOf(where, party.replace(/^contra:/, '')) : null;
}

export interface TradeRow extends EventRow, Pick<ClassDay, 'class' | 'day' | 'source'> {
  readonly role?: ListedTrade['side'];
  readonly bust?: { readonly ts: Micros; readonly corrects: boolean } | null;
}

export function tradeOf(row: TradeRow, time: ExchangeTime): ListedTrade {
  const trade = eventOf(row) as TapeTrade;
  const { bust } = row;
  return {
    ref: nameOf(row, row.tradeName ?? ''),
    source: row.source,
    ts: time.format(trade.ts),
    series: trade.series,
    qty: trade.qty,
    price: formatPrice(trade.price),
    side: row.role ?? null,
    buyFirm: trade.buyFirm,
    buyKind: partyKind(trade.buy),
    buyOrder: orderBehind(row, trade.buy),
    sellFirm: trade.sellFirm,
    sellKind: partyKind(trade.sell),
    sellOrder: orderBehind(row, trade.sell),
    auction: trade.auction === null ? null : nameOf(row, trade.auction),
    rule: trade.rule,
    basis: trade.basis,
    message: trade.row ?? row.cause,
    standing: bust ? (bust.corrects ? 'corrected' : 'broken') : 'stands',
    takenBackAt: bust ? time.format(bust.ts) : null,
  };
}

/** Every trade under a name, even if it was taken back. A correction keeps its trade's id, and one execution's fills may share one. */
export async function tradesNamed(reader: Reader, { class: root, day, id }: Named): Promise<ListedTrade[]> {
  const rows = await reader.rows<TradeRow>(
    (bind) => `SELECT e.*, c.day, c.source, CASE c.source WHEN 'record' THEN (
        SELECT json_build_object('ts', b.ts_micros, 'corrects', b.detail -> 'corrects') FROM event_rows b
        WHERE b.revision_id = c.tape AND b.trading_day = c.day AND b.type = 'bust' AND b.detail ->> 'row' = e.detail ->> 'row' LIMIT 1
      ) END AS bust
      FROM ${CURRENT} c CROSS JOIN LATERAL (
        SELECT ${EVENT}, position FROM event_rows
        WHERE revision_id = c.tape AND trading_day = c.day AND type = 'trade' AND folded(${TRADE_ID}) = folded(${bind(id)}) OFFSET 0
      ) e WHERE c.class = ${bind(root)} AND c.day = ${bind(day)} ORDER BY e.position`,
  );
  return rows.map((row) => tradeOf(row, reader.time));
}

export async function readTrade(store: Store, named: Named): Promise<ListedTrade[]> {
  const trades = await Reader.over(store, async (reader) => {
    await reader.requirePresent({ to: named.day });
    return tradesNamed(reader, named);
  });
  if (trades.length > 0) return trades;
  throw new NotFoundError(`No trade ${quoted(named.id)} is in the current record of ${named.class} on ${named.day}.`);
}
