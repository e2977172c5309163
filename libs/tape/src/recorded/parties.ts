import { isQuoteParty, quoterOf } from '#engine';
import {
  opposite,
  SIDES,
  UNNAMED_PARTY,
  type Micros,
  type Origin,
  type PartyKind,
  type RecordedTradeMessage,
  type Side,
  type TapeTrade,
} from '#market';
import { isSmallOrder } from '#rules';
import type { KnownAuction } from './auctions.js';
import type { ClassSetUp } from '../class-set-up.js';
import type { Orders } from './orders.js';

/** One side of a recorded trade. What is `undefined` is known neither from the row nor from a message. */
export interface Party {
  readonly name: string;
  readonly kind: PartyKind | undefined;
  readonly firm: string | undefined;
  readonly origin: Origin | undefined;
  /** `null` where it is no order, and responds for none. */
  readonly orderQty: number | null | undefined;
  readonly enteredAt: Micros | undefined;
}

export type Parties = Readonly<Record<Side, Party>>;

/** `quote:FIRM`, `contra:AUCTION` and `floor` say what they are, and have no message to wait for. */
export function kindByName(name: string): PartyKind | undefined {
  if (isQuoteParty(name)) return 'quote';
  if (name.startsWith('contra:')) return 'contra';
  return name === 'floor' ? 'floor' : undefined;
}

/** What the row says comes first. The rest is from the party's own message, or from its auction's row. */
export function partyOn(
  side: Side,
  row: RecordedTradeMessage,
  orders: Orders,
  auction: KnownAuction | undefined,
): Party {
  const name = row[side] ?? UNNAMED_PARTY;
  const said = saidOf(side, row);
  const known = knownOf(name, said.kind, orders, auction);
  const kind = said.kind ?? known.kind;
  return {
    name,
    kind,
    firm: said.firm ?? known.firm,
    origin: said.origin ?? known.origin,
    orderQty: said.orderQty ?? known.orderQty ?? (kind === undefined || kind === 'order' ? undefined : null),
    enteredAt: said.enteredAt ?? known.enteredAt,
  };
}

export function saidOf(side: Side, row: RecordedTradeMessage): Omit<Party, 'name'> {
  return side === 'buy'
    ? {
        kind: row.buyKind,
        firm: row.buyFirm,
        origin: row.buyOrigin,
        orderQty: row.buyOrderQty,
        enteredAt: row.buyEnteredAt,
      }
    : {
        kind: row.sellKind,
        firm: row.sellFirm,
        origin: row.sellOrigin,
        orderQty: row.sellOrderQty,
        enteredAt: row.sellEnteredAt,
      };
}

function knownOf(name: string, stated: PartyKind | undefined, orders: Orders, auction?: KnownAuction): Partial<Party> {
  const [response, order] = [orders.responses.get(name), orders.behind(name)];
  const kind = kindByName(name) ?? stated;
  if (kind === 'quote') return { kind, firm: quoterOf(name), origin: 'market_maker' };
  if (kind === 'contra')
    return { kind, firm: auction?.contraFirm ?? auction?.start.firm ?? undefined, origin: auction?.contraOrigin };
  if (response) {
    const origin = response.forOrder === null ? response.origin : order?.origin;
    return { kind: 'response', firm: response.firm, origin, orderQty: order?.originalQty };
  }
  if (order)
    return {
      kind: 'order',
      firm: order.firm,
      origin: order.origin,
      orderQty: order.originalQty,
      enteredAt: order.enteredAt,
    };
  if (name !== auction?.row.id) return { kind };
  const { firm, orderQty, ts } = auction.start;
  return { kind: 'order', firm: firm ?? undefined, orderQty: orderQty ?? undefined, enteredAt: ts };
}

/**
 * A trade belongs to its aggressor if that is an order, and else to the other side if that is one.
 * Where the record names no aggressor, the later order is the one that came in.
 */
export function ownerOf(parties: Parties, aggressor: Side | undefined): Pick<TapeTrade, 'owner' | 'unsized'> {
  const { buy, sell } = parties;
  const later = buy.enteredAt === undefined || sell.enteredAt === undefined ? 0 : buy.enteredAt - sell.enteredAt;
  const first = aggressor ?? (later > 0 ? 'buy' : later < 0 ? 'sell' : undefined);
  const possible = (first === undefined ? SIDES : [first, opposite(first)]).filter(
    (side) => parties[side].orderQty !== null,
  );
  const owner = possible[0] ?? null;
  const sizes = (sides: readonly Side[]): (boolean | undefined)[] => sides.map((side) => isSmall(parties[side]));
  // With no aggressor, two orders of one size class count alike whichever it belongs to.
  const owners = sizes(first === undefined ? possible : possible.slice(0, 1));
  const unsized = [
    ...(owners.includes(undefined) || new Set(owners).size > 1 ? ['owner' as const] : []),
    ...(sizes(SIDES).includes(undefined) && !sizes(SIDES).includes(true) ? ['either' as const] : []),
  ];
  return { owner, ...(unsized.length > 0 && { unsized }) };
}

function isSmall({ orderQty }: Party): boolean | undefined {
  return orderQty === undefined ? undefined : orderQty !== null && isSmallOrder(orderQty);
}

/** The first of item 13's kinds that fits. */
export function counterpartyOf(
  { kind, firm, origin, enteredAt }: Party,
  { row, start, contraFirm }: KnownAuction,
  setUp: ClassSetUp,
): NonNullable<TapeTrade['counterparty']> {
  if (kind === 'contra') {
    if (!contraFirm && firm !== undefined && firm === start.firm) return 'initiator';
    if (origin === undefined || start.firm === null) return 'unknown';
    return origin === 'customer' ? 'customers' : 'otherMembers';
  }
  if (kind === 'floor') return 'otherMembers';
  if (kind === undefined || (kind === 'order' && enteredAt === undefined)) return 'unknown';
  if (kind === 'order' && (enteredAt ?? 0) > start.ts) return 'unrelated';
  if (origin === 'customer') return 'customers';
  if (origin === undefined || firm === undefined || start.firm === null) return 'unknown';
  if (firm === start.firm) return 'initiator';
  const isAppointed = setUp.isAppointed(firm, row.endedAt);
  return isAppointed === null ? 'unknown' : isAppointed ? 'marketMakers' : 'otherMembers';
}
