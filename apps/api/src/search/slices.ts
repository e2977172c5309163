import { z } from 'zod';
import type { Slice, Wanted } from '#search';
import { day, name } from '../http/fields.js';
import { mapPage, pageOf, placeOf, type Page, type Paging } from '../http/paging.js';

/** A page of one of the lists that run from the newest back. `key` is what tells apart rows of one instant. */
export async function sliced<T>(
  paging: Paging,
  key: z.ZodType<string | number>,
  read: (wanted: Wanted) => Promise<Slice<T>>,
): Promise<Page<T>> {
  const after = placeOf(paging, z.tuple([day, z.int(), name, key, z.int().min(0).optional()]));
  const { rows, total } = await read({ limit: paging.limit + 1, after });
  return mapPage(
    pageOf(rows, paging, ({ place }) => place, total),
    ({ item }) => item,
  );
}
