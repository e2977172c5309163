import { participantsOf, totalSize, type Claim } from './claims.js';
import type { Award } from './share.js';

/** How an award came out of its pool, in words and figures that a reader can check. */
export function arithmeticOf({ interest, qty: awarded, pool }: Award): string {
  const { claims, qty, parityWeight: weight } = pool;
  const total = totalSize(claims);
  const isIts = (claim: Claim): boolean => claim.interest === interest;
  if (qty >= total) return `filled in full: ${total} wanted of ${qty} left`;
  if (weight === null) {
    const ahead = totalSize(claims.slice(0, claims.findIndex(isIts)));
    return `by time: ${qty} left, with ${ahead === 0 ? 'none' : ahead} ahead of it`;
  }
  const participants = participantsOf(claims);
  const own = participants.find((participant) => participant.some(isIts)) ?? [];
  const [count, size] = [participants.length, totalSize(own)];
  const share = (qty * (weight / count + ((100 - weight) * size) / total)) / 100;
  const formula =
    weight === 0
      ? `pro rata: ${qty} × ${size}/${total}`
      : `UMA: ${qty} × (${weight}%/${count} + ${100 - weight}% × ${size}/${total})`;
  const due = Number(share.toFixed(2));
  return `${formula} is ${due}${own.length > 1 ? `, split among ${own.length} that count as one` : adjustment(due, size, awarded)}`;
}

function adjustment(due: number, size: number, awarded: number): string {
  if (due === awarded) return '';
  if (due > size) return `, held to its ${size}`;
  return Math.abs(due - awarded) < 1
    ? `, rounded to ${awarded}`
    : `, raised to ${awarded} by what others could not take`;
}
