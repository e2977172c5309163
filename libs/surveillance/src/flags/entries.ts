import { counted } from '#base';
import type { Month } from '#market';
import { digestOf } from '#store';
import type { Evidence, Finding, Instance } from './evidence.js';
import type { NewFlagEntry, ReviewSession, StoredFlag } from './flag-store.js';
import { isDecided, latest } from './flag.js';

/* What the detectors add to a flag's history. */

function toStore({ evidence, instances }: Finding): Exclude<NewFlagEntry['evidence'], number> {
  return { digest: digestOf([evidence, instances]), summary: evidence, instances };
}

export function raised(id: string, month: Month, finding: Finding): NewFlagEntry {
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
    caseId: null,
    evidence: toStore(finding),
  };
}

/** The entry after a flag's last, with nothing changed yet. */
export function following(flag: StoredFlag): NewFlagEntry {
  const { flagId: id, version, month, pattern, group, status, owner, supported, caseId, evidenceId } = latest(flag);
  const state = { status, owner, supported, caseId, evidence: evidenceId };
  return { flagId: id, version: version + 1, month, pattern, group, action: '', note: null, actor: null, ...state };
}

/** `null` if there is nothing to add. */
export async function updated(
  session: ReviewSession,
  flag: StoredFlag,
  finding: Finding,
  isInterim: boolean,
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
    // Enforcement has it, and more of the same does not take it back.
    if (status === 'referred') return { ...next, action: 'evidence added', note };
    return { ...next, action: 'reopened', status: 'open', caseId: null, note };
  }
  const stays = unseen.length > 0 ? `. The data behind them has not changed, so it stays ${status}.` : '';
  return { ...next, action, note: `Now ${total}${under}${stays}` };
}

/** Of a flag that is decided: those that were not before the person who closed it, and have not been added since. */
async function unseenSinceClosing(session: ReviewSession, flag: StoredFlag, finding: Finding): Promise<Instance[]> {
  const { status, evidenceId } = latest(flag);
  const closing = flag.history.findLast(({ action }) => action === status);
  if (!closing || !isDecided(status)) return [];
  const keys = new Set<string>();
  for (const id of new Set([closing.evidenceId, evidenceId]))
    for (const { key } of (await session.evidence(id)).instances as Instance[]) keys.add(key);
  return finding.instances.filter(({ key }) => !keys.has(key));
}

async function inChangedData(session: ReviewSession, flag: StoredFlag, instances: Instance[]): Promise<Instance[]> {
  const changed = await session.classDaysChangedSince(latest(flag).evidenceId);
  return instances.filter((one) => changed.has(`${one.class}/${one.day}`));
}

export function unsupported(flag: StoredFlag, why: string): NewFlagEntry {
  return {
    ...following(flag),
    action: 'no longer supported',
    supported: false,
    note: `${why} Its last evidence is kept.`,
  };
}
