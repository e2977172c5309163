import { listed, quoted } from '#base';
import { QueryError } from './query-error.js';

/** One row of a saved query's answer, before its values are checked. */
export interface GivenRow {
  readonly firm: string | null;
  readonly at: string | null;
  readonly class: string | null;
  readonly what: string | null;
  readonly series: string | null;
  readonly auction: string | null;
  readonly message: string | null;
  readonly harm: string | null;
  readonly premium: string | null;
}

export interface QueryColumn {
  readonly name: string;
  readonly type: string;
}

export const LONGEST_TEXT = 1000;

const TEXT = { says: 'text', types: ['text', 'character varying'] };
const DOLLARS = { says: 'a number', types: ['numeric', 'smallint', 'integer', 'bigint', 'real', 'double precision'] };
const COLUMNS: Record<keyof GivenRow, typeof TEXT> = {
  firm: TEXT,
  at: { says: 'a timestamp without a zone, such as started_at', types: ['timestamp without time zone'] },
  class: TEXT,
  what: TEXT,
  series: TEXT,
  auction: TEXT,
  message: { says: 'text or an array of text', types: [...TEXT.types, 'text[]'] },
  harm: DOLLARS,
  premium: DOLLARS,
};
const NEEDED = ['firm', 'at', 'class', 'what'];

export function checkColumns(columns: readonly QueryColumn[]): void {
  const faults = [
    ...NEEDED.filter((name) => !columns.some((one) => one.name === name)).map((name) => `it has no column ${name}`),
    ...columns.flatMap(({ name, type }) => {
      if (!Object.hasOwn(COLUMNS, name)) return `its column ${quoted(name)} is not one that a detector gives`;
      const { says, types } = COLUMNS[name as keyof GivenRow];
      return types.includes(type) ? [] : `its column ${name} is ${type}, and must be ${says}`;
    }),
  ];
  if (faults.length === 0) return;
  const optional = Object.keys(COLUMNS).filter((name) => !NEEDED.includes(name));
  throw new QueryError(
    `The query gives the wrong columns: ${faults.join('; ')}. It needs ${listed(NEEDED)}, and may have ${listed(optional)}.`,
  );
}

/** The select list that gives a `GivenRow` from the query `q`. A text that is too long is cut just past the limit. */
export function selectList(columns: readonly QueryColumn[]): string {
  const asText = (name: string): string => {
    const type = columns.find((one) => one.name === name)?.type;
    if (type === undefined) return 'NULL';
    if (type === 'text[]') return `array_to_string(q.${name}, ' ')`;
    return DOLLARS.types.includes(type) ? `round(q.${name}::numeric, 2)::text` : `q.${name}::text`;
  };
  return Object.keys(COLUMNS)
    .map((name) => `left(${asText(name)}, ${LONGEST_TEXT + 1}) AS "${name}"`)
    .join(', ');
}
