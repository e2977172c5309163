import { sumOf } from '#market';

/**
 * Divides `qty` among participants of the given sizes, listed earliest first. With parity weight w
 * (a percentage), n participants and total size S, a share is qty × (w/n + (1 − w) × size/S).
 * Shares are kept as fractions of whole numbers, so nothing is rounded until the end.
 */
export function apportion(sizes: readonly number[], qty: number, parityWeight: number): number[] {
  const awards = sizes.map(() => 0);
  let open = sizes.map((size, index) => ({ size, index }));
  let left = qty;
  while (open.length > 0 && left > 0) {
    const shares = sharesOf(open, left, parityWeight);
    const full = shares.filter(({ whole, size }) => whole >= size);
    if (full.length === 0) {
      for (const { index, whole } of roundShares(shares, left)) awards[index] = whole;
      break;
    }
    // Those whose share reaches their size leave, and the rest is shared again.
    for (const { index, size } of full) awards[index] = size;
    left -= sumOf(full, ({ size }) => size);
    open = shares.filter(({ whole, size }) => whole < size);
  }
  return awards;
}

interface Participant {
  readonly size: number;
  readonly index: number;
}

interface Share extends Participant {
  readonly whole: number;
  /** The numerator of what is over; every share has the same denominator. */
  readonly fraction: bigint;
}

function sharesOf(participants: readonly Participant[], qty: number, parityWeight: number): Share[] {
  const count = BigInt(participants.length);
  const total = BigInt(sumOf(participants, ({ size }) => size));
  const weight = BigInt(parityWeight);
  const denominator = 100n * count * total;
  return participants.map(({ size, index }) => {
    const numerator = BigInt(qty) * (weight * total + (100n - weight) * count * BigInt(size));
    return { size, index, whole: Number(numerator / denominator), fraction: numerator % denominator };
  });
}

/** Spare contracts go one each to the largest fractions, ties to the earliest. */
function roundShares(shares: readonly Share[], qty: number): Share[] {
  const spare = qty - sumOf(shares, ({ whole }) => whole);
  return shares
    .toSorted((a, b) => Number(b.fraction - a.fraction) || a.index - b.index)
    .map((share, rank) => (rank < spare ? { ...share, whole: share.whole + 1 } : share));
}
