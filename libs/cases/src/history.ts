import type { EntityManager } from 'typeorm';
import { caseName, groupBy, invariant, NotFoundError, quoted, type Actor } from '#base';
import { CaseEntry, CaseFile, seal } from '#store';
import type { CaseItem, Details, ItemName } from './case.js';

export interface Entry extends CaseEntry {
  readonly details: Details;
}

export type State = Pick<CaseEntry, 'title' | 'group' | 'status' | 'owner' | 'due' | 'outcome'>;

export interface NewEntry extends Partial<State> {
  readonly action: string;
  readonly actor: Actor | null;
  readonly note?: string | null;
  readonly details?: Details;
  /** By path. */
  readonly files?: ReadonlyMap<string, Buffer>;
}

export function isSameItem(a: ItemName, b: ItemName): boolean {
  return a.kind === b.kind && a.ref === b.ref;
}

export function flagsAmong(items: readonly ItemName[]): string[] {
  return items.flatMap(({ kind, ref }) => (kind === 'flag' ? ref : []));
}

/** All that has happened to one case, oldest first. Whoever adds to it holds the lock on reviews. */
export class CaseHistory {
  private constructor(
    private readonly manager: EntityManager,
    readonly id: number,
    readonly entries: Entry[],
  ) {}

  /** Oldest first. */
  static async all(manager: EntityManager): Promise<CaseHistory[]> {
    const entries = await manager.find(CaseEntry, { order: { caseId: 'ASC', version: 'ASC' } });
    return CaseHistory.grouped(manager, entries);
  }

  /** Those that are open or escalated, oldest first. */
  static async undecided(manager: EntityManager): Promise<CaseHistory[]> {
    const entries = await manager
      .createQueryBuilder(CaseEntry, 'c')
      .where(
        `c.case_id IN (SELECT case_id FROM (
           SELECT DISTINCT ON (case_id) case_id, outcome FROM case_history ORDER BY case_id, version DESC
         ) latest WHERE outcome IS NULL)`,
      )
      .orderBy({ 'c.caseId': 'ASC', 'c.version': 'ASC' })
      .getMany();
    return CaseHistory.grouped(manager, entries);
  }

  /** `name` is like C-12, or the number alone. */
  static async named(manager: EntityManager, name: string): Promise<CaseHistory> {
    const id = Number(/^(?:C-?)?(\d{1,9})$/i.exec(name.trim())?.[1] ?? 0);
    const entries = await manager.find(CaseEntry, { where: { caseId: id }, order: { version: 'ASC' } });
    if (entries.length === 0) throw new NotFoundError(`There is no case ${quoted(name)}.`);
    return new CaseHistory(manager, id, entries);
  }

  /** It is stored with its first entry, which gives its whole state. */
  static async next(manager: EntityManager): Promise<CaseHistory> {
    return new CaseHistory(manager, ((await manager.maximum(CaseEntry, 'caseId')) ?? 0) + 1, []);
  }

  private static grouped(manager: EntityManager, entries: readonly Entry[]): CaseHistory[] {
    return [...groupBy(entries, ({ caseId }) => caseId)].map(([id, its]) => new CaseHistory(manager, id, its));
  }

  get name(): string {
    return caseName(this.id);
  }

  get now(): Entry {
    const entry = this.entries.at(-1);
    invariant(entry, 'a case has a history');
    return entry;
  }

  get items(): CaseItem[] {
    return this.entries.reduce<CaseItem[]>(
      (items, { details: { added = [], removed = [] } }) => [
        ...items.filter((item) => !removed.some((gone) => isSameItem(item, gone))),
        ...added,
      ],
      [],
    );
  }

  get flagIds(): string[] {
    return flagsAmong(this.items);
  }

  get groups(): string[] {
    return [...new Set([this.now.group, ...this.items.map(({ group }) => group)].filter((group) => group !== null))];
  }

  /** The entry that gave it the outcome that it has. */
  get decision(): Entry | undefined {
    return this.entries[this.entries.findLastIndex(({ outcome }) => outcome === null) + 1];
  }

  async append({ files = new Map(), note = null, details = {}, ...change }: NewEntry): Promise<Entry> {
    const { manager, entries } = this;
    const next = { ...entries.at(-1), ...change, id: undefined, caseId: this.id, version: entries.length + 1 };
    const entry = (await manager.save(CaseEntry, { ...next, note, details, at: new Date() })) as Entry;
    for (const [path, content] of files) await manager.insert(CaseFile, { entryId: entry.id, path, content });
    await seal(manager, 'case entry', entry.id);
    entries.push(entry);
    return entry;
  }

  async filesOf({ id }: Entry): Promise<Map<string, Buffer>> {
    const files = await this.manager.find(CaseFile, { where: { entryId: id }, order: { path: 'ASC' } });
    return new Map(files.map(({ path, content }) => [path, content]));
  }
}
