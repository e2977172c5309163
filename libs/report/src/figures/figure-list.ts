import type { PilotReport } from '../pilot-report.js';

export type FigureValue = string | number | null;

/** One number of the report. */
export interface Figure {
  /** Its path, such as `7/0.10/orders`: the item, then any row, then the field. */
  readonly name: string;
  readonly path: readonly string[];
  readonly value: FigureValue;
}

/** The fields that say which row a row is. The first group that a row has, names it. */
const ROW_KEYS = [
  ['series', 'auction', 'endedAt'],
  ['size', 'spread'],
  ['afterMs', 'withinMs'],
  ...['spread', 'improvement', 'withinMs', 'fifth', 'firm', 'reason', 'responders'].map((key) => [key]),
];

/** The figures of the 25 items, and under `other` their second readings. */
export function itemFigures({ items, otherReadings }: PilotReport): Figure[] {
  return [...flatten(items, []), ...flatten(otherReadings, ['other'])].filter(({ path }) => !isListing(path));
}

/** Those and all the rest: the entries of the items that are lists, and the tables beyond the 25. */
export function allFigures({
  items,
  otherReadings: other,
  terminations,
  unrelatedOrders,
  competition,
}: PilotReport): Figure[] {
  return [...flatten(items, []), ...flatten({ other, terminations, unrelatedOrders, competition }, [])];
}

function isListing([item = '', field]: readonly string[]): boolean {
  return ['16', '18', '20'].includes(item) && field === 'auctions';
}

function* flatten(value: unknown, path: readonly string[]): Generator<Figure> {
  if (Array.isArray(value)) {
    for (const row of value as Record<string, FigureValue>[]) {
      const keys = ROW_KEYS.find((group) => group.every((key) => key in row)) ?? [];
      const rest = Object.fromEntries(Object.entries(row).filter(([field]) => !keys.includes(field)));
      yield* flatten(rest, [...path, keys.map((key) => String(row[key] ?? 'none')).join(' ')]);
    }
  } else if (typeof value === 'object' && value !== null) {
    for (const [field, part] of Object.entries(value))
      if (field !== 'absent') yield* flatten(part, field === 'rows' ? path : [...path, field]);
  } else {
    yield { name: path.join('/'), path, value: typeof value === 'boolean' ? String(value) : (value as FigureValue) };
  }
}
