import { counted, groupBy, NotFoundError, sumOf } from '#base';
import type { Month } from '#market';
import type { Store } from '#store';
import { listFlags } from './flag.js';
import { readSuppressions, type StandingSuppression } from './suppressions.js';

export interface ListedSuppression extends StandingSuppression {
  /** What it hides now. */
  readonly flags: number;
  readonly instances: number;
}

/** Newest first. */
export async function listSuppressions(store: Store): Promise<ListedSuppression[]> {
  const all = await readSuppressions(store.dataSource.manager, await store.journal.time());
  const hidden = groupBy(await listFlags(store, { suppressed: true }), ({ suppressed }) => suppressed?.id);
  return all.map((one) => {
    const flags = hidden.get(one.id) ?? [];
    return { ...one, flags: flags.length, instances: sumOf(flags, ({ evidence }) => evidence.instanceCount) };
  });
}

export async function readSuppression(store: Store, id: number): Promise<ListedSuppression> {
  const found = (await listSuppressions(store)).find((one) => one.id === id);
  if (!found) throw new NotFoundError(`There is no suppression ${id}.`);
  return found;
}

/** By month, for those that have any. */
export async function hiddenNotices(store: Store): Promise<Map<Month, string>> {
  // Every month's page asks this, and mostly no flag need be read.
  const all = await readSuppressions(store.dataSource.manager, await store.journal.time());
  if (!all.some(({ state }) => state === 'in_force')) return new Map();
  const hidden = groupBy(await listFlags(store, { suppressed: true }), ({ month }) => month);
  return new Map(
    [...hidden].map(([month, flags]) => {
      const instances = counted(
        sumOf(flags, ({ evidence }) => evidence.instanceCount),
        'instance',
      );
      return [
        month,
        `${counted(flags.length, 'flag')} with ${instances} ${flags.length === 1 ? 'is' : 'are'} suppressed.`,
      ];
    }),
  );
}
