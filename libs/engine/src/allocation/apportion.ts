import { sortedBy } from '#base';

interface Share {
  readonly size: number;
  whole: number;
  /** The numerator of what is over; every share has the same denominator. */
  fraction: number | bigint;
}

/** Some participants, taken together. */
export interface Several {
  readonly count: number;
  readonly size: number;
}

const NOBODY: Several = { count: 0, size: 0 };

/**
 * Divides `qty` among participants of the given sizes, listed earliest first. With parity weight w
 * (a percentage), n participants and total size S, a share is qty × (w/n + (1 − w) × size/S).
 * Shares are kept as fractions of whole numbers, so nothing is rounded until the end.
 * The `unlisted` count in n and S, and the caller knows that they get nothing.
 */
export function apportion(
  sizes: readonly number[],
  qty: number,
  parityWeight: number,
  unlisted: Several = NOBODY,
): number[] {
  const shares = sizes.map((size): Share => ({ size, whole: 0, fraction: 0 }));
  let open = shares;
  let left = qty;
  while (open.length > 0) {
    const spare = divide(open, left, parityWeight, unlisted);
    if (open.every(isShort)) {
      giveSpare(open, spare);
      break;
    }
    // Those whose share reaches their size leave, and the rest is shared again.
    for (const share of open) if (!isShort(share)) left -= share.whole = share.size;
    open = open.filter(isShort);
  }
  return shares.map(({ whole }) => whole);
}

/** The whole contracts in the first share of one of `all`, or one fewer: it allows for floating point's error. */
export function leastShare(size: number, all: Several, qty: number, parityWeight: number): number {
  const share = (qty * (parityWeight / all.count + ((100 - parityWeight) * size) / all.size)) / 100;
  return Math.floor(share * (1 - 1e-12));
}

function isShort({ whole, size }: Share): boolean {
  return whole < size;
}

/** Returns what the whole shares leave. */
function divide(shares: readonly Share[], qty: number, weight: number, unlisted: Several): number {
  const count = shares.length + unlisted.count;
  const total = shares.reduce((sum, { size }) => sum + size, unlisted.size);
  const perContract = (100 - weight) * count;
  const denominator = 100 * count * total;
  // No numerator is larger than this product. Past 2^53, only big integers are exact.
  const isSmall = Number.isSafeInteger(Math.max(qty, 1) * denominator);
  let spare = qty;
  for (const share of shares) {
    if (isSmall) {
      const numerator = qty * (weight * total + perContract * share.size);
      share.whole = Math.floor(numerator / denominator);
      share.fraction = numerator - share.whole * denominator;
    } else {
      const numerator = BigInt(qty) * (BigInt(weight) * BigInt(total) + BigInt(perContract) * BigInt(share.size));
      const exactly = BigInt(100 * count) * BigInt(total);
      share.fraction = numerator % exactly;
      share.whole = Number(numerator / exactly);
    }
    spare -= share.whole;
  }
  return spare;
}

/** Spare contracts go one each to the largest fractions, ties to the earliest. */
function giveSpare(shares: readonly Share[], spare: number): void {
  if (spare === 0) return;
  const ranked = sortedBy(shares, (a, b) => a.fraction > b.fraction);
  for (let rank = 0; rank < spare; rank++) (ranked[rank] as Share).whole += 1;
}
