import { formatCount, InputError, isSavedName, printable, quoted, statement, type SavedName } from '#base';
import type { Priority } from '../flags/evidence.js';

/** One version of a detector that an analyst wrote. */
export interface Definition {
  /** What it looks for, in words. Each of its flags says this. */
  readonly about: string;
  readonly query: string;
  readonly rule: string;
  /** A group with fewer in a month is not flagged. */
  readonly leastInstances: number;
  readonly priority: Priority;
}

export const LONGEST_QUERY = 20_000;

const USUAL = { rule: '4.1', leastInstances: 1, priority: 'medium' } as const;

export function checkName(name: string): SavedName {
  if (isSavedName(name)) return name;
  throw new InputError(
    `${quoted(name)} cannot be a detector's name. Write own_ and then up to 36 small letters, digits and underscores, like own_late_cancels.`,
  );
}

/** What is not given stays as it was in the last version. */
export function definitionOf(given: Partial<Definition>, last: Definition | undefined): Definition {
  const [about, query] = [given.about ?? last?.about, given.query ?? last?.query];
  if (about === undefined || query === undefined)
    throw new InputError('A new detector needs a query, and some words about what it looks for.');
  const { rule, leastInstances, priority } = last ?? USUAL;
  return {
    about: statement('What it looks for', about, 400).replaceAll('\n', ' '),
    query: queryText(query),
    rule: statement('A rule', given.rule ?? rule, 60).replaceAll('\n', ' '),
    leastInstances: given.leastInstances ?? leastInstances,
    priority: given.priority ?? priority,
  };
}

/** Whoever adopts a query must be able to see all of it. */
function queryText(given: string): string {
  const query = given
    .replaceAll('\r\n', '\n')
    .trimEnd()
    .replace(/^\uFEFF/, '');
  if (query === '') throw new InputError('The query is blank');
  if (query.length > LONGEST_QUERY)
    throw new InputError(`A query can have at most ${formatCount(LONGEST_QUERY)} characters`);
  const lines = query.replaceAll('\t', ' ').split('\n');
  const hidden = lines.findIndex((line) => printable(line) !== line || line.includes('\uFFFD'));
  if (hidden >= 0)
    throw new InputError(`Line ${hidden + 1} of the query holds a character that does not print, or is not UTF-8`);
  return query;
}
