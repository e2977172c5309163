import { groupBy, spellingsOf } from '#base';
import { auctionRef, MICROS_PER_MS, priceOrNull, type Day, type ExchangeTime } from '#market';
import { AUCTIONS, type FirmSpan, type Store, type StoredAuction } from '#store';
import { answersTo, MESSAGES } from './messages.js';
import { everyFirm, ifReadable, symbolsFor } from './names.js';
import { CURRENT, Reader, within, type Bind, type Period } from './reader.js';
import type { Slice, Wanted } from './slices.js';

export interface AuctionSearch {
  readonly id?: string;
  readonly class?: string;
  readonly days?: Period;
  readonly series?: string;
  /** The initiator, or the firm that ended it. If no firm has the name, a group. */
  readonly firm?: string;
  /** The same for any firm that was then in the group. */
  readonly group?: string;
  readonly mechanism?: string;
  readonly reason?: string;
  /** ISO 8601, in exchange time if there is no offset. `until` is left out. */
  readonly from?: string;
  readonly until?: string;
}

export interface ListedAuction extends Pick<
  StoredAuction,
  | 'class'
  | 'auction'
  | 'mechanism'
  | 'series'
  | 'firm'
  | 'side'
  | 'qty'
  | 'reason'
  | 'endedBy'
  | 'responders'
  | 'contracts'
  | 'source'
> {
  /** `CLASS/DAY/ID` */
  readonly ref: string;
  readonly day: Day;
  readonly startedAt: string;
  readonly elapsedMs: number;
  readonly stop: string | null;
}

export function listAuctions(store: Store, search: AuctionSearch, wanted: Wanted): Promise<Slice<ListedAuction>> {
  return Reader.over(store, (reader) => auctionsMatching(reader, search, wanted));
}

/** Current auctions, newest first. They are read a day at a time, so that a slice does not sort the whole record. */
export async function auctionsMatching(
  reader: Reader,
  search: AuctionSearch,
  { limit, after }: Wanted,
): Promise<Slice<ListedAuction>> {
  const { time } = reader;
  const [from, until] = [search.from, search.until].map((text) => (text === undefined ? undefined : time.parse(text)));
  const [firstDay, lastDay] = [from, until].map((ts) => (ts === undefined ? undefined : time.tradingDay(ts).day));
  const ids = search.id === undefined ? undefined : await idsFor(reader, search.id);
  const { series } = search;
  const symbols = series === undefined ? undefined : (ifReadable(() => symbolsFor(series)) ?? []);
  const members = await membersFor(reader, search);
  const matches = (bind: Bind): string =>
    [
      'true',
      ids === undefined ? [] : `a.auction = ANY(${bind(ids)})`,
      symbols === undefined ? [] : `a.series = ANY(${bind(symbols)})`,
      search.mechanism === undefined ? [] : `a.mechanism = ${bind(search.mechanism)}`,
      search.reason === undefined ? [] : `a.reason = ${bind(search.reason)}`,
      from === undefined ? [] : `a.started_micros >= ${bind(from)}`,
      until === undefined ? [] : `a.started_micros < ${bind(until)}`,
      members.map((spans) => startedOrEndedBy(spans, bind)),
    ]
      .flat()
      .join(' AND ');

  const known = after?.[4];
  const revisions = await reader.rows<{ id: number; day: Day; count: number | null }>(
    (bind) => `SELECT c.id, c.day,
        ${known === undefined ? `(SELECT count(*) FROM auctions a WHERE a.revision_id = c.id AND ${matches(bind)})` : 'NULL'} AS count
      FROM ${CURRENT} c WHERE ${within('c.day', search.days ?? { from: firstDay, to: lastDay }, bind)}
        ${search.class === undefined ? '' : `AND c.class = ${bind(search.class)}`}
        ${ids === undefined ? '' : `AND c.id = ANY(ARRAY(SELECT revision_id FROM auctions WHERE auction = ANY(${bind(ids)})))`}
      ORDER BY c.day DESC`,
  );
  const total = known ?? revisions.reduce((sum, { count }) => sum + (count ?? 0), 0);
  const left = revisions.filter(({ day, count }) => count !== 0 && day <= (after?.[0] ?? day));
  const found: StoredAuction[] = [];
  for (const ofDay of groupBy(left, ({ day }) => day).values()) {
    if (found.length === limit) break;
    found.push(
      ...(await reader.rows<StoredAuction>(
        (
          bind,
        ) => `SELECT found.* FROM unnest(${bind(ofDay.map(({ id }) => id))}::integer[]) AS wanted (id) CROSS JOIN LATERAL (
            ${AUCTIONS} WHERE a.revision_id = wanted.id AND ${matches(bind)} OFFSET 0) found
          ${after ? `WHERE ("startedAt", class, auction) < (${bind(after[1])}::bigint, ${bind(after[2])}::text, ${bind(after[3])}::text)` : ''}
          ORDER BY "startedAt" DESC, class DESC, auction DESC LIMIT ${bind(limit - found.length)}`,
      )),
    );
  }
  return {
    total,
    rows: found.map((one) => ({
      item: listedAuction(one, time),
      place: [one.day, one.startedAt, one.class, one.auction, total],
    })),
  };
}

