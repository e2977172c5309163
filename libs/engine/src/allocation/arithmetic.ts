import type { Award } from './share.js';

/** How an award came out of its pool, in words and figures that a reader can check. */
export function arithmeticOf({ qty: awarded, pool, ahead }: Award): string {
  const { qty, wanted, shared } = pool;
  if (qty >= wanted) return `filled in full: ${wanted} wanted of ${qty} left`;
  if (shared === null) return `by time: ${qty} left, with ${ahead === 0 ? 'none' : ahead} ahead of it`;
  const { parityWeight: weight, participants, size, claims } = shared;
  const share = (qty * (weight / participants + ((100 - weight) * size) / wanted)) / 100;
  const formula =
    weight === 0
      ? `pro rata: ${qty} × ${size}/${wanted}`
      : `UMA: ${qty} × (${weight}%/${participants} + ${100 - weight}% × ${size}/${wanted})`;
  const due = toHundredths(share);
  return `${formula} is ${due}${claims > 1 ? `, split among ${claims} that count as one` : adjustment(due, size, awarded)}`;
}

/** As `toFixed` rounds, which is slow, and is needed only close to a half. */
function toHundredths(value: number): number {
  const hundredths = Math.round(value * 100);
  return Math.abs(value * 100 - hundredths) < 0.499 ? hundredths / 100 : Number(value.toFixed(2));
}

function adjustment(due: number, size: number, awarded: number): string {
  if (due === awarded) return '';
  if (due > size) return `, held to its ${size}`;
  return Math.abs(due - awarded) < 1
    ? `, rounded to ${awarded}`
    : `, raised to ${awarded} by what others could not take`;
}
