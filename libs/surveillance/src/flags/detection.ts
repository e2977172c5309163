import { counted } from '#base';
import { monthOf, type Month } from '#market';
import { digestOf, lastPublicationOf, type Store } from '#store';
import { DETECTORS } from '../detectors/index.js';
import { readPeriod, trailingMonths } from '../method/month-conduct.js';
import { thresholdsFor, type Thresholds } from '../method/thresholds.js';
import type { Evidence, Finding, Instance } from './evidence.js';
import { findingsOf, noticesOf } from './findings.js';
import { FlagStore, type NewFlagEntry, type ReviewSession, type StoredFlag } from './flag-store.js';
import { flagId, latest } from './flag.js';
import { awaitingRebuild, readBy, unreadableDays, type UnreadableDays } from './unreadable-days.js';

interface Due {
  readonly month: Month;
  readonly thresholds: Thresholds;
  readonly inputKey: string;
  /** A day of it is being traded live. */
  readonly isInterim: boolean;
  readonly unreadable: readonly UnreadableDays[];
}

/** The months whose data, trailing data, thresholds or detectors have changed since their last run. */
export async function monthsDue(store: Store): Promise<Due[]> {
  const log = await store.journal.changes();
  const changes = await new FlagStore(store).thresholdChanges();
  const last = await new FlagStore(store).lastDetections();
  const outdated = await unreadableDays(store, log);
  const versions = DETECTORS.map(({ version }) => version);
  return [...new Set(log.publications.flatMap(({ months }) => months))].sort().flatMap((month) => {
    const thresholds = thresholdsFor(changes, month);
    const data = [...trailingMonths(month), month].map((one) => lastPublicationOf(log, one));
    const unreadable = readBy([month], outdated);
    const inputKey = digestOf([data, thresholds, versions, ...unreadable]);
    const isInterim = log.liveDays.some(({ day, state }) => state !== 'sealed' && monthOf(day) === month);
    return last.get(month)?.inputKey === inputKey ? [] : [{ month, thresholds, inputKey, isInterim, unreadable }];
  });
}

/**
 * Brings a month's flags up to date, if they are not. It only ever adds to a flag's history. It waits for views that
 * are to be built again. Without days that cannot be, it may raise a flag, but cannot say what has become of one.
 */
export function detectMonth(store: Store, month: Month): Promise<void> {
  return new FlagStore(store).detecting(async () => {
    const due = (await monthsDue(store)).find((one) => one.month === month);
    if (!due || awaitingRebuild(due.unreadable).length > 0) return;
    const isWhole = due.unreadable.length === 0;
    const period = await readPeriod(store, month);
    const findings = await findingsOf(period, due.thresholds);
    await new FlagStore(store).reviewing(async (session) => {
      const flags = new Map((await session.find({ month })).map((flag) => [latest(flag).flagId, flag]));
      for (const finding of findings) {
        const id = flagId(month, finding.pattern, finding.group);
        const flag = flags.get(id);
        if (flag && !isWhole) continue;
        const entry = flag ? await updated(session, flag, finding, due) : raised(id, month, finding);
        if (entry) await session.append(entry);
        flags.delete(id);
      }
      for (const flag of flags.values()) if (isWhole && latest(flag).supported) await session.append(unsupported(flag));
      await session.noteDetection({ month, inputKey: due.inputKey, notices: noticesOf(period) }, due.isInterim);
    });
  });
}

function toStore({ evidence, instances }: Finding): Exclude<NewFlagEntry['evidence'], number> {
  return { digest: digestOf([evidence, instances]), summary: evidence, instances };
}

function raised(id: string, month: Month, finding: Finding): NewFlagEntry {
  const { pattern, group, instances } = finding;
  return {
    flagId: id,
    version: 1,
    month,
    pattern,
    group,
    action: 'raised',
    note: counted(instances.length, 'instance'),
    actor: null,
    status: 'open',
    owner: null,
    supported: true,
    evidence: toStore(finding),
  };
}

/** The entry after a flag's last, with nothing changed yet. */
export function following(flag: StoredFlag): NewFlagEntry {
  const { flagId: id, version, month, pattern, group, status, owner, supported, evidenceId } = latest(flag);
  const state = { status, owner, supported, evidence: evidenceId };
  return { flagId: id, version: version + 1, month, pattern, group, action: '', note: null, actor: null, ...state };
}

async function updated(
  session: ReviewSession,
  flag: StoredFlag,
  finding: Finding,
  { isInterim }: Due,
): Promise<NewFlagEntry | null> {
  const evidence = toStore(finding);
  const { status, supported } = latest(flag);
  // While trading goes on, the peers' counts move every second, and that is no news.
  const isSame = isInterim
    ? finding.instances.length === (flag.evidence.summary as Evidence).instanceCount
    : evidence.digest === flag.evidence.digest;
  if (supported && isSame) return null;
  const next = { ...following(flag), supported: true, evidence };
  const total = counted(finding.instances.length, 'instance');
  const action = supported ? 'evidence updated' : 'supported again';
  const [before, now] = [flag.evidence.summary as Evidence, finding.evidence].map(({ detector }) => detector.version);
  const under = before === now ? '' : `, under version ${now} of the detector`;

  const unseen = await unseenSinceClosing(session, flag, finding);
  // A new version may count what the last one passed over, or name it otherwise, and the group has done nothing new.
  const fresh = under === '' || unseen.length === 0 ? unseen : await inChangedData(session, flag, unseen);
  if (fresh.length > 0) {
    const note = `${counted(fresh.length, 'new instance')} since it was ${status}; now ${total}${under}`;
    return { ...next, action: 'reopened', status: 'open', note };
  }
  const stays = unseen.length > 0 ? `. The data behind them has not changed, so it stays ${status}.` : '';
  return { ...next, action, note: `Now ${total}${under}${stays}` };
}

/** Of a dismissed or referred flag: those that were not before the person who closed it, and have not been added since. */
async function unseenSinceClosing(session: ReviewSession, flag: StoredFlag, finding: Finding): Promise<Instance[]> {
  const { status, evidenceId } = latest(flag);
  const closing = flag.history.findLast(({ action }) => action === status);
  if (!closing || !['dismissed', 'referred'].includes(status)) return [];
  const keys = new Set<string>();
  for (const id of new Set([closing.evidenceId, evidenceId]))
    for (const { key } of (await session.evidence(id)).instances as Instance[]) keys.add(key);
  return finding.instances.filter(({ key }) => !keys.has(key));
}

async function inChangedData(session: ReviewSession, flag: StoredFlag, instances: Instance[]): Promise<Instance[]> {
  const changed = await session.classDaysChangedSince(latest(flag).evidenceId);
  return instances.filter((one) => changed.has(`${one.class}/${one.day}`));
}

function unsupported(flag: StoredFlag): NewFlagEntry {
  const note = 'The data and thresholds as they now stand do not give this flag. Its last evidence is kept.';
  return { ...following(flag), action: 'no longer supported', supported: false, note };
}
