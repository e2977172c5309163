import { isQuoteParty, quoterOf } from '#engine';
import { CORRECTED, type ExchangeTime, formatPrice, MICROS_PER_MS, opposite, type Side, SIDES } from '#market';
import type { StoredAuction } from '#store';
import type { KnownOrders, Trade } from './known-orders.js';
import type { Fill } from './story.js';

/** `trades` are the auction's, in the tape's order: in a simulated COA, each net trade and then its legs'. */
export function fillsOf(
  trades: readonly Trade[],
  auction: StoredAuction,
  orders: KnownOrders,
  time: ExchangeTime,
): Fill[] {
  const wholes: { trade: Trade; legs: Trade[] }[] = [];
  for (const trade of trades) {
    const last = wholes.at(-1);
    if (trade.type === 'trade' && last?.trade.type === 'complex_trade') last.legs.push(trade);
    else wholes.push({ trade, legs: [] });
  }
  const fills = wholes.map(({ trade, legs }) => fillOf(trade, legs, auction, orders, time));
  return auction.source === 'record'
    ? fills.sort((a, b) => Number(b.ofAuctionedOrder) - Number(a.ofAuctionedOrder))
    : fills;
}

function fillOf(
  trade: Trade,
  legs: readonly Trade[],
  auction: StoredAuction,
  orders: KnownOrders,
  time: ExchangeTime,
): Fill {
  const { ts, qty, price, buy, sell, series, rule } = trade;
  // Only the legs' trades say who was in the legs' books.
  const isWithLegs = SIDES.some((side) => isLegs(side, trade, orders));
  const taker = isLegs('buy', trade, orders) ? sell : buy;
  const inLegs = isWithLegs ? `. It ${legs.map((leg) => legWords(leg, taker, orders)).join('; ')}` : '';
  return {
    ts: time.format(ts),
    elapsedMs: (ts - auction.startedAt) / MICROS_PER_MS,
    qty,
    price: formatPrice(price),
    buy,
    sell,
    buyFirm: firmOn('buy', trade, orders),
    sellFirm: firmOn('sell', trade, orders),
    series,
    ofAuctionedOrder: [buy, sell].includes(auction.auction),
    rule,
    what: `${fillSentence(trade, auction, orders)}${inLegs}`,
  };
}

/** A net trade names no firms. */
function firmOn(side: Side, trade: Trade, orders: KnownOrders): string | null {
  if (trade.type === 'trade') return trade[`${side}Firm`];
  return isLegs(side, trade, orders) ? null : (orders.get(trade[side])?.firm ?? null);
}

function isLegs(side: Side, trade: Trade, orders: KnownOrders): boolean {
  return trade.type === 'complex_trade' && trade[side] === 'legs' && !orders.get('legs');
}

export function partyOn(side: Side, trade: Trade, orders: KnownOrders): string {
  const [name, firm] = [trade[side], firmOn(side, trade, orders)];
  const whose = firm === null ? '' : ` (${firm})`;
  if (isLegs(side, trade, orders)) return "the legs' own books";
  if (name === `contra:${trade.auction ?? ''}`) return `the contra order${whose}`;
  if (isQuoteParty(name)) return `${firm ?? quoterOf(name)}'s quote`;
  return `${name}${whose}`;
}

function fillSentence(trade: Trade, { auction, series }: StoredAuction, orders: KnownOrders): string {
  const party = (side: Side): string => partyOn(side, trade, orders);
  const own = SIDES.find((side) => trade[side] === auction);
  // A strategy's legs go both ways.
  const isLeg = trade.type === 'trade' && series === null;
  const parties = own && !isLeg ? `with ${party(opposite(own))}` : `from ${party('sell')} to ${party('buy')}`;
  if (trade.type === 'trade' && trade.row !== undefined) {
    const how = trade.basis === CORRECTED ? 'as corrected' : trade.rule;
    return `${trade.qty}${isLeg ? ` of ${trade.series ?? ''}` : ''} at ${formatPrice(trade.price)} ${parties}, ${how} (message ${trade.row})`;
  }
  // One trade may hold two paragraphs' contracts. Its `rule` goes with the first part.
  const [first, ...more] = trade.basis?.split('; ') ?? [];
  const opening =
    first === undefined ? `under ${trade.rule}` : first.includes(trade.rule) ? first : `${first}, under ${trade.rule}`;
  return `${trade.qty} at ${formatPrice(trade.price)} ${parties}: ${[opening, ...more].join('; ')}`;
}

export function legWords(leg: Trade, own: string, orders: KnownOrders): string {
  const [did, way, other] = leg.buy === own ? (['bought', 'from', 'sell'] as const) : (['sold', 'to', 'buy'] as const);
  return `${did} ${leg.qty} of ${leg.series ?? ''} at ${formatPrice(leg.price)} ${way} ${partyOn(other, leg, orders)}`;
}
