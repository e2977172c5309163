import { sumOf } from '#base';
import { typed, type Cell, type Column, type Table } from '#tables';
import { percent, type Percent } from '../figures/arithmetic.js';
import { spreadCell } from './labels.js';

/** A value, how many had it, and their share. */
export type Bin = readonly [value: string | number | null, count: number, share: Percent];

export interface Distribution {
  readonly group: string;
  readonly bins: readonly Bin[];
  /** It has no bins for want of data, and must not show as zeros. */
  readonly isAbsent: boolean;
}

/** Distributions over the same values, side by side, with their totals. */
export function sideBySide(
  key: Column,
  unit: string,
  distributions: readonly Distribution[],
): Required<Pick<Table, 'columns' | 'rows' | 'totals'>> {
  const values = [...new Set(distributions.flatMap(({ bins }) => bins.map(([value]) => value)))];
  values.sort((a, b) => Number(a ?? Infinity) - Number(b ?? Infinity));
  const sums = distributions.map(({ bins }) => sumOf(bins, ([, count]) => count));
  const cellsAt = (value: Bin[0]): Cell[] =>
    distributions.flatMap(({ bins, isAbsent }, index) => {
      if (isAbsent) return [null, null];
      const [, count, share] = bins.find((bin) => bin[0] === value) ?? [value, 0, percent(0, sums[index] ?? 0)];
      return [count, share];
    });
  return {
    columns: [
      key,
      ...distributions.flatMap(({ group }): Column[] => [
        { group, header: unit, kind: 'count' },
        { group, header: 'Share', kind: 'percent', bar: true },
      ]),
    ],
    rows: values.map((value) => [value ?? spreadCell(null), ...cellsAt(value)]),
    totals: [
      [
        typed('text', 'Total'),
        ...sums.flatMap((sum, index) => (distributions[index]?.isAbsent ? [null, null] : [sum, percent(sum, sum)])),
      ],
    ],
  };
}
