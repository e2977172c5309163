import { sumOf } from '#base';
import type { Participant } from '../book/crowd.js';
import type { Interest, Resting } from '../state.js';
import { apportion, leastShare } from './apportion.js';
import { claimOf, type Claim } from './claims.js';
import { byTime, parityWeightOf, withEntitlement, type Award, type Sharing } from './share.js';

/* Sharing in a long queue. The awards are those of `share.ts`, found without a look at the orders that get nothing. */

/** By time, the entitlement turns only on who is `reached`, on the lead's size, and on how many others there are. */
export function claimsForEntitlement(
  participants: readonly Participant[],
  reached: readonly Claim[],
  qty: number,
  lead: string | null,
): Claim[] {
  const firsts = participants.flatMap((one) => earliestOf(one, one.firm === lead ? qty : 1));
  const interests = new Set([...reached.map(({ interest }) => interest as Resting), ...firsts]);
  return inTimeOrder([...interests]).map(claimOf);
}

/** Under UMA or pro rata. A participant too large to be filled makes one claim, and then shares out what that gets. */
export function awardsInCrowd(
  participants: readonly Participant[],
  qty: number,
  sharing: Sharing,
  lead: string | null,
): Award[] {
  const standsFor = new Map<Interest, Participant>();
  const claimants = participants.flatMap((one) => {
    if (one.size <= qty) return earliestOf(one, qty);
    const [first] = earliestOf(one, 1) as [Resting];
    standsFor.set(first, one);
    return first;
  });
  const claims = inTimeOrder(claimants).map((interest) => ({
    interest,
    size: standsFor.get(interest)?.size ?? interest.qty,
  }));
  return withEntitlement(claims, qty, sharing, lead).flatMap((award) => {
    const participant = standsFor.get(award.interest);
    return participant ? shareOut(award, participant, sharing) : award;
  });
}

/** A firm fills its own interest by time; broker-dealer orders share theirs by the same algorithm. */
function shareOut({ qty, entitlement, pool: whole }: Award, participant: Participant, sharing: Sharing): Award[] {
  const pool = { ...whole, shared: whole.shared && { ...whole.shared, claims: participant.count } };
  if (participant.firm === null) return amongOrders(participant, qty, parityWeightOf(sharing), pool);
  return byTime(earliestOf(participant, qty).map(claimOf), qty).map((award) => ({ ...award, entitlement, pool }));
}

/**
 * A larger order's share is never smaller, so whole contracts go to the largest, and spare ones to those or to the
 * next in size, one each. With parity alone the shares are equal, and time decides.
 */
function amongOrders(orders: Participant, qty: number, parityWeight: number, pool: Award['pool']): Award[] {
  let placed = 0;
  const isEnough = (order: Resting): boolean =>
    (placed += Math.max(1, leastShare(order.qty, orders, qty, parityWeight))) >= qty;
  const listed = parityWeight === 100 ? orders.earliest(isEnough) : inTimeOrder(orders.largest(isEnough));
  const sizes = listed.map((order) => order.qty);
  const unlisted = { count: orders.count - listed.length, size: orders.size - sumOf(sizes, Number) };
  return apportion(sizes, qty, parityWeight, unlisted)
    .map((got, index) => ({ interest: listed[index] as Resting, qty: got, entitlement: null, pool, ahead: 0 }))
    .filter((award) => award.qty > 0);
}

/** Its earliest, until their size is `enough`. */
function earliestOf(participant: Participant, enough: number): Resting[] {
  let size = 0;
  return participant.earliest(({ qty }) => (size += qty) >= enough);
}

function inTimeOrder(interests: Resting[]): Resting[] {
  return interests.sort((a, b) => a.slot - b.slot);
}
