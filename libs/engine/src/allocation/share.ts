import { sumOf, type ClassSettings } from '#market';
import type { Interest } from '../state.js';
import { apportion } from './apportion.js';
import { isCustomer, isMarketMaker, participantsOf, totalSize, type Claim } from './claims.js';

export interface Award {
  readonly interest: Interest;
  readonly qty: number;
  /** Set on the lead market maker's participation entitlement: its arithmetic. */
  readonly entitlement?: string;
  /** What it was shared from, so that its arithmetic can be written out where that is wanted. */
  readonly pool: Pool;
}

export interface Pool {
  readonly claims: readonly Claim[];
  readonly qty: number;
  /** `null` for sharing by time. */
  readonly parityWeight: number | null;
}

/** The class's matching algorithm (Rule 6.45A). */
export type Sharing = Pick<ClassSettings, 'algorithm' | 'umaParityWeight'>;

export function totalAwarded(awards: readonly Award[]): number {
  return sumOf(awards, ({ qty }) => qty);
}

export function byTime(
  claims: readonly Claim[],
  qty: number,
  pool: Pool = { claims, qty, parityWeight: null },
): Award[] {
  const awards: Award[] = [];
  let left = qty;
  for (const { interest, size } of claims) {
    if (left === 0) break;
    awards.push({ interest, qty: Math.min(size, left), pool });
    left -= Math.min(size, left);
  }
  return awards;
}

/** Shares `qty` among interest that is not customers'. */
export function byAlgorithm(claims: readonly Claim[], qty: number, sharing: Sharing): Award[] {
  if (sharing.algorithm === 'price_time' || qty >= totalSize(claims)) return byTime(claims, qty);
  const weight = sharing.algorithm === 'uma' ? sharing.umaParityWeight : 0;
  const pool = { claims, qty, parityWeight: weight };
  const inTurn = (group: Claim[], got: number): Award[] => byTime(group, got, pool);
  const among = (groups: Claim[][], toShare: number, inner: (group: Claim[], got: number) => Award[]): Award[] =>
    apportion(groups.map(totalSize), toShare, weight).flatMap((got, index) => inner(groups[index] ?? [], got));
  // A firm fills its own interest by time; broker-dealer orders share theirs by the same algorithm.
  return among(participantsOf(claims), qty, (participant, got) =>
    participant.every(isMarketMaker)
      ? inTurn(participant, got)
      : among(
          participant.map((claim) => [claim]),
          got,
          inTurn,
        ),
  );
}

/** With one, two, and more than two other participants. */
const ENTITLEMENT_PERCENT = [50, 40, 30];

/** As `byAlgorithm`, but the lead firm takes its participation entitlement (Rule 8.87) if that is more. */
export function withEntitlement(claims: readonly Claim[], qty: number, sharing: Sharing, lead: string | null): Award[] {
  const plain = byAlgorithm(claims, qty, sharing);
  const isLeads = ({ origin, firm }: Interest): boolean => origin === 'market_maker' && firm === lead;
  const leads = claims.filter(({ interest }) => isLeads(interest));
  if (leads.length === 0) return plain;
  const others = claims.filter(({ interest }) => !isLeads(interest));
  const percent = ENTITLEMENT_PERCENT[Math.min(participantsOf(others).length, ENTITLEMENT_PERCENT.length) - 1];
  if (percent === undefined) return plain;
  const due = Math.floor((qty * percent) / 100);
  const entitled = Math.min(due, totalSize(leads));
  if (entitled <= totalAwarded(plain.filter(({ interest }) => isLeads(interest)))) return plain;
  const entitlement = `${percent}% of ${qty} is ${due}`;
  return [
    ...byTime(leads, entitled).map((award) => ({ ...award, entitlement })),
    ...byAlgorithm(others, qty - entitled, sharing),
  ];
}

/** One price: public customers by time, then everyone else by the class's algorithm. */
export function customersFirst(claims: readonly Claim[], qty: number, sharing: Sharing, lead: string | null): Award[] {
  const customers = byTime(claims.filter(isCustomer), qty);
  const left = qty - totalAwarded(customers);
  if (left === 0) return customers;
  const others = claims.filter((claim) => !isCustomer(claim));
  return [...customers, ...withEntitlement(others, left, sharing, lead)];
}
