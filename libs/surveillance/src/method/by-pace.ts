import { counted, formatCount, medianOf, sumOf } from '#base';
import { type AuctionFacts, MEASURE, SLOTS } from '../watches/measures.js';
import { type ChanceTest, SECOND_LOOK, type Weighing } from './by-chance.js';
import { chanceOfAtLeast } from './chances.js';
import { CountTable } from './count-table.js';
import type { Reading } from './detector.js';
import type { MonthConduct } from './month-conduct.js';
import { withQuietView } from './views.js';

/* A group against itself. It holds against anyone who cannot know when an auction will start. */

export const BY_PACE = 'Its own pace in four equal stretches just before each auction started.';
const PEERS = { least: 5, leastTrials: 20 };

export function countsOf(months: readonly MonthConduct[]): CountTable {
  return months.length === 1 && months[0]
    ? months[0].counts
    : new CountTable(months.flatMap(({ counts }) => counts.rows));
}

/** So many hits in so many trials, where an honest group would hit at `share`. No trials, no weighing. */
export function byShare(group: string, hits: number, trials: number, share: number): Weighing[] {
  if (trials === 0) return [];
  const pValue = chanceOfAtLeast(hits, trials, share);
  const counts = { observed: hits, expected: trials * share, outOf: trials, most: trials };
  return [{ group, ...counts, pValue, slots: null, doubt: () => null }];
}

/**
 * Slot 0 should hold its even share of a group's acts. Where the market's own workings give most
 * groups more than that, the median group's share is the one to beat.
 */
export function bySlots(
  counts: CountTable,
  measures: readonly string[],
  leastShare: (group: string) => number = (): number => 0,
): Weighing[] {
  const groups = counts.groups.map((group) => {
    const slots = counts.of(group, ...measures);
    return { group, slots, hits: slots[0] ?? 0, trials: sumOf(slots, Number) };
  });
  const peers = groups.filter(({ trials }) => trials >= PEERS.leastTrials);
  const usual = peers.length < PEERS.least ? 0 : medianOf(peers.map(({ hits, trials }) => hits / trials));
  return groups.flatMap(({ group, slots, hits, trials }) => {
    const share = Math.max(1 / SLOTS, usual, leastShare(group));
    // A flurry shorter than the slots fills those on both sides of the start. Gaming fills one.
    const doubt = (): string | null =>
      chanceOfAtLeast(hits, hits + (slots[1] ?? 0), 0.5) < SECOND_LOOK
        ? null
        : `it was about as active just before the auctions (${counted(slots[1] ?? 0, 'time')}), as it would be on news`;
    return byShare(group, hits, trials, share).map((weighing) => ({
      ...weighing,
      // The count in one slot that the other slots lead one to expect.
      expected: share < 1 ? ((trials - hits) * share) / (1 - share) : trials,
      slots,
      doubt,
    }));
  });
}

/** A test of the slots in `measures`, and the same in quiet markets alone. */
export function paceTests(test: Omit<ChanceTest, 'weigh'>, ...measures: string[]): ChanceTest[] {
  return withQuietView(
    { ...test, control: BY_PACE },
    (isQuiet) => (months) => bySlots(countsOf(months), isQuiet ? measures.map(MEASURE.quiet) : measures),
    ({ alone }: AuctionFacts) => alone,
  );
}

/** "71 auctions, where its own pace just before they started would give 9". */
export function againstItsPace({ observed, expected }: Reading): string {
  return `${counted(observed, 'auction')}, where its own pace just before they started would give ${formatCount(Math.round(expected))}`;
}
