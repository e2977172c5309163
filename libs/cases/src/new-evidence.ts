import type { Month } from '#market';
import type { Store } from '#store';
import {
  detectMonth,
  readSuppressions,
  suppressionOf,
  type Evidence,
  type NewFlagEntry,
  type OnFlagNews,
  type StoredFlag,
} from '#surveillance';
import { CaseHistory } from './history.js';
import { MOST_ITEMS } from './items.js';

/** Runs the detectors. What they find reaches its case in the same transaction, so no decision can pass it by. */
export async function detectForCases(store: Store, month: Month): Promise<void> {
  const time = await store.journal.time();
  const onNews: OnFlagNews = async (session, entry, flag) => {
    const { manager } = session;
    const { flagId, group, month: its, action, note, status } = entry;
    const needsCase = status === 'open' && entry.caseId === null && entry.supported;
    const undecided = needsCase ? await CaseHistory.undecided(manager) : [];
    const holder =
      entry.caseId === null
        ? undecided.find(({ flagIds }) => flagIds.includes(flagId))
        : await CaseHistory.named(manager, String(entry.caseId));
    if (holder) {
      await session.append({ ...entry, caseId: holder.id });
      if (isNews(entry, flag)) await holder.append({ action: `flag ${flagId}: ${action}`, actor: null, note });
      return;
    }
    // A flag that somebody took out of a case, or left out of one, comes back only with something new.
    const open = ['raised', 'reopened'].includes(action) ? undecided.find((one) => takes(one, group)) : undefined;
    const evidence = evidenceOf(entry);
    if (!open || !evidence || suppressionOf([entry], evidence, await readSuppressions(manager, time)))
      return session.append(entry);
    await session.append({ ...entry, caseId: open.id, owner: open.now.owner });
    const added = [{ kind: 'flag', ref: flagId, month: its, group, summary: evidence.sentence } as const];
    await open.append({
      action: 'added',
      actor: null,
      note: 'A new flag of a group that this case is about.',
      details: { added },
    });
  };
  await detectMonth(store, month, onNews);
}

function takes({ now, groups, items }: CaseHistory, group: string): boolean {
  return now.status === 'open' && groups.includes(group) && items.length < MOST_ITEMS;
}

function evidenceOf({ evidence }: NewFlagEntry): Evidence | undefined {
  return typeof evidence === 'number' ? undefined : (evidence.summary as Evidence);
}

/** Its peers' figures move with every file, and that is not worth an entry. */
function isNews(entry: NewFlagEntry, flag: StoredFlag | undefined): boolean {
  if (!flag || entry.action !== 'evidence updated') return true;
  return evidenceOf(entry)?.instanceCount !== (flag.evidence.summary as Evidence).instanceCount;
}
