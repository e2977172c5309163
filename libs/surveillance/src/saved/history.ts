import type { EntityManager } from 'typeorm';
import { groupBy, NotFoundError, quoted, type SavedName } from '#base';
import type { Month } from '#market';
import { DetectorEntry, LOCKS, lockUntilCommit, seal, type Store } from '#store';
import type { Definition } from './definition.js';
import type { SavedVersion } from './findings.js';

export type NewEntry = Pick<DetectorEntry, 'action' | 'version' | 'actor'> &
  Partial<Pick<DetectorEntry, 'definition' | 'test' | 'from' | 'reason'>>;

/** A version that is in force, with the id of the entry that adopted it. */
export interface Adopted extends SavedVersion {
  readonly adoptionId: number;
}

/** All that has been done to one saved detector, oldest first. */
export class DetectorHistory {
  constructor(
    readonly name: SavedName,
    readonly entries: readonly DetectorEntry[],
  ) {}

  /** In order of name. What the back-tests found is left out. */
  static async all(store: Store): Promise<DetectorHistory[]> {
    const entries = await store.dataSource.manager.find(DetectorEntry, { order: { name: 'ASC', id: 'ASC' } });
    return [...groupBy(entries, ({ name }) => name)].map(([name, its]) => new DetectorHistory(name, its));
  }

  /** It has no entries if nothing was saved under the name. */
  static async of(manager: EntityManager, name: SavedName): Promise<DetectorHistory> {
    const query = manager.createQueryBuilder(DetectorEntry, 'd').addSelect('d.test').where({ name });
    return new DetectorHistory(name, await query.orderBy('d.id').getMany());
  }

  /** Changes take turns, so that each is decided on the whole history. */
  static async append(
    store: Store,
    name: SavedName,
    decide: (history: DetectorHistory) => NewEntry | null,
  ): Promise<void> {
    await store.dataSource.transaction(async (manager) => {
      await lockUntilCommit(manager, LOCKS.detectors);
      const entry = decide(await DetectorHistory.of(manager, name));
      if (!entry) return;
      const { id } = await manager.save(DetectorEntry, { ...entry, name, at: new Date() });
      await seal(manager, 'detector', id);
    });
  }

  get savings(): DetectorEntry[] {
    return this.entries.filter(({ action }) => action === 'saved');
  }

  /** Those that still hold for some month. An adoption takes over from its month on, and retiring ends them all. */
  get adoptions(): DetectorEntry[] {
    return this.entries.reduce<DetectorEntry[]>((standing, entry) => {
      if (entry.action === 'retired') return [];
      if (entry.action !== 'adopted') return standing;
      return [...standing.filter(({ from }) => (from ?? '') < (entry.from ?? '')), entry];
    }, []);
  }

  required(): this {
    if (this.entries.length > 0) return this;
    throw new NotFoundError(`There is no detector ${quoted(this.name)}.`);
  }

  /** With no number, the latest. */
  version(wanted: number = this.savings.length): SavedVersion {
    const { name, savings } = this.required();
    const saving = savings[wanted - 1];
    if (!saving) throw new NotFoundError(`${name} has no version ${wanted}. Its latest is ${savings.length}.`);
    return { name, version: wanted, definition: saving.definition as Definition };
  }

  inForce(month: Month): Adopted | null {
    const adoption = this.adoptions.findLast(({ from }) => from === null || from <= month);
    return adoption ? { ...this.version(adoption.version), adoptionId: adoption.id } : null;
  }

  lastTest(version: number): DetectorEntry | undefined {
    return this.entries.findLast((entry) => entry.action === 'tested' && entry.version === version);
  }
}
