import {
  caseName,
  compareText,
  groupBy,
  invariant,
  isSavedName,
  NotFoundError,
  quoted,
  type Actor,
  type Pattern,
  type SavedName,
  type Status,
} from '#base';
import type { ExchangeTime, Month, Sources } from '#market';
import { digestOf, type FlagEntry, type Store } from '#store';
import { DetectorHistory } from '../saved/history.js';
import type { Evidence, Instance, Priority } from './evidence.js';
import { FlagStore, type FlagReader, type StoredFlag } from './flag-store.js';
import { readSuppressions, suppressionOf, type StandingSuppression } from './suppressions.js';

export interface HistoryEntry extends Pick<FlagEntry, 'version' | 'action' | 'note' | 'status' | 'owner'> {
  readonly at: string;
  /** `null` when the detectors acted. */
  readonly by: Actor | null;
}

export interface Flag {
  readonly id: string;
  readonly month: Month;
  /** A built-in pattern, or the name of a saved detector. */
  readonly pattern: Pattern | SavedName;
  readonly group: string;
  readonly rule: string;
  /** What its auctions and trades were taken from. */
  readonly source: Sources;
  readonly status: Status;
  readonly priority: Priority;
  readonly owner: string | null;
  /** False once corrected data or a new threshold no longer gives it. Its last evidence is kept. */
  readonly supported: boolean;
  /** The case that it follows, or was decided in. */
  readonly case: string | null;
  /** Set while it is kept out of the queue. */
  readonly suppressed: Pick<StandingSuppression, 'id' | 'reason' | 'until'> | null;
  /** How its group's flags of earlier months were decided. */
  readonly earlier: Readonly<Record<'referred' | 'cautioned' | 'dismissed', number>>;
  /** How many entries its history has. */
  readonly version: number;
  readonly evidence: Evidence;
  readonly history: readonly HistoryEntry[];
}

export interface FullFlag extends Flag {
  readonly evidence: Evidence & { readonly instances: readonly Instance[] };
}

export interface FlagQuery {
  readonly month?: Month;
  readonly pattern?: string;
  readonly group?: string;
  readonly class?: string;
  readonly status?: Status;
  /** `null` asks for flags that have none. */
  readonly owner?: string | null;
  /** Without it, both those that are suppressed and those that are not. */
  readonly suppressed?: boolean;
  /** Each word is looked for in its id, pattern, group, firms, case and sentence. */
  readonly search?: string;
}

/** The same in every database that holds the same data. */
export function flagId(month: Month, pattern: string, group: string): string {
  return `${month}-${digestOf([pattern, group]).slice(0, 8)}`;
}

export function latest({ history }: Pick<StoredFlag, 'history'>): FlagEntry {
  const entry = history.at(-1);
  invariant(entry, 'a flag has a history');
  return entry;
}

export async function storedFlag(reader: FlagReader, id: string): Promise<StoredFlag> {
  const [stored] = await reader.find({ flagId: id });
  if (!stored) throw new NotFoundError(`There is no flag ${quoted(id)}.`);
  return stored;
}

export function isDecided(status: string): boolean {
  return ['dismissed', 'referred', 'cautioned'].includes(status);
}

/** The data supports it, and it is neither decided nor suppressed. */
export function isAwaiting({ supported, status, suppressed }: Flag): boolean {
  return supported && !isDecided(status) && !suppressed;
}

/** A month's flags that somebody has yet to decide. */
export async function flagsAwaiting(store: Store, month: Month): Promise<Flag[]> {
  return (await listFlags(store, { month })).filter(isAwaiting);
}

/** Most urgent first: those that await someone, then by score. */
export async function listFlags(store: Store, query: FlagQuery): Promise<Flag[]> {
  const { month, pattern, group, status, owner } = query;
  if (pattern !== undefined && isSavedName(pattern))
    (await DetectorHistory.of(store.dataSource.manager, pattern)).required();
  const present = await presenter(store, group);
  // A pattern is shown as "Self-termination", and stored as self_termination.
  const plain = (text: string): string => text.toLowerCase().replace(/[_-]/g, ' ');
  const words = (query.search ?? '').split(/\s+/).map(plain);
  const matches = (flag: Flag): boolean => {
    const { firms, sentence } = flag.evidence;
    const text = plain([flag.id, flag.pattern, flag.group, flag.case, ...firms, sentence].join(' '));
    return words.every((word) => text.includes(word));
  };
  const isSettled = (flag: Flag): number => (isAwaiting(flag) ? 0 : flag.supported ? 1 : 2);
  return (await new FlagStore(store).find({ month, pattern, group }))
    .map(present)
    .filter((flag) => (status === undefined || flag.status === status) && (owner === undefined || flag.owner === owner))
    .filter(({ evidence }) => query.class === undefined || evidence.classes.includes(query.class))
    .filter(({ suppressed }) => query.suppressed === undefined || query.suppressed === (suppressed !== null))
    .filter(matches)
    .sort((a, b) => isSettled(a) - isSettled(b) || b.evidence.score - a.evidence.score || compareText(a.id, b.id));
}

/** With every instance; as it stands or, given a version, as it stood then. */
export async function readFlag(store: Store, id: string, version?: number): Promise<FullFlag> {
  const all = (await storedFlag(new FlagStore(store), id)).history;
  if (version !== undefined && !all[version - 1]) throw new NotFoundError(`Flag ${id} has versions 1 to ${all.length}`);
  const history = all.slice(0, version);
  const evidence = await new FlagStore(store).evidence(latest({ history }).evidenceId);
  const flag = (await presenter(store, latest({ history }).group))({ history, evidence });
  return { ...flag, evidence: { ...flag.evidence, instances: evidence.instances as Instance[] } };
}

/** For the flags of `only` that group, or of any. */
async function presenter(store: Store, only: string | undefined): Promise<(stored: StoredFlag) => Flag> {
  const [reader, time] = [new FlagStore(store), await store.journal.time()];
  const suppressions = await readSuppressions(reader.manager, time);
  const byGroup = groupBy(await reader.lastEntries(only), ({ group }) => group);
  return (stored) => presentFlag(stored, time, suppressions, byGroup.get(latest(stored).group) ?? []);
}

function presentFlag(
  stored: StoredFlag,
  time: ExchangeTime,
  suppressions: readonly StandingSuppression[],
  ofGroup: readonly FlagEntry[],
): Flag {
  const { flagId: id, month, pattern, group, status, owner, supported, version, caseId } = latest(stored);
  const evidence = stored.evidence.summary as Evidence;
  const hiding = suppressionOf(stored.history, evidence, suppressions);
  const earlier = (wanted: Status): number =>
    ofGroup.filter((one) => one.month < month && one.status === wanted).length;
  return {
    id,
    month,
    pattern: pattern as Flag['pattern'],
    group,
    rule: evidence.rule,
    source: evidence.source ?? 'simulation',
    status: status as Status,
    priority: evidence.priority,
    owner,
    supported,
    case: caseId === null ? null : caseName(caseId),
    suppressed: hiding ? { id: hiding.id, reason: hiding.reason, until: hiding.until } : null,
    earlier: { referred: earlier('referred'), cautioned: earlier('cautioned'), dismissed: earlier('dismissed') },
    version,
    evidence,
    history: stored.history.map((entry) => ({
      version: entry.version,
      at: time.formatDate(entry.at),
      by: entry.actor,
      action: entry.action,
      note: entry.note,
      status: entry.status,
      owner: entry.owner,
    })),
  };
}