/** An auction has the id of its order or of its recorded row, and their index knows each way of writing it. */
async function idsFor(reader: Reader, text: string): Promise<string[]> {
  const rows = await reader.rows<{ id: string }>(
    (bind) => `SELECT DISTINCT id FROM ${MESSAGES} stored WHERE ${answersTo(`${bind(text)}::text`)}`,
  );
  return [text, ...rows.map(({ id }) => id)];
}

type Membership = Pick<FirmSpan, 'firm' | 'since' | 'until'>;

/** For each of the two filters that is given, who counts and when. */
async function membersFor(reader: Reader, { firm, group }: AuctionSearch): Promise<Membership[][]> {
  if (firm === undefined && group === undefined) return [];
  const [affiliations, firms] = [await reader.affiliations(), await everyFirm(reader)];
  const inGroup = (text: string): Membership[] => {
    const declared = spellingsOf(text, affiliations.groups);
    if (declared.length === 0) affiliations.refuseFirm(text);
    return (declared.length > 0 ? declared : spellingsOf(text, firms)).flatMap((name) => affiliations.timesIn(name));
  };
  const firmOrGroup = (text: string): Membership[] => {
    const meant = spellingsOf(text, firms);
    return meant.length > 0 ? meant.map((name) => ({ firm: name, since: null, until: null })) : inGroup(text);
  };
  return [...(firm === undefined ? [] : [firmOrGroup(firm)]), ...(group === undefined ? [] : [inGroup(group)])];
}

function startedOrEndedBy(members: readonly Membership[], bind: Bind): string {
  const ways = [...groupBy(members, ({ firm }) => firm)].flatMap(([firm, spans]) => {
    const name = bind(firm);
    const times = bind(`{${spans.map(({ since, until }) => `[${since ?? ''},${until ?? ''})`).join()}}`);
    return [
      `a.firm = ${name} AND a.started_micros <@ ${times}::int8multirange`,
      `a.ended_by = ${name} AND a.ended_micros <@ ${times}::int8multirange`,
    ];
  });
  return `(${['false', ...ways].join(' OR ')})`;
}

function listedAuction(stored: StoredAuction, time: ExchangeTime): ListedAuction {
  const { auction, mechanism, series, firm, side, qty, reason, endedBy, responders, contracts, startedAt, endedAt } =
    stored;
  return {
    ref: auctionRef(stored),
    class: stored.class,
    day: stored.day,
    auction,
    mechanism,
    series,
    firm,
    side,
    qty,
    stop: priceOrNull(stored.stop),
    startedAt: time.format(startedAt),
    elapsedMs: (endedAt - startedAt) / MICROS_PER_MS,
    reason,
    endedBy,
    responders,
    contracts,
    source: stored.source,
  };
}
