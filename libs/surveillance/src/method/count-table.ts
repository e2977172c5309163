import { compareText, entryOf } from '#base';
import { COUNTS_IN_MEASURE, type ConductCount } from '#market';
import { MEASURE } from '../watches/measures.js';

/** Every group's counts, summed over some class-days. */
export class CountTable {
  /** In order of name. */
  readonly groups: readonly string[];
  private readonly byMeasure = new Map<string, Map<string, number[]>>();

  constructor(readonly rows: readonly ConductCount[]) {
    for (const { group, measure, counts } of rows) {
      const byGroup = entryOf(this.byMeasure, measure, () => new Map<string, number[]>());
      byGroup.set(group, sumByPlace([byGroup.get(group) ?? [], counts]));
    }
    this.groups = [...new Set(rows.map(({ group }) => group))].sort(compareText);
  }

  /** One group's, over these measures. */
  of(group: string, ...measures: string[]): number[] {
    return sumByPlace(measures.map((measure) => this.byMeasure.get(measure)?.get(group) ?? []));
  }

  /** Everyone's. */
  total(...measures: string[]): number[] {
    return sumByPlace(measures.flatMap((measure) => [...(this.byMeasure.get(measure)?.values() ?? [])]));
  }

  /** Those that sent such a message. */
  firmsOf(group: string, sent: 'order' | 'response'): string[] {
    const prefix = MEASURE.firm(sent, '');
    const firms = this.rows.filter((row) => row.group === group && row.measure.startsWith(prefix));
    return firms.length > 0 ? [...new Set(firms.map(({ measure }) => measure.slice(prefix.length)))] : [group];
  }
}

export function sumByPlace(lists: readonly (readonly number[])[]): number[] {
  return Array.from({ length: COUNTS_IN_MEASURE }, (_, place) =>
    lists.reduce((sum, list) => sum + (list[place] ?? 0), 0),
  );
}
