import type { Cents } from '#market';
import type { Level, Resting } from '../state.js';

/*
 * The queue at one price. Joining it, leaving it and finding who is first take the same time however
 * long it is: whoever leaves leaves a gap, and the gaps are closed once they outnumber the rest.
 */

const GAPS_ALLOWED = 8;
const NOBODY: readonly Resting[] = [];

export function newLevel(price: Cents): Level {
  return { price, queue: [], count: 0, size: 0, customersFrom: 0, othersFrom: 0 };
}

export function enqueue(level: Level, interest: Resting): void {
  if (level.queue.length >= 2 * level.count + GAPS_ALLOWED) closeGaps(level);
  interest.level = level;
  interest.slot = level.queue.push(interest) - 1;
  level.count += 1;
  level.size += interest.qty;
}

export function dequeue(level: Level, interest: Resting): void {
  level.queue[interest.slot] = null;
  level.count -= 1;
  level.size -= interest.qty;
  interest.level = null;
}

/** In time order. Copy it before anything trades. */
export function restingIn(level: Level | undefined): readonly Resting[] {
  if (!level) return NOBODY;
  if (level.count < level.queue.length) closeGaps(level);
  return level.queue as Resting[];
}

/** The first slot from `from` that holds a customer, or somebody else; the queue's length if none does. */
export function nextSlot({ queue }: Level, from: number, customer: boolean): number {
  let slot = from;
  for (; slot < queue.length; slot++) {
    const interest = queue[slot];
    if (interest && (interest.origin === 'customer') === customer) break;
  }
  return slot;
}

export function firstSlot(level: Level, customer: boolean): number {
  if (customer) return (level.customersFrom = nextSlot(level, level.customersFrom, true));
  return (level.othersFrom = nextSlot(level, level.othersFrom, false));
}

export function firstIn(level: Level): Resting {
  return level.queue[Math.min(firstSlot(level, true), firstSlot(level, false))] as Resting;
}

function closeGaps(level: Level): void {
  const { queue } = level;
  let kept = 0;
  for (const interest of queue) if (interest) queue[(interest.slot = kept++)] = interest;
  while (queue.length > kept) queue.pop();
  level.customersFrom = level.othersFrom = 0;
}
