import { groupBy } from '#base';

/** Some figures that cannot be given, and why. */
export interface Absence {
  readonly reason: string;
  /**
   * Each is a place in the report, such as `7` or `other/23`, and then after a colon the fields in
   * it that are withheld. With no colon, all of it is.
   */
  readonly figures: readonly string[];
}

/** They say which row a row is, in tables whose rows are always listed. */
const ROW_NAMES = ['withinMs', 'afterMs', 'fifth', 'reason'];

type Node = Record<string, unknown>;

/** Makes the absent figures `null`, and gives each item that has one its reasons. It changes `sections`. */
export function withhold(sections: Readonly<Record<string, object>>, absences: readonly Absence[]): void {
  for (const figure of absences.flatMap(({ figures }) => figures)) {
    const [place = '', fields] = figure.split(':');
    blank(place.split('/').reduce<unknown>(partOf, sections), fields?.split(',') ?? null);
  }
  const reasons = absences.flatMap((absence) => itemsIn(absence).map((item) => ({ item, reason: absence.reason })));
  for (const [item, its] of groupBy(reasons, (one) => one.item))
    (sections[item] as Node).absent = its.map(({ reason }) => reason).join(' ');
}

/** Those of the 25 that it touches. */
export function itemsIn({ figures }: Absence): number[] {
  return [...new Set(figures.map((figure) => parseInt(figure)).filter((item) => item > 0))].sort((a, b) => a - b);
}

function partOf(node: unknown, name: string): unknown {
  return Array.isArray(node)
    ? (node as Node[]).find(({ reason }) => reason === name)
    : (node as Node | undefined)?.[name];
}

function blank(node: unknown, fields: readonly string[] | null): void {
  if (typeof node !== 'object' || node === null) return;
  for (const [name, value] of Object.entries(node as Node)) {
    const isWithheld = fields?.includes(name) ?? !ROW_NAMES.includes(name);
    const hasFixedRows = Array.isArray(value) && ROW_NAMES.some((key) => key in ((value[0] ?? {}) as Node));
    if (typeof value !== 'object' || value === null) (node as Node)[name] = isWithheld ? null : value;
    else if (isWithheld && Array.isArray(value) && !hasFixedRows) (node as Node)[name] = [];
    else blank(value, isWithheld ? null : fields);
  }
}
