import type { Shape } from '../api/client';
import { capital, count } from '../words';

/* A figure is named by its path: the item, any row, and then its field. */

export type Figure = Pick<Shape<'Figure'>, 'path' | 'value'>;

const FIELDS: Partial<Record<string, string>> = {
  numerator: 'Number',
  denominator: 'Out of',
  percent: 'Share',
  affiliated: 'By the initiator or an affiliate',
  averageImprovement: 'Average improvement',
  autoMatchImprovement: 'Improvement with auto-match',
  singlePriceImprovement: 'With a single price',
  marketMakers: 'makers',
  otherMembers: 'others',
};

export function fieldName(path: readonly string[]): string {
  return capital(
    path.map((field) => FIELDS[field] ?? field.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)).join(' '),
  );
}

export function shown({ path, value }: Figure): string {
  if (value === null) return 'n/a';
  if (typeof value === 'number') return count(value);
  if (Number.isNaN(Number(value))) return value;
  return /average(?!Responders)|improvement|difference/i.test(path.at(-1) ?? '')
    ? value.replace(/^-?/, '$&$$')
    : /Responders/.test(path.at(-1) ?? '')
      ? value
      : `${value}%`;
}

export const TIMING_ITEMS = [15, 17, 19];

export function rowName(item: number, row: string): string {
  if (TIMING_ITEMS.includes(item)) return `${(Number(row) / 1000).toFixed(1)} s`;
  return item > 13 || row === 'none' ? row : row.replace(/^-?/, '$&$$');
}

export interface ItemFigures {
  readonly single: Shape<'Figure'>[];
  /** Row by row, each with the same fields. */
  readonly rows: { readonly row: string; readonly cells: (Shape<'Figure'> & { readonly field: string[] })[] }[];
}

export function figuresOf(item: number, all: readonly Shape<'Figure'>[]): ItemFigures {
  const { single, rows }: ItemFigures = { single: [], rows: [] };
  for (const figure of all.filter(({ path }) => path[0] === String(item))) {
    const [row = '', ...field] = figure.path.slice(figure.path[1] === 'firms' ? 2 : 1);
    if (field.length === 0) single.push(figure);
    else if (rows.at(-1)?.row === row) rows.at(-1)?.cells.push({ ...figure, field });
    else rows.push({ row, cells: [{ ...figure, field }] });
  }
  return { single, rows };
}
