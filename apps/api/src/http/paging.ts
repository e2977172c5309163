import { z } from 'zod';
import { formatCount, InputError } from '#base';

export const LONGEST_PAGE = 1000;
export const LONGEST_EXPORT = 50_000;

export const PAGING = {
  limit: z.coerce.number().int().min(1).max(LONGEST_PAGE).default(100).describe('How many to give at most'),
  cursor: z.string().max(2000).optional().describe("Another page's Next-Cursor or Previous-Cursor"),
  format: z
    .enum(['json', 'csv'])
    .optional()
    .describe(`csv gives the whole list as one file, of at most ${formatCount(LONGEST_EXPORT)} rows`),
};

/** A handler only reads forwards. `lists.ts` makes the way back, and the export, out of that. */
export interface Paging {
  readonly limit: number;
  readonly cursor?: string;
}

/** Goes out as a plain list, with the rest in its headers. */
export interface Page<T> {
  readonly items: readonly T[];
  readonly next: string | null;
  /** How many the whole list holds. `null` only where counting takes seconds, and has a route of its own. */
  readonly total: number | null;
  /** How many come before this page, if the handler knows. */
  readonly offset?: number;
}

/** Where the page before ended; `null` on the first. */
export function placeOf<Place>({ cursor }: Paging, shape: z.ZodType<Place>): Place | null {
  try {
    return cursor === undefined ? null : shape.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
  } catch {
    throw new InputError('That cursor is not one that this list gave.');
  }
}

/** `found` holds one more than the limit if there is a next page. */
export function pageOf<T>(
  found: readonly T[],
  { limit }: Paging,
  place: (last: T) => unknown,
  total: number | null,
): Page<T> {
  const last = found.length > limit ? found[limit - 1] : undefined;
  return {
    items: found.slice(0, limit),
    total,
    next: last === undefined ? null : Buffer.from(JSON.stringify(place(last))).toString('base64url'),
  };
}

/** For a list that is read whole. It goes on after the last one seen or, if that has left the list, from its place. */
export function pageFrom<T>(all: readonly T[], paging: Paging, keyOf: (item: T) => string | number): Page<T> {
  const [key, index] = placeOf(paging, z.tuple([z.union([z.string(), z.number()]), z.int().min(0)])) ?? [null, 0];
  const from = all.findIndex((item) => keyOf(item) === key) + 1 || index;
  const found = all.slice(from, from + paging.limit + 1);
  return { ...pageOf(found, paging, (last) => [keyOf(last), from + paging.limit - 1], all.length), offset: from };
}

/** Reads no more of a stream than the page needs. */
export async function firstOf<T>(stream: AsyncIterable<T>, { limit }: Paging): Promise<T[]> {
  const found: T[] = [];
  for await (const item of stream) if (found.push(item) > limit) break;
  return found;
}

export function mapPage<T, U>({ items, ...page }: Page<T>, present: (item: T) => U): Page<U> {
  return { ...page, items: items.map(present) };
}
