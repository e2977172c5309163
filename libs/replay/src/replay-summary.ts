import { ALL_CLASSES, type DayTotals, type Month, monthOf, type Sources, sourcesOf, sumTotals } from '#market';
import type { Store } from '#store';

/** The class-days that some files touch, as they now stand, with whatever other files gave them. */
export interface ReplaySummary {
  readonly months: readonly Month[];
  readonly days: number;
  readonly classes: number;
  /** Absent from the result of a job that ran in format 1. */
  readonly source?: Sources;
  readonly totals: DayTotals;
}

export async function summarizeReplay(store: Store, importIds: readonly number[]): Promise<ReplaySummary> {
  const classDays = await store.publisher.totalsOf(importIds);
  return {
    months: [...new Set(classDays.map(({ day }) => monthOf(day)))],
    days: new Set(classDays.map(({ day }) => day)).size,
    classes: new Set(classDays.map((one) => one.class).filter((root) => root !== ALL_CLASSES)).size,
    source: sourcesOf(classDays.filter(({ totals }) => totals.marketMessages > 0).map(({ source }) => source)),
    totals: sumTotals(classDays.map(({ totals }) => totals)),
  };
}
