import { sumOf } from '#base';
import type { ClassSettings } from '#market';
import { numbersOf } from '#rules';
import type { Interest } from '../state.js';
import { apportion } from './apportion.js';
import { byOrder, isCustomer, isMarketMaker, participantsOf, totalSize, type Claim } from './claims.js';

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
  return sumOf(awards, ({ qty }) => qty);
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
  const participants = participantsOf(claims);
  const awards: Award[] = [];
  apportion(participants.map(totalSize), qty, parityWeight).forEach((got, index) => {
    if (got === 0) return;
    const own = participants[index] as Claim[];
    const shared = { parityWeight, participants: participants.length, size: totalSize(own), claims: own.length };
    const pool = { qty, wanted, shared };
    // A firm fills its own interest by time; broker-dealer orders share theirs by the same algorithm.
    if (own.length === 1 || own.every(isMarketMaker)) inTurn(awards, own, got, pool);
    else {
      const orders = byOrder(own);
      apportion(orders.map(totalSize), got, parityWeight).forEach((its, at) =>
        inTurn(awards, orders[at] ?? [], its, pool),
      );
    }
  });
  return awards;
}

/** As `byAlgorithm`, but the lead firm takes its participation entitlement (Rule 8.87) if that is more. Assumed (B6). */
export function withEntitlement(claims: readonly Claim[], qty: number, sharing: Sharing, lead: string | null): Award[] {
  const plain = byAlgorithm(claims, qty, sharing);
  const isLeads = ({ interest }: Claim | Award): boolean =>
    interest.origin === 'market_maker' && interest.firm === lead;
  const leads = claims.filter(isLeads);
  if (leads.length === 0 || leads.length === claims.length) return plain;
  const others = claims.filter((claim) => !isLeads(claim));
  const percents = numbersOf(sharing).entitlementPercents;
  const percent = percents[Math.min(participantsOf(others).length, percents.length) - 1] ?? 0;
  const due = Math.floor((qty * percent) / 100);
  const entitled = Math.min(due, totalSize(leads));
  if (entitled <= totalAwarded(plain.filter(isLeads))) return plain;
  const awards = byTime(leads, entitled);
  for (const award of awards) award.entitlement = `${percent}% of ${qty} is ${due}`;
  return awards.concat(byAlgorithm(others, qty - entitled, sharing));
}

/** One price: public customers by time, then everyone else by the class's algorithm. Assumed (B4), for every class. */
export function customersFirst(claims: readonly Claim[], qty: number, sharing: Sharing, lead: string | null): Award[] {
  if (!claims.some(isCustomer)) return withEntitlement(claims, qty, sharing, lead);
  const customers = byTime(claims.filter(isCustomer), qty);
  const left = qty - totalAwarded(customers);
  if (left === 0) return customers;
  const others = claims.filter((claim) => !isCustomer(claim));
  return customers.concat(withEntitlement(others, left, sharing, lead));
}
