import { InputError, spellingsOf, sumOf } from '#base';
import {
  addDays,
  priceOrNull,
  refOf,
  type ExchangeTime,
  type MessageRef,
  type Micros,
  type Side,
  type Source,
} from '#market';
import { blockOf, type Store } from '#store';
import { rejectLabel } from '#tables';
import { accountEvents, accountMeant } from './accounts.js';
import {
  hasId,
  instrumentOf,
  IS_ORDER,
  KINDS_OF_REQUEST,
  MESSAGES,
  REQUEST,
  requestOf,
  type FoundRow,
  type Request,
} from './messages.js';
import { everyFirm, firmMeant, seriesMeant, type Tally } from './names.js';
import { Reader, type Bind, type ClassDay, type Period } from './reader.js';
import type { Slice, Wanted } from './slices.js';
import { bustsOn, EVENT, nameOf, stands, tradeOf, type ListedTrade } from './trades.js';

/* The orders and the trades of an account, a firm or a series, newest first. */

/** One of the three. An account may have a firm beside it. */
export interface Whose extends Period {
  readonly account?: string;
  readonly firm?: string;
  readonly series?: string;
}

export interface ListedOrder {
  /** `CLASS/DAY/ID` */
  readonly ref: string;
  readonly source: Source;
  readonly ts: string;
  /** In words, as "AIM order". */
  readonly kind: string;
  readonly firm: string;
  readonly account: string | null;
  readonly side: Side | null;
  readonly qty: number;
  /** The series, or a complex order's legs. */
  readonly instrument: string | null;
  /** `null` at the market. */
  readonly price: string | null;
  /** Why, in words; `null` if it was accepted. */
  readonly rejected: string | null;
  /** In an account's list: the account is this AIM order's contra, and so on the other side. */
  readonly asContra: boolean;
  readonly message: MessageRef;
}

const NEAR_DAYS = 3;

type List = 'orders' | 'trades';

interface Picked extends Pick<ClassDay, 'class' | 'day' | 'source'> {
  readonly position: number;
  readonly ts_micros: Micros;
  readonly total: number;
}

interface Picking {
  /**
   * Each writes common table expressions that end in `picked`: events by class-day and position, each with a `role`.
   * The next is tried only if one does not fill the slice.
   */
  readonly ways: readonly ((bind: Bind) => string)[];
  /** Where it is known without counting. */
  readonly total: number | undefined;
}

export function listOrders(store: Store, whose: Whose, wanted: Wanted): Promise<Slice<ListedOrder>> {
  const details = `SELECT e.reason, ${REQUEST} FROM all_events e CROSS JOIN LATERAL (
      SELECT * FROM ${MESSAGES} stored WHERE ${hasId('e.id')} AND trading_day = p.day OFFSET 0
    ) m WHERE (m.import_id, m.line) = (e.cause_import_id, e.cause_line)
      AND e.revision_id = p.tape AND e.trading_day = p.day AND e.block = ${blockOf('p.position')} AND e.position = p.position LIMIT 1`;
  return slice(store, 'orders', whose, wanted, details, listedOrder);
}

/** Those that were busted are left out, and a corrected one is as corrected. */
export function listTrades(store: Store, whose: Whose, wanted: Wanted): Promise<Slice<ListedTrade>> {
  const details = `SELECT ${EVENT} FROM event_rows WHERE revision_id = p.tape AND trading_day = p.day 
    AND ${blockOf('position')} = ${blockOf('p.position')} AND position = p.position LIMIT 1`;
  return slice(store, 'trades', whose, wanted, details, tradeOf);
}

function slice<T>(
  store: Store,
  list: List,
  whose: Whose,
  wanted: Wanted,
  details: string,
  present: (row: never, time: ExchangeTime) => T,
): Promise<Slice<T>> {
  return Reader.over(store, async (reader) => {
    await reader.requirePresent(whose);
    const picking = await pickingOf(reader, list, whose, wanted);
    const [day = 'infinity', ts = 0, root = '', position = 0] = wanted.after ?? [];
    const newestFirst = 'ORDER BY p.day DESC, p.ts_micros DESC, p.class DESC, p.position DESC';
    const read = (picked: Picking['ways'][number]): Promise<Picked[]> =>
      reader.rows(
        (bind) => `WITH ${picked(bind)}
        SELECT p.*, d.* FROM (
          SELECT class, day, tape, source, position, ts_micros, role, total
          FROM (SELECT *, ${picking.total === undefined ? 'count(*) OVER ()' : 0} AS total FROM picked) p
          WHERE (day, ts_micros, class, position) < (${bind(day)}::date, ${bind(ts)}::bigint, ${bind(root)}::text, ${bind(position)}::bigint)
          ${newestFirst} LIMIT ${bind(wanted.limit)}
        ) p CROSS JOIN LATERAL (${details}) d ${newestFirst}`,
      );
    let rows: Picked[] = [];
    for (const way of picking.ways) if (rows.length < wanted.limit) rows = await read(way);
    const total = picking.total ?? rows[0]?.total ?? 0;
    return {
      total,
      rows: rows.map((row) => ({
        item: present(row as never, reader.time),
        place: [row.day, row.ts_micros, row.class, row.position, total],
      })),
    };
  });
}

