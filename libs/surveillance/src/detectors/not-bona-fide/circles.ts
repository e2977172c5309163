import { entryOf } from '#base';
import type { Micros, Sighting } from '#market';
import type { AimFacts } from '../../watches/measures.js';
import { accountsOf } from './cross-watch.js';

/** Sizes count as the same within one contract, or this share of the larger. */
const SIZES_WITHIN = 0.2;

function isAboutEqual(a: number, b: number): boolean {
  return Math.abs(a - b) <= Math.max(1, SIZES_WITHIN * Math.max(a, b));
}

/** Orders, in time order, that bring about the same contracts back to the account that sold them. Each is in one circle at most. */
export function circlesOf<Cross extends Sighting<AimFacts>>(orders: readonly Cross[], within: Micros): Cross[][] {
  /** By series and seller, oldest first. */
  const sales = new Map<string, Set<Cross>>();
  const salesBy = (series: string, seller: string): Set<Cross> =>
    entryOf(sales, `${series} ${seller}`, () => new Set());
  return orders.flatMap((last) => {
    const { instrument, ts, facts } = last;
    const { buyer, seller } = accountsOf(facts);
    // Breadth first, so the shortest circle is the one found. A map's iterator takes in what is added as it goes.
    const paths = new Map<string, Cross[]>([[buyer, []]]);
    for (const [holder, path] of paths) {
      const open = salesBy(instrument, holder);
      for (const sale of open) {
        const next = accountsOf(sale.facts).buyer;
        if (ts - sale.ts > within) open.delete(sale);
        else if (!paths.has(next) && isAboutEqual(sale.facts.qty, facts.qty)) paths.set(next, [...path, sale]);
      }
      if (paths.has(seller)) break;
    }
    const path = paths.get(seller);
    if (!path) salesBy(instrument, seller).add(last);
    for (const sale of path ?? []) salesBy(instrument, accountsOf(sale.facts).seller).delete(sale);
    return path ? [[...path.toSorted((a, b) => a.ts - b.ts), last]] : [];
  });
}
