import type { ClassSettings } from '#market';
import { numbersOf } from '#rules';
import type { Interest } from '../state.js';
import { apportion } from './apportion.js';
import { byOrder, isCustomer, isMarketMaker, nonCustomers, participantsOf, totalSize, type Claim } from './claims.js';

export interface Award {
  readonly interest: Interest;
  readonly qty: number;
  /** Set on the lead market maker's participation entitlement: its arithmetic. */
  entitlement: string | null;
  /** What it was shared from, and how much of that had gone before it, so that its arithmetic can be written out. */
  readonly pool: Pool;
  readonly ahead: number;
}

export interface Pool {
  readonly qty: number;
  /** The size of all that claimed it. */
  readonly wanted: number;
  /** `null` for sharing by time. */
  readonly shared: {
    readonly parityWeight: number;
    readonly participants: number;
    /** The size and the number of the claims that count as one with the award's. */
    readonly size: number;
    readonly claims: number;
  } | null;
}

/** The class's matching algorithm (Rule 6.45A). */
export type Sharing = Pick<ClassSettings, 'rulebook' | 'algorithm' | 'umaParityWeight'>;

/** Pro rata is UMA with no weight on parity. */
export function parityWeightOf({ algorithm, umaParityWeight }: Sharing): number {
  return algorithm === 'uma' ? umaParityWeight : 0;
}

function totalAwarded(awards: readonly Award[]): number {
  return awards.reduce((total, { qty }) => total + qty, 0);
}

export function byTime(claims: readonly Claim[], qty: number): Award[] {
  return inTurn([], claims, qty, { qty, wanted: totalSize(claims), shared: null });
}

function inTurn(awards: Award[], claims: readonly Claim[], qty: number, pool: Pool): Award[] {
  let ahead = 0;
  for (const { interest, size } of claims) {
    if (ahead >= qty) break;
    awards.push({ interest, qty: Math.min(size, qty - ahead), entitlement: null, pool, ahead });
    ahead += size;
  }
  return awards;
}

/** Shares `qty` among interest that is not customers'. Assumed (B5): who counts as one, and the rounding. */
export function byAlgorithm(claims: readonly Claim[], qty: number, sharing: Sharing): Award[] {
  const wanted = totalSize(claims);
  if (sharing.algorithm === 'price_time' || qty === 0 || qty >= wanted) return byTime(claims, qty);
  const parityWeight = parityWeightOf(sharing);
  const groups = participantsOf(claims);
  const sizes = groups?.map(totalSize) ?? claims.map(({ size }) => size);
  const shares = apportion(sizes, qty, parityWeight);
  const awards: Award[] = [];
  for (let index = 0; index < shares.length; index++) {
    const got = shares[index] as number;
    if (got === 0) continue;
    const own = groups?.[index] ?? [claims[index] as Claim];
    const shared = { parityWeight, participants: sizes.length, size: sizes[index] as number, claims: own.length };
    const pool = { qty, wanted, shared };
    // A firm fills its own interest by time; broker-dealer orders share theirs by the same algorithm.
    if (own.length === 1 || own.every(isMarketMaker)) inTurn(awards, own, got, pool);
    else amongOrders(awards, byOrder(own), got, parityWeight, pool);
  }
  return awards;
}

function amongOrders(awards: Award[], orders: readonly Claim[][], qty: number, parityWeight: number, pool: Pool): void {
  apportion(orders.map(totalSize), qty, parityWeight).forEach((got, index) =>
    inTurn(awards, orders[index] ?? [], got, pool),
  );
}

/** As `byAlgorithm`, but the lead firm takes its participation entitlement (Rule 8.87) if that is more. Assumed (B6). */
export function withEntitlement(claims: readonly Claim[], qty: number, sharing: Sharing, lead: string | null): Award[] {
  const plain = byAlgorithm(claims, qty, sharing);
  if (lead === null) return plain;
  const isLeads = ({ interest }: Claim | Award): boolean =>
    interest.origin === 'market_maker' && interest.firm === lead;
  const leadsSize = claims.reduce((size, claim) => size + (isLeads(claim) ? claim.size : 0), 0);
  const leadsShare = plain.reduce((share, award) => share + (isLeads(award) ? award.qty : 0), 0);
  if (leadsShare === Math.min(leadsSize, qty)) return plain;
  const others = claims.filter((claim) => !isLeads(claim));
  const percents = numbersOf(sharing).entitlementPercents;
  const percent = percents[Math.min((participantsOf(others) ?? others).length, percents.length) - 1] ?? 0;
  const due = Math.floor((qty * percent) / 100);
  const entitled = Math.min(due, leadsSize);
  if (entitled <= leadsShare) return plain;
  const awards = byTime(claims.filter(isLeads), entitled);
  for (const award of awards) award.entitlement = `${percent}% of ${qty} is ${due}`;
  return awards.concat(byAlgorithm(others, qty - entitled, sharing));
}

/** One price: public customers by time, then everyone else by the class's algorithm. Assumed (B4), for every class. */
export function customersFirst(claims: readonly Claim[], qty: number, sharing: Sharing, lead: string | null): Award[] {
  if (!claims.some(isCustomer)) return withEntitlement(claims, qty, sharing, lead);
  const customers = byTime(claims.filter(isCustomer), qty);
  const left = qty - totalAwarded(customers);
  if (left === 0) return customers;
  return customers.concat(withEntitlement(nonCustomers(claims), left, sharing, lead));
}
