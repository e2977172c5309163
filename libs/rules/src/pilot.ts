import { aimOrder, valuesOf } from './citations.js';

/** What the SEC asked of the pilot's figures. They are the same under every rulebook, so that months can be compared. */
export const PILOT_TERMS = {
  largeOrder: aimOrder(50, 'section III.H, items 1 and 8'),
  bucketMs: aimOrder(500, 'section III.H, items 15, 17 and 19'),
  buckets: aimOrder(5, 'section III.H, items 15, 17 and 19'),
};

export const PILOT = valuesOf<Record<keyof typeof PILOT_TERMS, number>>(PILOT_TERMS);

export function isSmallOrder(qty: number): boolean {
  return qty < PILOT.largeOrder;
}

/** Which of the pilot's buckets an auction ended in, from 1. Each includes its end, and one more holds all that came later. */
export function bucketOf(elapsedMs: number): number {
  return Math.min(Math.max(Math.ceil(elapsedMs / PILOT.bucketMs), 1), PILOT.buckets + 1);
}

/** Every bucket, the open one last. */
export const BUCKETS: readonly {
  readonly bucket: number;
  readonly afterMs: number;
  readonly withinMs: number | null;
}[] = Array.from({ length: PILOT.buckets + 1 }, (_, before) => ({
  bucket: before + 1,
  afterMs: before * PILOT.bucketMs,
  withinMs: before < PILOT.buckets ? (before + 1) * PILOT.bucketMs : null,
}));
