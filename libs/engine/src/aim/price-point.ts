import { formatPrice, type Cents } from '#market';
import { assumeSharing, type Allocation } from '../allocation/allocation.js';
import { arithmeticOf } from '../allocation/arithmetic.js';
import { isCustomer, nonCustomers, totalSize, type Claim } from '../allocation/claims.js';
import type { Award } from '../allocation/share.js';
import { claimsAt } from '../auction/responses.js';
import type { Midpoint } from '../auction/unrelated.js';
import type { ClassMarket } from '../class-market.js';
import type { Interest } from '../state.js';
import { RULE, type AimAuction } from './aim-auction.js';

/** One price, as it stood when the allocation reached it. It keeps the accounts; the rule is in `allocate.ts`. */
export class PricePoint {
  readonly customers: readonly Claim[];
  readonly others: readonly Claim[];
  /** The unrelated order, if this is its price. */
  readonly unrelated: Midpoint | null;
  readonly responseSize: number;
  /** Of all but the Initiating Member. */
  readonly size: number;
  /** What the better prices left of the Agency Order. */
  readonly balance: number;
  /** Where its fills print. */
  printsAt: Cents;

  constructor(
    readonly hybrid: ClassMarket,
    readonly auction: AimAuction,
    readonly price: Cents,
    midpoint: Midpoint | null,
    private readonly allocation: Allocation,
  ) {
    const claims = claimsAt(auction, price);
    this.customers = claims.filter(isCustomer);
    this.others = nonCustomers(claims);
    this.unrelated = midpoint?.price === price ? midpoint : null;
    this.responseSize = claims.reduce((sum, { interest, size }) => sum + (interest.kind === 'response' ? size : 0), 0);
    this.size = totalSize(claims) + (this.unrelated?.order.qty ?? 0);
    this.balance = auction.order.qty;
    this.printsAt = price;
  }

  /** What is left of the Agency Order now. */
  get left(): number {
    return this.auction.order.qty;
  }

  award(awards: readonly Award[], rule: string, tier: string | null = null): void {
    for (const award of awards) {
      assumeSharing(this.hybrid, award);
      this.fill(award.interest, award.qty, rule, `${tier === null ? '' : `${tier}, `}${arithmeticOf(award)}`);
    }
  }

  fill(maker: Interest, qty: number, rule: string, basis: string): void {
    const { price, printsAt } = this;
    const moved = price === printsAt ? '' : `, moved from ${formatPrice(price)} under ${RULE.lockedCustomer}`;
    this.allocation.fill(maker, qty, printsAt, rule, basis + moved);
  }
}
