import { InputError, listed, personOf, statement, type Actor, type CaseOrigin } from '#base';
import type { Store } from '#store';
import { FlagStore, latest } from '#surveillance';
import { CaseFlags } from './case-flags.js';
import type { ItemName } from './case.js';
import { CaseHistory } from './history.js';
import { findItems } from './items.js';
import { checkTerms, type Terms } from './terms.js';

export interface NewCase extends Terms {
  readonly title: string;
  readonly origin?: CaseOrigin;
  readonly note?: string;
  readonly items?: readonly ItemName[];
}

/** Gives its name. It is its opener's, unless another owner is named. */
export async function openCase(store: Store, given: NewCase, actor: Actor): Promise<string> {
  const { origin = 'surveillance' } = given;
  const [added, time] = [await findItems(store, given.items ?? []), await store.journal.time()];
  const note = given.note === undefined ? null : statement('A note', given.note);
  if (added.length === 0 && origin === 'surveillance')
    throw new InputError('A case needs a flag, a finding or an auction, unless it comes from a tip or a complaint.');
  return new FlagStore(store).reviewing(async (session) => {
    const history = await CaseHistory.next(session.manager);
    const state = {
      owner: personOf(actor),
      group: null,
      due: null,
      ...(await checkTerms(session, time, given, actor)),
    };
    const flags = new CaseFlags(session, history, actor);
    await history.append({
      action: 'opened',
      actor,
      note,
      details: { origin, added },
      ...state,
      status: 'open',
      outcome: null,
    });
    await flags.join(history.flagIds, state.owner);
    // Flags that were referred by themselves need a case for their pack and result, and no second referral.
    const entries = (await flags.stored()).map(latest);
    if (
      entries.length === added.length &&
      entries.length > 0 &&
      entries.every(({ status, caseId }) => status === 'referred' && caseId === history.id)
    ) {
      const versions = Object.fromEntries(entries.map(({ flagId, version }) => [flagId, version]));
      const why = `${listed(history.flagIds.map((id) => `Flag ${id}`))} had been referred before the case was opened.`;
      await history.append({
        action: 'referral taken over',
        actor,
        note: why,
        details: { versions },
        status: 'referred',
        outcome: 'referral',
      });
    }
    return history.name;
  });
}
