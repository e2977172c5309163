import { formatCount, listed, printable } from '#base';
import type { Sources } from '#market';
import type {
  AccountFacts,
  Affiliation,
  Presence,
  Hit,
  ListedAuction,
  ListedGroup,
  ListedOrder,
  OrderFacts,
  OrderStep,
  ListedTrade,
} from '#search';
import { formatCell, reasonLabel, SOURCE_LABELS, typed, type Cell, type Fact, type Kind } from '#tables';
import type { Layout } from './listings.js';
import { clock } from './tables.js';

function column<T>(
  header: string,
  cell: (item: T) => Cell,
  kind: Kind = 'text',
  width?: number,
): Layout<T>['columns'][number] {
  return [{ header, kind, width }, cell];
}

export const HITS: Layout<Hit> = {
  title: 'Hits',
  columns: [
    column('Kind', ({ kind }) => kind),
    column('Name', ({ name }) => name),
    column('What', ({ about }) => about, 'text', 46),
    column('Source', ({ source }) => source),
  ],
  fields: ['kind', 'name', 'about', 'ts', 'source', 'message', 'page', 'exact', 'cutShort'],
};

export const STEPS: Layout<OrderStep> = {
  title: 'Steps',
  columns: [
    column('Time', ({ ts }) => ts, 'time'),
    column('What', ({ what }) => printable(what), 'text', 44),
    column('Size', ({ qty }) => qty, 'count'),
    column('Left', ({ left }) => left, 'count'),
    column('Paragraph', ({ rule }) => rule),
    column('Message', ({ message }) => message),
  ],
  fields: ['ts', 'what', 'qty', 'price', 'left', 'counterparty', 'rule', 'auction', 'trade', 'message'],
};

export const ORDERS: Layout<ListedOrder> = {
  title: 'Orders',
  columns: [
    column('Time', ({ ts }) => ts, 'time'),
    column('Order', ({ ref }) => ref),
    column('Firm', ({ firm }) => firm),
    column('Side', ({ side, asContra }) => (asContra ? `contra to a ${side ?? ''}` : side)),
    column('Size', ({ qty }) => qty, 'count'),
    column('Of', ({ instrument }) => instrument, 'text', 22),
    column('Price', ({ price }) => price ?? 'market'),
    column('Rejected', ({ rejected }) => rejected && printable(rejected), 'text', 24),
  ],
  fields: [
    'ref',
    'source',
    'ts',
    'kind',
    'firm',
    'account',
    'side',
    'qty',
    'instrument',
    'price',
    'rejected',
    'asContra',
    'message',
  ],
};

export const TRADES: Layout<ListedTrade> = {
  title: 'Trades',
  columns: [
    column('Time', ({ ts }) => ts, 'time'),
    column('Trade', ({ ref }) => ref),
    column('Series', ({ series }) => series),
    column('Side', ({ side }) => side),
    column('Size', ({ qty }) => qty, 'count'),
    column('Price', ({ price }) => price, 'price'),
    column('Buyer', ({ buyFirm }) => buyFirm),
    column('Seller', ({ sellFirm }) => sellFirm),
  ],
  fields: [
    ...(['ref', 'source', 'ts', 'series', 'qty', 'price', 'side'] as const),
    ...(['buyFirm', 'buyKind', 'buyOrder', 'sellFirm', 'sellKind', 'sellOrder'] as const),
    ...(['auction', 'rule', 'basis', 'message', 'standing', 'takenBackAt'] as const),
  ],
};