async function pickingOf(reader: Reader, list: List, whose: Whose, wanted: Wanted): Promise<Picking> {
  const { account, firm, series, from, to } = whose;
  if (account !== undefined && series === undefined) {
    const [lastDay, , , , total] = wanted.after ?? [];
    const choice = {
      account: await accountMeant(reader, account),
      firm: firm === undefined ? undefined : (spellingsOf(firm, await everyFirm(reader))[0] ?? firm),
    };
    const way =
      (period: Period) =>
      (bind: Bind): string =>
        `${accountEvents({ ...choice, ...period }, bind)}, picked AS (TABLE account_${list})`;
    if (total === undefined || lastDay === undefined) return { total, ways: [way({ from, to })] };
    // Once the list has been counted, a busy account's next slice lies within a few days.
    const near = addDays(lastDay, -NEAR_DAYS);
    const firstDays = from !== undefined && from >= near ? [from] : [near, from];
    return { total, ways: firstDays.map((first) => way({ from: first, to: lastDay })) };
  }
  const text = firm ?? series;
  if (text === undefined || (series !== undefined && (account ?? firm) !== undefined))
    throw new InputError('Name an account, a firm or a series. Only an account may have a firm beside it.');
  const [name, every] = await (firm === undefined ? seriesMeant : firmMeant)(reader, text);
  const tallies = every.filter((one) => one[list] > 0 && one.day >= (from ?? one.day) && one.day <= (to ?? one.day));
  return {
    total: sumOf(tallies, (one) => one[list]),
    ways: [
      (bind): string => {
        const its = `${bind(name)}::text`;
        const isIts = firm === undefined ? `series = ${its}` : `${its} IN (firm, buy_firm, sell_firm)`;
        const role = `CASE WHEN buy_firm = ${its} AND sell_firm = ${its} THEN 'both' WHEN buy_firm = ${its} THEN 'buy' WHEN sell_firm = ${its} THEN 'sell' END`;
        return `scope AS MATERIALIZED (
          SELECT *, ${bustsOn('c')} AS busts FROM json_to_recordset(${bind(JSON.stringify(enoughOf(tallies, list, wanted)))})
            AS c (class text COLLATE "C", day date, tape integer, source text)
        ), picked AS (
          SELECT c.class, c.day, c.tape, c.source, e.* FROM scope c CROSS JOIN LATERAL (
            SELECT position, ts_micros, ${firm === undefined ? 'NULL::text' : role} AS role FROM ${list === 'orders' ? 'all_events' : 'event_rows'}
            WHERE revision_id = c.tape AND trading_day = c.day AND ${isIts}
              AND ${list === 'orders' ? IS_ORDER : `type = 'trade' AND ${stands('c.busts')}`} OFFSET 0
          ) e)`;
      },
    ],
  };
}

/** The class-days of as many whole days as fill the slice. The day that the last one ended in may have nothing left. */
function enoughOf(tallies: readonly Tally[], list: List, { after, limit }: Wanted): Tally[] {
  const left = tallies.filter(({ day }) => day <= (after?.[0] ?? day));
  let rows = 0;
  const last = left.find((one) => one.day !== after?.[0] && (rows += one[list]) >= limit);
  return left.filter(({ day }) => day >= (last?.day ?? day));
}

interface OrderRow extends FoundRow {
  readonly class: string;
  readonly reason: string | null;
  readonly role: 'contra' | null;
}

function listedOrder(row: OrderRow, time: ExchangeTime): ListedOrder {
  const request = requestOf(row);
  return {
    ref: nameOf(row, request.id),
    source: row.source,
    ts: time.format(request.ts),
    kind: KINDS_OF_REQUEST[request.type],
    firm: request.firm,
    account: request.type === 'response' ? null : request.account,
    side: request.side,
    qty: request.qty,
    instrument: instrumentOf(request),
    price: priceOrNull(request.price),
    rejected: row.reason === null ? null : whyRejected(row.reason, request),
    asContra: row.role === 'contra',
    message: refOf(request),
  };
}

/** With the exchange's own words, if it gave any. */
export function whyRejected(reason: string, request?: Request): string {
  const words = request?.refused ?? '';
  return words === '' ? rejectLabel(reason) : `${rejectLabel(reason)}: ${words}`;
}
