import { counted, formatCount, listed } from '#base';
import {
  formatPrice,
  parseAuctionRef,
  parseRef,
  refOf,
  type Cents,
  type Day,
  type MessageRef,
  type Micros,
  type Source,
  type Sources,
} from '#market';
import type { Store } from '#store';
import { accountsLike } from './accounts.js';
import { auctionsMatching } from './auctions.js';
import { termsOf } from './directory.js';
import {
  answersTo,
  currentMessages,
  describeRequest,
  REQUEST,
  requestOf,
  type FoundRow,
  type Request,
} from './messages.js';
import { everyFirm, ifReadable, namesInUse, symbolsFor, talliesOf } from './names.js';
import { carriedInto } from './order-life.js';
import { CURRENT, type Reader } from './reader.js';
import { nameOf, tradesNamed, type Named, type ListedTrade } from './trades.js';

/** Something that a finder found. */
export interface Find {
  /** One word: order, trade, auction, account, firm, group, series, message, flag or case. More may be added. */
  readonly kind: string;
  readonly name: string;
  readonly about: string;
  readonly ts: string | null;
  readonly source: Sources | null;
  readonly message: MessageRef | null;
  /** The path of its page in the console. */
  readonly page: string;
  /** The text is its name, and not only the start of it. */
  readonly exact: boolean;
}

export interface Question {
  readonly text: string;
  /** No more need be found. */
  readonly most: number;
  readonly store: Store;
  readonly reader: Reader;
}

/** It gives its best finds first. */
export type Finder = (question: Question) => Promise<Find[]>;

/** Their order is that of the hits. */
export const FINDERS: readonly Finder[] = [
  findFirmsAndGroups,
  findAccounts,
  findSeries,
  findAuctions,
  findOrders,
  findTrades,
  findMessage,
];

export const UNDATED = { ts: null, source: null, message: null } as const;

const pageAt = (path: string, query: Readonly<Record<string, string>>): string =>
  `${path}?${new URLSearchParams(query).toString()}`;

const isSame = (name: string, text: string): boolean => name.toLowerCase() === text.toLowerCase();

/** `null` unless the text is `CLASS/DAY/ID`. */
export function namedIn(text: string): Named | null {
  const ref = ifReadable(() => parseAuctionRef(text.replace(/^[^/]+/, (root) => root.toUpperCase())));
  return ref?.class === undefined || ref.day === undefined ? null : { class: ref.class, day: ref.day, id: ref.auction };
}

async function findFirmsAndGroups({ text, reader }: Question): Promise<Find[]> {
  const affiliations = await reader.affiliations();
  const starts = (name: string): boolean => name.toLowerCase().startsWith(text.toLowerCase());
  const find = (kind: string, name: string, about: string): Find => ({
    ...{ kind, name, about, ...UNDATED },
    page: pageAt(`/${kind}`, { name }),
    exact: isSame(name, text),
  });
  const firms = (await everyFirm(reader)).filter(starts).map((firm) => {
    const group = affiliations.ofFirm(firm).at(-1)?.group ?? firm;
    return find('firm', firm, group === firm ? 'Its group has its name' : `In the group ${group}`);
  });
  const groups = affiliations.groups.filter(starts).map((group) => {
    const members = [...new Set(affiliations.ofGroup(group).map(({ firm }) => firm))];
    return find('group', group, `${counted(members.length, 'firm')}: ${listed(members, 8)}`);
  });
  return [...firms, ...groups].sort((a, b) => Number(b.exact) - Number(a.exact));
}

async function findAccounts({ text, most, reader }: Question): Promise<Find[]> {
  return (await accountsLike(reader, text, most)).map((name) => ({
    ...{ kind: 'account', name, about: 'Its orders and trades', ...UNDATED },
    page: pageAt('/account', { name }),
    exact: isSame(name, text),
  }));
}

