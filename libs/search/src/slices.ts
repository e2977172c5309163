import type { Day, Micros } from '#market';

/** Where a row stands in a list that runs from the newest back. It brings the list's length along, to save counting again. */
export type Place = readonly [day: Day, ts: Micros, root: string, key: string | number, total?: number | undefined];

export interface Wanted {
  readonly limit: number;
  readonly after?: Place | null;
}

export interface Slice<T> {
  readonly rows: readonly { readonly item: T; readonly place: Place }[];
  readonly total: number;
}

const ROWS_AT_ONCE = 5000;

/** A whole list, a slice at a time. */
export async function* everySlice<T>(read: (wanted: Wanted) => Promise<Slice<T>>): AsyncGenerator<T[]> {
  for (let after: Place | null | undefined = null; after !== undefined;) {
    const { rows }: Slice<T> = await read({ limit: ROWS_AT_ONCE, after });
    yield rows.map(({ item }) => item);
    after = rows[ROWS_AT_ONCE - 1]?.place;
  }
}