export const AUCTIONS: Layout<ListedAuction> = {
  title: 'Auctions',
  columns: [
    column('Time', ({ startedAt }) => startedAt, 'time'),
    column('Auction', ({ ref }) => ref),
    column('Kind', ({ mechanism }) => mechanism.toUpperCase()),
    column('Firm', ({ firm }) => firm),
    column('Side', ({ side }) => side),
    column('Size', ({ qty }) => qty, 'count'),
    column('How it ended', ({ reason }) => reasonLabel(reason)),
    column('By', ({ endedBy }) => endedBy),
  ],
  fields: [
    ...(['ref', 'class', 'day', 'auction', 'mechanism', 'series', 'firm', 'side', 'qty', 'stop', 'startedAt'] as const),
    ...(['elapsedMs', 'reason', 'endedBy', 'responders', 'contracts', 'source'] as const),
  ],
};

export const AFFILIATIONS: Layout<Affiliation> = {
  title: 'Firms and their groups',
  columns: [
    column('Firm', ({ firm }) => firm),
    column('Group', ({ group }) => group),
    column('Since', ({ since }) => (since === null ? 'not declared' : clock(since))),
    column('Until', ({ until }) => until && clock(until)),
    column('Appointed in', ({ appointments }) => listed(appointments, 8), 'text', 40),
  ],
  fields: ['firm', 'group', 'since', 'until', 'appointments'],
};

export const GROUPS: Layout<ListedGroup> = {
  title: 'Groups',
  columns: [column('Group', ({ name }) => name), column('Firms', ({ firms }) => listed(firms), 'text', 70)],
  fields: ['name', 'firms'],
};

/** Leaves out those with no value. */
function factsOf(facts: Readonly<Record<string, string | null | undefined | false>>): Fact[] {
  return Object.entries(facts).flatMap(([label, text]) => (text ? [[label, printable(text)] as const] : []));
}

const sourceOf = (source: Sources | null): string | null => source && SOURCE_LABELS[source];
const dollars = (amount: string): string => formatCell(typed('dollars', amount));

export function orderFacts({ source, terms, outcome, others }: OrderFacts): Fact[] {
  return factsOf({
    Source: sourceOf(source),
    Terms: terms?.sentence,
    Account: terms?.account,
    Origin: terms?.origin,
    'In force': terms?.timeInForce,
    Contra: terms?.contraFirm && [terms.contraFirm, terms.contraAccount ?? []].flat().join(', account '),
    'For order': terms?.forOrder,
    Outcome: outcome,
    'Same id': others.map(({ message, sentence }) => `${sentence} (--message ${message})`).join('; '),
  });
}

export function tradeFacts(trade: ListedTrade): Fact[] {
  const party = (side: 'buy' | 'sell'): string =>
    `${trade[`${side}Firm`] ?? 'No firm named'}, ${trade[`${side}Kind`]} ${trade[`${side}Order`] ?? ''}`.trim();
  return factsOf({
    Source: sourceOf(trade.source),
    Time: `${clock(trade.ts, 6)}, exchange time`,
    Terms: `${formatCount(trade.qty)} of ${trade.series ?? 'a strategy'} at ${trade.price}`,
    Buyer: party('buy'),
    Seller: party('sell'),
    Auction: trade.auction,
    Paragraph: trade.rule,
    Basis: trade.basis,
    Message: trade.message,
    'Taken back': trade.takenBackAt && `It was ${trade.standing} at ${clock(trade.takenBackAt)}.`,
  });
}

export function accountFacts(account: AccountFacts): Fact[] {
  const { source, firms, firstDay, lastDay, from, to, bought, sold, paid, received } = account;
  return factsOf({
    Source: sourceOf(source),
    Firms: listed(firms),
    'Sent orders': `${firstDay} to ${lastDay}`,
    'Counted here': (from ?? to) && `${from ?? 'the start'} to ${to ?? 'the end'}`,
    Bought: `${formatCount(bought)} for ${dollars(paid)}`,
    Sold: `${formatCount(sold)} for ${dollars(received)}`,
  });
}

export function presenceFacts({ source, firstDay, lastDay }: Presence): Fact[] {
  return factsOf({ Source: sourceOf(source), Active: firstDay && `${firstDay} to ${lastDay ?? ''}` });
}
