import type { Level, Resting } from '../state.js';
import { Crowd, type Among } from './crowd.js';

/*
 * The queue at one price. Joining it, leaving it and finding who is first take the same time however
 * long it is: whoever leaves leaves a gap, and the gaps are closed once they outnumber the rest.
 */

const GAPS_ALLOWED = 12;

/** A queue of up to so many slots is quicker to go through than to keep a `Crowd` of. */
export const SHORT_QUEUE = 32;

/** They are no part of the state. Each is made when a trade first needs it, and lasts while the slots do. */
const crowds = new WeakMap<Level, readonly Crowd[]>();

/** `null` for a short queue. */
export function crowdAt(level: Level, among: Among): Crowd | null {
  if (level.end <= SHORT_QUEUE) return null;
  const kept = crowds.get(level) ?? [];
  let crowd = kept.find((one) => one.among === among);
  if (!crowd) crowds.set(level, [...kept, (crowd = new Crowd(level.queue, among))]);
  return crowd;
}

export function emptyLevel(): Level {
  return { price: 0, queue: [], end: 0, count: 0, size: 0, customersFrom: 0, othersFrom: 0 };
}

export function enqueue(level: Level, interest: Resting): void {
  interest.level = level;
  interest.slot = level.end++;
  level.queue[interest.slot] = interest;
  level.count += 1;
  level.size += interest.qty;
  if (level.end > SHORT_QUEUE) for (const crowd of crowds.get(level) ?? []) crowd.add(interest);
}

/** What rests here has lost `qty` of its size. */
export function shrink(level: Level, interest: Resting, qty: number): void {
  level.size -= qty;
  if (level.end > SHORT_QUEUE) for (const crowd of crowds.get(level) ?? []) crowd.reduce(interest, qty);
}

export function dequeue(level: Level, interest: Resting): void {
  level.queue[interest.slot] = null;
  level.count -= 1;
  level.size -= interest.qty;
  interest.level = null;
  if (level.end > SHORT_QUEUE) for (const crowd of crowds.get(level) ?? []) crowd.remove(interest);
  if (level.count === 0) startAgain(level);
  else if (level.end > 2 * level.count + GAPS_ALLOWED) closeGaps(level);
}

/** In time order. */
export function restingIn(level: Level | undefined): Resting[] {
  const resting: Resting[] = [];
  for (let slot = 0; level && slot < level.end; slot++) {
    const interest = level.queue[slot];
    if (interest) resting.push(interest);
  }
  return resting;
}

/** The first slot from `from` that holds a customer, or somebody else; `end` if none does. */
export function nextSlot({ queue, end }: Level, from: number, customer: boolean): number {
  let slot = from;
  for (; slot < end; slot++) {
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

function startAgain(level: Level): void {
  if (level.end > SHORT_QUEUE) crowds.delete(level);
  level.end = level.customersFrom = level.othersFrom = 0;
}

function closeGaps(level: Level): void {
  const { queue, end } = level;
  startAgain(level);
  for (let slot = 0; slot < end; slot++) {
    const interest = queue[slot];
    if (!interest) continue;
    queue[slot] = null;
    queue[(interest.slot = level.end++)] = interest;
  }
}
