import { InputError } from '#base';
import type { Store } from '#store';
import { FINDERS, type Find, type Finder } from './finders.js';
import { Reader } from './reader.js';

/** From each finder. */
export const MOST_HITS = 100;

export interface Hit extends Find {
  /** The search found more than it lists. It is the same in every hit. */
  readonly cutShort: boolean;
}

/** Whatever in the current record answers to the text: whole names first, and then those that begin with it. */
export async function search(store: Store, typed: string, finders: readonly Finder[] = FINDERS): Promise<Hit[]> {
  // As a name is read from a file.
  const text = typed.trim().normalize('NFC').replaceAll('\u00A0', ' ');
  if (text === '') throw new InputError('Give an id, a name or a symbol to search for.');
  const lists = await Reader.over(store, async (reader) => {
    const found: Find[][] = [];
    for (const find of finders) found.push(await find({ text, most: MOST_HITS + 1, store, reader }));
    return found;
  });
  const cutShort = lists.some(({ length }) => length > MOST_HITS);
  return lists
    .flatMap((finds) => finds.slice(0, MOST_HITS))
    .sort((a, b) => Number(b.exact) - Number(a.exact))
    .map((find) => ({ ...find, cutShort }));
}
