import { invariant, sumOf } from '#base';
import { betterFor, direction, formatPrice, LARGE_ORDER, type Cents } from '#market';
import { Allocation } from '../allocation/allocation.js';
import { arithmeticOf } from '../allocation/arithmetic.js';
import { capClaims, isCustomer, totalSize, type Claim } from '../allocation/claims.js';
import { byAlgorithm, byTime, type Award } from '../allocation/share.js';
import { claimsAt } from '../auction/responses.js';
import { pricesToWalk, type Midpoint } from '../auction/unrelated.js';
import { customersAt } from '../book/markets.js';
import type { ClassMarket } from '../class-market.js';
import type { Interest } from '../state.js';
import { RULE, type AimAuction } from './aim-auction.js';
import { initiatorShare, type PricePoint } from './initiator-share.js';

/** 6.74A(b)(3): fills the Agency Order, walking up to the stop. Returns the prices that it reached. */
export function allocateAgencyOrder(hybrid: ClassMarket, auction: AimAuction, midpoint: Midpoint | null): Cents[] {
  const allocation = new Allocation(hybrid, auction.order, auction);
  const reached: Cents[] = [];
  // (A): the best prices may be those of quotes and orders outside the auction.
  for (const price of pricesToWalk(auction, midpoint)) {
    if (auction.order.qty === 0) break;
    new PriceAllocation(auction, allocation, price, midpoint?.price === price ? midpoint : null).run();
    reached.push(price);
  }
  invariant(auction.order.qty === 0, 'an Agency Order fills in full at its stop or better');
  allocation.print();
  return reached;
}

/** The allocation at one price, a step a paragraph. (C): no step gives a participation entitlement. */
class PriceAllocation {
  private readonly point: PricePoint;
  private readonly printPrice: Cents;

  constructor(
    private readonly auction: AimAuction,
    private readonly allocation: Allocation,
    price: Cents,
    private readonly midpoint: Midpoint | null,
  ) {
    const claims = claimsAt(auction, price);
    const responseSize = totalSize(claims.filter(({ interest }) => interest.kind === 'response'));
    this.point = { price, claims, balance: auction.order.qty, responseSize };
    this.printPrice = this.priceAfterLockedCustomers();
  }

  run(): void {
    const isFinal = this.isInitiatorsFinalPrice();
    this.fillCustomers();
    this.fillUnrelatedOrder();
    if (isFinal) this.fillInitiatorsShare();
    else this.fillAutoMatch();
    this.fillOthers();
    if (isFinal) this.fillInitiatorsBalance();
  }

  private get left(): number {
    return this.auction.order.qty;
  }

  /** (I): unless the responses can fill the customers booked at this price too, pay an increment more. */
  private priceAfterLockedCustomers(): Cents {
    const { order, stop, settings } = this.auction;
    const { price, balance, responseSize } = this.point;
    const booked = sumOf(customersAt(order.book, order.side, price), ({ qty }) => qty);
    if (booked === 0 || responseSize >= balance + booked) return price;
    return betterFor(order.side, price + direction(order.side) * settings.aimIncrement, stop);
  }

  /** (G): the stop or, with auto-match, the first price at which the balance can be filled. */
  private isInitiatorsFinalPrice(): boolean {
    const { price, claims, balance, responseSize } = this.point;
    const available = totalSize(claims) + (this.midpoint?.order.qty ?? 0) + responseSize;
    return price === this.auction.stop || (this.auction.autoMatch && available >= balance);
  }

  /** (B) */
  private fillCustomers(): void {
    this.award(byTime(this.point.claims.filter(isCustomer), this.left), RULE.customer);
  }

  /** (D), (E) */
  private fillUnrelatedOrder(): void {
    if (!this.midpoint) return;
    const { order, marketable, basis } = this.midpoint;
    this.fill(order, Math.min(order.qty, this.left), marketable ? RULE.marketableOrder : RULE.limitOrder, basis);
  }

  /** (G), before the final price. */
  private fillAutoMatch(): void {
    const { autoMatch, contra } = this.auction;
    const matched = this.point.responseSize;
    if (autoMatch) this.fill(contra, matched, RULE.autoMatch, `matches responses for ${matched}`);
  }

  /** (F), (G) */
  private fillInitiatorsShare(): void {
    const { qty, basis } = initiatorShare(this.auction, this.point);
    this.fill(this.auction.contra, qty, this.auction.autoMatch ? RULE.autoMatch : RULE.singlePrice, basis);
  }

  /** The class's algorithm or, with no improvement, the two tiers of (H). */
  private fillOthers(): void {
    const { settings, startingOffer, startTime, order } = this.auction;
    const others = this.point.claims.filter((claim) => !isCustomer(claim));
    if (this.point.price !== startingOffer) {
      this.award(byAlgorithm(others, this.left, settings), RULE.algorithm);
      return;
    }
    const isUnchanged = ({ interest }: Claim): boolean => interest.time < startTime;
    this.award(byAlgorithm(others.filter(isUnchanged), this.left, settings), RULE.noImprovement, 'resting unchanged');
    const balance = this.left;
    const newer = others.filter((claim) => !isUnchanged(claim) && claim.interest.firm !== order.firm);
    const capped = capClaims(newer, () => balance);
    this.award(byAlgorithm(capped, balance, settings), RULE.noImprovement, `capped at the balance of ${balance}`);
  }

  /** The Initiating Member stopped the entire order, and takes what nobody else did. */
  private fillInitiatorsBalance(): void {
    const { contra, order, stop } = this.auction;
    const stopRule = order.originalQty < LARGE_ORDER ? RULE.smallStop : RULE.largeStop;
    this.fill(contra, this.left, this.point.price === stop ? stopRule : RULE.autoMatch, 'the balance');
  }

  private award(awards: readonly Award[], rule: string, tier: string | null = null): void {
    for (const award of awards) {
      this.fill(award.interest, award.qty, rule, `${tier === null ? '' : `${tier}, `}${arithmeticOf(award)}`);
    }
  }

  private fill(maker: Interest, qty: number, rule: string, basis: string): void {
    const { price } = this.point;
    const moved = price === this.printPrice ? null : `moved from ${formatPrice(price)} under ${RULE.lockedCustomer}`;
    this.allocation.fill(maker, qty, this.printPrice, rule, moved === null ? basis : `${basis}, ${moved}`);
  }
}
