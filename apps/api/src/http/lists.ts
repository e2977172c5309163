import { formatCount, InputError } from '#base';
import { LONGEST_EXPORT, LONGEST_PAGE, type Page, type Paging } from './paging.js';

/** A paged route's handler, with its filters fixed. */
export type ReadPage = (paging: Paging) => Promise<Page<unknown>>;

/** A page as the caller gets it. */
export interface PlacedPage {
  readonly items: readonly unknown[];
  readonly total: number | null;
  readonly offset: number | null;
  readonly next: string | null;
  readonly previous: string | null;
}

/** The way back is found by reading from the start, so it is offered only this far in. */
const FARTHEST_BACK = 100_000;

/** `PLACE.OFFSET` goes on from a handler's own place, and `.OFFSET` is found by counting. Older ones are a bare place. */
const CURSOR = /^([\w-]*)\.(\d{1,15})$/;

export async function placedPage(read: ReadPage, { limit, cursor = '.0' }: Paging): Promise<PlacedPage> {
  const [, place = cursor, digits] = CURSOR.exec(cursor) ?? [];
  const said = digits === undefined ? null : Number(digits);
  const page = place === '' ? await pageAt(read, said ?? 0, limit) : await read({ limit, cursor: place });
  const offset = page.offset ?? offsetOf(page, said);
  const before = offset ? Math.max(offset - limit, 0) : null;
  return {
    items: page.items,
    total: page.total ?? (page.next === null && offset !== null ? offset + page.items.length : null),
    offset,
    next: page.next !== null && offset !== null ? `${page.next}.${offset + page.items.length}` : page.next,
    previous: before !== null && before <= FARTHEST_BACK ? `.${before}` : null,
  };
}

async function pageAt(read: ReadPage, offset: number, limit: number): Promise<Page<unknown>> {
  if (offset > FARTHEST_BACK) throw new InputError('That cursor is not one that this list gave.');
  let cursor: string | undefined;
  for (let passed = 0; passed < offset;) {
    const { items, next, total } = await read({ limit: Math.min(offset - passed, LONGEST_PAGE), cursor });
    passed += items.length;
    if (next === null) return { items: [], next, total, offset: passed };
    cursor = next;
  }
  return { ...(await read({ limit, cursor })), offset };
}

/** The list may have changed since the cursor was given, and a page must still lie within its count. */
function offsetOf({ items, next, total }: Page<unknown>, said: number | null): number | null {
  if (total === null) return said;
  const rest = Math.max(total - items.length, 0);
  if (next === null) return rest;
  return said === null ? null : Math.max(Math.min(said, rest - 1), 0);
}

/** The whole list, a page at a time. One that is too long is refused at its first page. */
export async function* everyPage(read: ReadPage): AsyncGenerator<readonly unknown[]> {
  let [cursor, given]: [string | null | undefined, number] = [undefined, 0];
  while (cursor !== null) {
    const { items, next, total }: Page<unknown> = await read({ limit: LONGEST_PAGE, cursor });
    given += items.length;
    const rows = Math.max(total ?? 0, given);
    if (rows > LONGEST_EXPORT) {
      throw new InputError(
        `An export holds at most ${formatCount(LONGEST_EXPORT)} rows, and this list has ${formatCount(rows)}. Narrow it with a filter.`,
      );
    }
    yield items;
    cursor = next;
  }
}
