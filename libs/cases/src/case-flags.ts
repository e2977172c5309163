import { ConflictError, type Actor, type Status } from '#base';
import {
  following,
  isDecided,
  latest,
  requireSecondPerson,
  storedFlag,
  type NewFlagEntry,
  type ReviewSession,
  type StoredFlag,
} from '#surveillance';
import type { Details } from './case.js';
import { CaseHistory } from './history.js';

/** Keeps a case's flags in step with it. Each step is an entry in the flag's own history. */
export class CaseFlags {
  constructor(
    private readonly session: ReviewSession,
    private readonly history: CaseHistory,
    private readonly actor: Actor,
  ) {}

  /** A flag that was decided keeps its decision, and one that another case referred stays that case's. Any other is now in review, with the case's owner. */
  async join(ids: readonly string[], owner: string | null): Promise<void> {
    const others = await this.otherCases();
    for (const flag of await this.stored(ids)) {
      const { flagId, status, caseId } = latest(flag);
      const holder = others.find(({ flagIds }) => flagIds.includes(flagId));
      if (holder) throw new ConflictError(`Flag ${flagId} is in case ${holder.name}. Take it out of that one first.`);
      const taken = isDecided(status) ? {} : { owner, status: status === 'open' ? 'in_review' : status };
      await this.append(flag, {
        action: 'added to a case',
        caseId: (status === 'referred' ? caseId : null) ?? this.history.id,
        ...taken,
      });
    }
  }

  async leave(ids: readonly string[], reason: string): Promise<void> {
    for (const flag of await this.own(ids))
      await this.append(flag, { action: 'taken out of a case', caseId: null }, reason);
  }

  async assign(owner: string | null): Promise<void> {
    for (const flag of await this.own()) {
      const now = latest(flag);
      if (!isDecided(now.status) && now.owner !== owner) await this.append(flag, { action: 'assigned', owner });
    }
  }

  /** Moves those that await a decision. One that the data no longer supports can only be dismissed. */
  async decide(status: Exclude<Status, 'open' | 'in_review'>, reason: string | null): Promise<Details> {
    const [moved, versions]: [string[], Record<string, number>] = [[], {}];
    const awaiting = (await this.own()).filter((flag) => !isDecided(latest(flag).status));
    for (const flag of awaiting) {
      const now = latest(flag);
      if (now.status === status || (!now.supported && status !== 'dismissed')) continue;
      if (status === 'referred') await this.requireEscalated(flag);
      await this.append(flag, { action: status, status }, reason);
      moved.push(now.flagId);
    }
    for (const flag of await this.stored()) versions[latest(flag).flagId] = latest(flag).version;
    return { moved, versions };
  }

  /** Undoes the case's own decisions, and takes back flags that new instances reopened. Gives those that another case now holds. */
  async reopen(moved: readonly string[], reason: string): Promise<string[]> {
    const elsewhere = (await this.otherCases()).flatMap(({ flagIds }) => flagIds);
    const gone: string[] = [];
    for (const flag of await this.stored()) {
      const { flagId, status, caseId } = latest(flag);
      const isOwn = caseId === this.history.id;
      const isUndone = !isDecided(status) || (isOwn && status !== 'referred' && moved.includes(flagId));
      const change = { action: 'sent back to review', status: 'in_review', caseId: this.history.id };
      if (elsewhere.includes(flagId)) gone.push(flagId);
      else if (isUndone && !(isOwn && status === 'in_review')) await this.append(flag, change, reason);
    }
    return gone;
  }

  /** The second person is asked for flag by flag, since one may have been escalated before it joined. */
  private async requireEscalated(flag: StoredFlag): Promise<void> {
    const { flagId, status } = latest(flag);
    const escalation = flag.history.findLast(({ action }) => action === 'escalated');
    if (status !== 'escalated' || !escalation)
      throw new ConflictError(
        `Flag ${flagId} has come back for review since the case was escalated. Send the case back.`,
      );
    await requireSecondPerson(this.session, escalation, this.actor, `Flag ${flagId}`);
  }

  private async otherCases(): Promise<CaseHistory[]> {
    return (await CaseHistory.undecided(this.session.manager)).filter(({ id }) => id !== this.history.id);
  }

  async stored(ids: readonly string[] = this.history.flagIds): Promise<StoredFlag[]> {
    const flags: StoredFlag[] = [];
    for (const id of ids) flags.push(await storedFlag(this.session, id));
    return flags;
  }

  private async own(ids?: readonly string[]): Promise<StoredFlag[]> {
    return (await this.stored(ids)).filter((flag) => latest(flag).caseId === this.history.id);
  }

  private append(flag: StoredFlag, change: Partial<NewFlagEntry>, reason: string | null = null): Promise<void> {
    const note = `Case ${this.history.name}${reason === null ? '' : `: ${reason}`}`;
    return this.session.append({ ...following(flag), actor: this.actor, note, ...change });
  }
}