/** By a whole symbol as anyone writes it, or by the start of an OSI one. */
async function findSeries({ text, reader }: Question): Promise<Find[]> {
  const exact: string[] = [];
  for (const symbol of ifReadable(() => symbolsFor(text)) ?? [])
    if ((await talliesOf(reader, 'series', symbol)).length > 0) exact.push(symbol);
  const start = text.toUpperCase().replaceAll(' ', '');
  const isStart = exact.length === 0 && /^[A-Z\d.]{1,20}$/.test(start);
  return (isStart ? await namesInUse(reader, 'series', start) : exact).map((name) => ({
    ...{ kind: 'series', name, about: termsOf(name), ...UNDATED },
    page: pageAt('/series', { name }),
    exact: !isStart,
  }));
}

async function findAuctions({ text, most, reader }: Question): Promise<Find[]> {
  const named = namedIn(text);
  const search = named ? { ...named, days: { from: named.day, to: named.day } } : { id: text };
  const { rows } = await auctionsMatching(reader, search, { limit: most });
  return rows.map(({ item: one }) => ({
    kind: 'auction',
    name: one.ref,
    about: [
      `${one.mechanism.replaceAll('_', ' ').toUpperCase()} auction for ${one.firm ?? 'an unnamed firm'} to ${one.side ?? 'trade'}`,
      one.qty === null ? [] : `${formatCount(one.qty)} of`,
      one.series ?? 'a strategy',
    ]
      .flat()
      .join(' '),
    ts: one.startedAt,
    source: one.source,
    message: null,
    page: pageAt('/auction', { class: one.class, day: one.day, id: one.auction }),
    exact: true,
  }));
}

/** Responses too. A message that several files hold is found once, and so is a response that was sent again. */
async function findOrders({ text, most, reader }: Question): Promise<Find[]> {
  const named = namedIn(text);
  const same = "m.trading_day, m.class, m.id, m.firm, m.type, CASE WHEN m.type <> 'response' THEN m.ts_micros END";
  const rows = await reader.rows<FoundRow>((bind) => {
    const where = named ? ` AND trading_day = ${bind(named.day)} AND class = ${bind(named.class)}` : '';
    return `SELECT ${REQUEST}, m.trading_day AS day, m.source FROM (
        SELECT DISTINCT ON (${same}) m.*, c.source FROM ${currentMessages(answersTo(`${bind(named?.id ?? text)}::text`) + where)}
        WHERE m.type <> 'recorded_auction' ORDER BY ${same}, m.ts_micros, m.import_id, m.line
      ) m ORDER BY m.ts_micros DESC, m.class LIMIT ${bind(most)}`;
  });
  const carried = named && (await carriedInto(reader, named));
  const found = [...rows.map((row) => ({ ...row, request: requestOf(row) })), ...(carried ? [carried] : [])];
  return found.map(({ request, day, source }) => orderFind(request, day, source, reader));
}

function orderFind(request: Request, day: Day, source: Sources, { time }: Reader): Find {
  const [where, message] = [{ class: request.class, day }, refOf(request)];
  return {
    kind: 'order',
    name: nameOf(where, request.id),
    about: describeRequest(request),
    ts: time.format(request.ts),
    source,
    message,
    page: pageAt('/order', { ...where, id: request.id, message }),
    exact: true,
  };
}

interface Print extends Named {
  readonly ts: Micros;
  readonly series: string;
  readonly qty: number;
  readonly price: Cents;
  readonly source: Source;
  readonly importId: number;
  readonly line: number;
  /** Of the busts that name it, whether the last corrects it. */
  readonly corrects: boolean | null;
}

const STANDINGS: Readonly<Record<ListedTrade['standing'], string>> = {
  stands: '',
  broken: ', since broken',
  corrected: ', since corrected',
};

