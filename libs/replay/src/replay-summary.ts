import { ALL_CLASSES, monthOf, sumTotals, type DayTotals, type Month } from '#market';
import type { Store } from '#store';

/** The class-days that some files touch, as they now stand, with whatever other files gave them. */
export interface ReplaySummary {
  readonly months: readonly Month[];
  readonly days: number;
  readonly classes: number;
  readonly totals: DayTotals;
}

export async function summarizeReplay(store: Store, importIds: readonly number[]): Promise<ReplaySummary> {
  const classDays = await store.publisher.totalsOf(importIds);
  return {
    months: [...new Set(classDays.map(({ day }) => monthOf(day)))],
    days: new Set(classDays.map(({ day }) => day)).size,
    classes: new Set(classDays.map((one) => one.class).filter((root) => root !== ALL_CLASSES)).size,
    totals: sumTotals(classDays.map(({ totals }) => totals)),
  };
}
