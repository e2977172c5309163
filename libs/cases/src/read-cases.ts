import { compareText, listed, type CaseStatus } from '#base';
import { daysBetween, type ExchangeTime } from '#market';
import type { Store } from '#store';
import { groupNamed, kindredGroups, listFlags, type Flag } from '#surveillance';
import { isUndecided, OUTCOME_LABELS, type Case, type CaseItem, type ItemName } from './case.js';
import { CaseHistory, type Entry } from './history.js';
import { goneAmong } from './items.js';

export interface CaseQuery {
  readonly status?: CaseStatus;
  /** `null` asks for cases that have none. */
  readonly owner?: string | null;
  /** A group, or one of its firms. */
  readonly group?: string;
  /** Those that hold this flag, finding or auction. */
  readonly holds?: string;
  readonly overdue?: boolean;
  /** Each word is looked for in its name, title, groups, notes and files' names. */
  readonly search?: string;
}

export interface FullCase extends Case {
  /** Its flags as they now stand. */
  readonly flags: readonly Flag[];
  /** Its findings and auctions that the record no longer has. */
  readonly gone: readonly ItemName[];
}

/** What is known of a group, under this name or another that its firms have had. */
export interface GroupPast {
  readonly group: string;
  /** Newest first. */
  readonly flags: readonly Flag[];
  readonly cases: readonly Case[];
}

/** Undecided ones first, by due date; then the newest. */
export async function listCases(store: Store, query: CaseQuery = {}): Promise<Case[]> {
  const { status, owner, holds, overdue, search = '' } = query;
  const [{ manager }, time] = [store.dataSource, await store.journal.time()];
  const group = query.group === undefined ? undefined : ((await groupNamed(manager, query.group)) ?? query.group);
  const words = search.toLowerCase().split(/\s+/);
  const matches = ({ name, title, groups, history, files }: Case): boolean => {
    const text = [name, title, ...groups, ...history.map(({ note }) => note), ...files.map((file) => file.name)]
      .join(' ')
      .toLowerCase();
    return words.every((word) => text.includes(word));
  };
  const place = (one: Case): string =>
    isUndecided(one) ? `0 ${one.due ?? 'none'}` : one.status === 'referred' ? '1' : '2';
  return (await CaseHistory.all(manager))
    .map((history) => presentCase(history, time))
    .filter((one) => (status === undefined || one.status === status) && (owner === undefined || one.owner === owner))
    .filter(
      (one) =>
        (group === undefined || one.groups.includes(group)) && (overdue === undefined || one.overdue === overdue),
    )
    .filter((one) => (holds === undefined || one.items.some(({ ref }) => ref === holds)) && matches(one))
    .sort((a, b) => compareText(place(a), place(b)) || b.id - a.id);
}

export async function readCase(store: Store, name: string): Promise<FullCase> {
  const history = await CaseHistory.named(store.dataSource.manager, name);
  const { flagIds, groups } = history;
  const flags = await flagsOf(store, groups);
  return {
    ...presentCase(history, await store.journal.time()),
    flags: flags.filter(({ id }) => flagIds.includes(id)),
    gone: await goneAmong(store, history.items),
  };
}

export async function groupPast(store: Store, name: string): Promise<GroupPast> {
  const { manager } = store.dataSource;
  const group = (await groupNamed(manager, name)) ?? name;
  const kindred = await kindredGroups(manager, group);
  const cases = (await listCases(store)).filter(({ groups }) => groups.some((one) => kindred.has(one)));
  return { group, flags: await flagsOf(store, kindred), cases: cases.sort((a, b) => b.id - a.id) };
}

async function flagsOf(store: Store, groups: Iterable<string>): Promise<Flag[]> {
  const flags: Flag[] = [];
  for (const group of groups) flags.push(...(await listFlags(store, { group })));
  return flags.sort((a, b) => compareText(b.month, a.month));
}

export function presentCase(history: CaseHistory, time: ExchangeTime): Case {
  const { id, name, groups, items, entries, decision, now } = history;
  const { title, group, status, owner, due, outcome, version } = now;
  const [first = now] = entries;
  const [openedOn, today] = [time.dayOfDate(first.at), time.today()];
  const decidedOn = decision ? time.dayOfDate(decision.at) : null;
  const removed = new Set(entries.map(({ details }) => details.removedFile));
  const stamp = (entry: Entry): Pick<Case['history'][number], 'version' | 'at' | 'by'> => ({
    version: entry.version,
    at: time.formatDate(entry.at),
    by: entry.actor,
  });
  return {
    ...{ id, name, title, origin: first.details.origin ?? 'surveillance', group, groups, status, owner, due },
    overdue: isUndecided(now) && due !== null && due < today,
    outcome,
    result: entries.findLast(({ action }) => action === 'result recorded')?.note ?? null,
    ...{ openedOn, decidedOn, days: daysBetween(openedOn, decidedOn ?? today), version, items },
    files: entries.flatMap((entry) =>
      entry.details.file ? { ...entry.details.file, ...stamp(entry), removed: removed.has(entry.version) } : [],
    ),
    history: entries.map((entry) => ({
      ...stamp(entry),
      ...{ action: entry.action, what: describeEntry(entry, entries), note: entry.note },
      ...{ status: entry.status, owner: entry.owner, due: entry.due },
    })),
  };
}

export function describeEntry(entry: Entry, entries: readonly Entry[]): string {
  const { action, details, version, outcome } = entry;
  const names = (items: readonly CaseItem[]): string =>
    listed(
      items.map(({ kind, ref }) => `${kind} ${ref}`),
      5,
    );
  const { added = [], removed = [], file, removedFile } = details;
  if (action === 'changed') return changesIn(entry, entries[version - 2] ?? entry);
  if (action === 'closed' && outcome) return `closed with the outcome: ${OUTCOME_LABELS[outcome].toLowerCase()}`;
  if (action === 'opened' && added.length > 0) return `opened with ${names(added)}`;
  if (added.length + removed.length > 0) return `${action} ${names([...added, ...removed])}`;
  const fileName = (removedFile === undefined ? file : entries[removedFile - 1]?.details.file)?.name;
  return fileName === undefined ? action : `${action}: ${fileName}`;
}

function changesIn({ owner, due, title, group }: Entry, before: Entry): string {
  return listed([
    ...(owner === before.owner ? [] : [`assigned to ${owner ?? 'nobody'}`]),
    ...(due === before.due ? [] : [due === null ? 'due date removed' : `due on ${due}`]),
    ...(title === before.title ? [] : [`renamed from "${before.title}"`]),
    ...(group === before.group ? [] : [`said to be about ${group ?? 'no group'}`]),
  ]);
}