async function findTrades({ text, most, reader }: Question): Promise<Find[]> {
  const named = namedIn(text);
  const prints = await reader.rows<Print>((bind) => {
    const id = "detail_field(detail, 'tradeId')";
    const where = named ? ` AND trading_day = ${bind(named.day)} AND class = ${bind(named.class)}` : '';
    const condition = `type = 'recorded_trade' AND folded(${id}) COLLATE "C" = folded(${bind(named?.id ?? text)})${where}`;
    return `SELECT p.*, (
        SELECT (b.detail ->> 'corrects')::boolean FROM event_rows b
        WHERE b.type = 'bust' AND b.revision_id = p.tape AND b.trading_day = p.day AND b.detail ->> 'tradeId' = p.id AND b.series = p.series
        ORDER BY b.position + 0 DESC LIMIT 1) AS corrects
      FROM (SELECT * FROM (
        SELECT DISTINCT ON (c.day, c.class, m.series, ${id}) c.class, c.day, ${id} AS id, m.ts_micros AS ts, m.series, m.qty,
               m.price_cents AS price, c.source, c.tape, m.import_id AS "importId", m.line
        FROM ${currentMessages(condition)} ORDER BY c.day, c.class, m.series, ${id}, m.ts_micros, m.import_id
      ) prints ORDER BY ts DESC, class LIMIT ${bind(most)}) p ORDER BY ts DESC, class`;
  });
  if (prints.length > 0 || !named) return prints.map((print) => printFind(print, reader));
  return (await tradesNamed(reader, named))
    .slice(0, 1)
    .map(({ ref, qty, series, price, standing, ts, source, message }) => ({
      ...{
        kind: 'trade',
        name: ref,
        about: `${formatCount(qty)} of ${series ?? 'a strategy'} at ${price}${STANDINGS[standing]}`,
      },
      ...{ ts, source, message, page: pageAt('/trade', { ...named }), exact: true },
    }));
}

/** On a simulated day the exchange's own prints are on no tape, so they are found as messages. */
function printFind(print: Print, { time }: Reader): Find {
  const { class: root, day, id, qty, series, price, source, importId, line, corrects } = print;
  const message = refOf({ source: importId, line });
  const terms = `${formatCount(qty)} of ${series} at ${formatPrice(price)}`;
  const common = { ts: time.format(print.ts), source: 'record', message, exact: true } as const;
  if (source === 'simulation') {
    const about = `The exchange's trade ${id}, ${terms}. Its day is simulated, so it has no page of its own`;
    return { kind: 'message', name: message, about, ...common, page: messagePage(message) };
  }
  const about = terms + STANDINGS[corrects === null ? 'stands' : corrects ? 'corrected' : 'broken'];
  return { kind: 'trade', name: nameOf(print, id), about, ...common, page: pageAt('/trade', { class: root, day, id }) };
}

function messagePage(message: MessageRef): string {
  const { source, line } = parseRef(message);
  return pageAt(`/data/imports/${source}`, { line: String(line) });
}

/** `IMPORT:LINE`, with the order that it is or that it cancels. */
async function findMessage(question: Question): Promise<Find[]> {
  const { text, store, reader } = question;
  const ref = ifReadable(() => parseRef(text));
  if (!ref) return [];
  for await (const message of store.lines.messages(ref.source, [[ref.line, ref.line]])) {
    const { day } = reader.time.tradingDay(message.ts);
    const [{ current, withdrawn } = {}] = await reader.rows<Partial<Record<'current' | 'withdrawn', boolean>>>(
      (bind) => `SELECT ${bind(ref.source)}::integer IN (SELECT import_id FROM withdrawals) AS withdrawn, EXISTS (
        SELECT FROM ${CURRENT} c WHERE c.class = ${bind(message.class)}
          AND c.day = ${bind(message.type === 'recorded_bust' ? message.tradeDay : day)} AND $1 = ANY(c.import_ids)) AS current`,
    );
    const standing = current ? '' : withdrawn ? '. Its import was withdrawn' : '. It is not in the current record';
    const name = refOf(ref);
    const line: Find = {
      ...{ kind: 'message', name, about: `Line ${formatCount(ref.line)} of import ${ref.source}${standing}` },
      ...{ ts: reader.time.format(message.ts), source: null, message: name, page: messagePage(name), exact: true },
    };
    const id = message.type === 'recorded_trade' ? message.tradeId : 'id' in message ? message.id : undefined;
    if (!current || id === undefined) return [line];
    const find = message.type === 'recorded_trade' ? findTrades : findOrders;
    const related = await find({ ...question, text: nameOf({ class: message.class, day }, id) });
    return [line, ...related.filter(({ kind }) => kind !== 'message')];
  }
  return [];
}
