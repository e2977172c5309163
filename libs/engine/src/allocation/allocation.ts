import { opposite, type Cents, type Counterparty, type Side, type TradeEvent } from '#market';
import { consume } from '../book/reduce.js';
import type { ClassMarket } from '../class-market.js';
import type { Auction, Interest, Order, Quote } from '../state.js';
import { arithmeticOf } from './arithmetic.js';
import { orderBehind } from './claims.js';
import type { Award } from './share.js';

interface Fill {
  readonly maker: Interest;
  readonly price: Cents;
  qty: number;
  readonly rule: string;
  basis: string | null;
  /** The same maker's fill before this one, at another price. */
  readonly before: Fill | undefined;
}

const ENTITLEMENT_RULE = '8.87';

export function ruleOf(award: Award, otherwise: string): string {
  return award.entitlement === null ? otherwise : ENTITLEMENT_RULE;
}

/** An auction's every fill shows its arithmetic. In the book, where most trades are, only an entitlement does. */
export function basisOf(hybrid: ClassMarket, award: Award, auction: Auction | null): string | null {
  if (auction) assumeSharing(hybrid, award);
  return award.entitlement ?? (auction && arithmeticOf(award));
}

/** The filings cite Rules 6.45A and 8.87, and do not print them. */
export function assumeSharing({ assume }: ClassMarket, { interest, entitlement, pool: { shared } }: Award): void {
  if (entitlement !== null) assume('B6 entitlement');
  if (shared) assume('B5 shares round down');
  if (shared && shared.claims > 1 && interest.origin === 'broker_dealer') assume('B5 broker-dealers are one');
}

/** The fills that one order or quote takes at once. They print as one trade per party and price. */
export class Allocation {
  private readonly fills: Fill[] = [];
  /** By maker. Only an auction comes back to one. */
  private readonly latest: Map<Interest, Fill> | null;

  constructor(
    private readonly hybrid: ClassMarket,
    readonly taker: Order | Quote,
    private readonly auction: Auction | null = null,
  ) {
    this.latest = auction && new Map();
  }

  fill(maker: Interest, qty: number, price: Cents, rule: string, basis: string | null = null): void {
    if (qty === 0) return;
    consume(this.hybrid, this.taker, qty);
    consume(this.hybrid, maker, qty);
    const before = this.latest?.get(maker);
    let earlier = before;
    while (earlier && earlier.price !== price) earlier = earlier.before;
    if (!earlier) {
      const fill = { maker, price, qty, rule, basis, before };
      this.fills.push(fill);
      this.latest?.set(maker, fill);
      return;
    }
    const more = `${qty} more under ${rule}${basis === null ? '' : ` (${basis})`}`;
    earlier.basis = `${earlier.basis ?? `${earlier.qty} under ${earlier.rule}`}; ${more}`;
    earlier.qty += qty;
  }

  award(awards: readonly Award[], price: Cents, rule: string): void {
    for (const award of awards)
      this.fill(award.interest, award.qty, price, ruleOf(award, rule), basisOf(this.hybrid, award, this.auction));
  }

  /** Call it once, last. */
  print(): void {
    for (const fill of this.fills) this.printFill(fill);
  }

  private printFill(fill: Fill): void {
    const { taker, auction } = this;
    const { maker } = fill;
    printTrade(this.hybrid, {
      price: fill.price,
      qty: fill.qty,
      rule: fill.rule,
      basis: fill.basis,
      series: taker.book.series,
      side: taker.side,
      taker: traderOf(taker),
      maker: traderOf(maker),
      auction: auction?.order.party ?? null,
      counterparty: auction?.order === taker ? counterpartyOf(this.hybrid, auction, maker) : null,
    });
  }
}

/** One side of a printed trade. */
export interface Trader {
  readonly party: string;
  readonly firm: string | null;
  readonly orderQty: number | null;
}

export function traderOf(interest: Interest): Trader {
  return { party: interest.party, firm: interest.firm, orderQty: orderBehind(interest)?.originalQty ?? null };
}

type Print = Pick<TradeEvent, 'series' | 'price' | 'qty' | 'rule' | 'basis' | 'auction' | 'counterparty'> & {
  /** The taker's side. */
  readonly side: Side;
  readonly taker: Trader;
  readonly maker: Trader;
};

export function printTrade(hybrid: ClassMarket, print: Print): void {
  const { side, taker, maker } = print;
  const buyer = side === 'buy' ? taker : maker;
  const seller = side === 'buy' ? maker : taker;
  // A trade belongs to the incoming order or, when a quote came in, to the order that it hit.
  const makersSide = maker.orderQty === null ? null : opposite(side);
  hybrid.emit({
    type: 'trade',
    ts: hybrid.state.now,
    class: hybrid.state.class,
    series: print.series,
    price: print.price,
    qty: print.qty,
    buy: buyer.party,
    sell: seller.party,
    rule: print.rule,
    basis: print.basis,
    auction: print.auction,
    buyFirm: buyer.firm,
    sellFirm: seller.firm,
    buyOrderQty: buyer.orderQty,
    sellOrderQty: seller.orderQty,
    owner: taker.orderQty === null ? makersSide : side,
    counterparty: print.counterparty,
  });
}

/** The first of item 13's kinds that fits. */
export function counterpartyOf(hybrid: ClassMarket, auction: Auction, maker: Interest): Counterparty {
  if (maker.kind === 'contra') {
    if (!maker.solicited) return 'initiator';
    return maker.origin === 'customer' ? 'customers' : 'otherMembers';
  }
  if (maker.kind === 'order' && maker.time > auction.startTime) return 'unrelated';
  if (maker.origin === 'customer') return 'customers';
  if (maker.firm === auction.order.firm) return 'initiator';
  return hybrid.isAppointed(maker.firm) ? 'marketMakers' : 'otherMembers';
}
