import { createHmac } from 'node:crypto';
import type { ClassState } from '../state.js';
import { fixedPeriod, type Period } from './life-cycle.js';

/**
 * The timer as it was recorded or, failing that, one drawn from the range. A draw depends on the
 * seed and the auction's own name alone, so other classes and the split of the work cannot move it.
 * It is a keyed hash, so that timers seen do not give a secret seed away.
 */
export function randomPeriod(
  state: ClassState,
  auctionId: string,
  recordedMs: number | null,
  [leastMs, mostMs]: readonly [number, number],
): Period {
  if (recordedMs !== null) return fixedPeriod(recordedMs);
  const hash = createHmac('sha256', state.seed).update(`${state.class} ${state.day} ${auctionId}`).digest();
  return { durationMs: leastMs + (hash.readUIntBE(0, 6) % (mostMs - leastMs + 1)), timerDrawn: leastMs < mostMs };
}
