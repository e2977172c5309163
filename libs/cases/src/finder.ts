import { ifNotFound } from '#base';
import { FINDERS, search, UNDATED, type Find, type Finder, type Hit } from '#search';
import type { Store } from '#store';
import { readFlag } from '#surveillance';
import { listCases } from './read-cases.js';
import { standingOf } from './tables/case-tables.js';

export function searchWithCases(store: Store, text: string): Promise<Hit[]> {
  return search(store, text, [...FINDERS, findFlagsAndCases]);
}

/** A flag by its id, and a case by its name or by words of its title. */
const findFlagsAndCases: Finder = async ({ text, most, store }): Promise<Find[]> => {
  const wanted = text.toLowerCase();
  const cases = (await listCases(store))
    .map((one) => ({ one, exact: one.name.toLowerCase() === wanted }))
    .filter(({ one, exact }) => exact || ` ${one.title.toLowerCase()}`.includes(` ${wanted}`))
    .sort((a, b) => Number(b.exact) - Number(a.exact))
    .slice(0, most)
    .map(({ one, exact }) => ({
      kind: 'case',
      name: one.name,
      about: `${one.title} (${standingOf(one)})`,
      page: `/cases/${one.name}`,
      exact,
      ...UNDATED,
    }));
  const flag = /^\d{4}-\d\d-[0-9a-f]{8}$/.test(wanted) ? await readFlag(store, wanted).catch(ifNotFound) : null;
  if (!flag) return cases;
  return [
    {
      kind: 'flag',
      name: flag.id,
      about: flag.evidence.sentence,
      page: `/flags/${flag.id}`,
      exact: true,
      ...UNDATED,
      source: flag.source,
    },
    ...cases,
  ];
};
