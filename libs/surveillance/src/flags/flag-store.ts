import { In, type EntityManager } from 'typeorm';
import { refuseIfStale } from '#base';
import type { Month } from '#market';
import {
  Credential,
  Detection,
  FlagEntry,
  FlagEvidence,
  holding,
  LOCKS,
  lockUntilCommit,
  nextId,
  seal,
  ThresholdChange,
  User,
  type Store,
} from '#store';

export interface StoredFlag {
  /** Oldest first. The last entry is how the flag stands. */
  readonly history: readonly FlagEntry[];
  readonly evidence: Omit<FlagEvidence, 'instances'>;
}

export type FlagFilter = Partial<Pick<FlagEntry, 'flagId' | 'month' | 'pattern' | 'group'>>;

/** An entry keeps the flag's evidence, by its id, or brings new. */
export type NewFlagEntry = Omit<FlagEntry, 'id' | 'at' | 'evidenceId'> & {
  readonly evidence: number | Omit<FlagEvidence, 'id'>;
};

export class FlagReader {
  constructor(readonly manager: EntityManager) {}

  async find(filter: FlagFilter): Promise<StoredFlag[]> {
    const where = Object.fromEntries(
      Object.entries<string | undefined>(filter).filter(([, value]) => value !== undefined),
    );
    const histories = new Map<string, FlagEntry[]>();
    for (const entry of await this.manager.find(FlagEntry, { where, order: { version: 'ASC' } })) {
      histories.set(entry.flagId, [...(histories.get(entry.flagId) ?? []), entry]);
    }
    const byEvidence = new Map([...histories.values()].map((history) => [history.at(-1)?.evidenceId, history]));
    const found = await this.manager.findBy(FlagEvidence, { id: In([...byEvidence.keys()]) });
    return found.map((evidence) => ({ history: byEvidence.get(evidence.id) ?? [], evidence }));
  }

  evidence(id: number): Promise<FlagEvidence> {
    const select = { id: true, digest: true, summary: true, instances: true };
    return this.manager.findOneOrFail(FlagEvidence, { where: { id }, select });
  }

  /** As `CLASS/DAY`: those whose messages or results are not what they were when this evidence was stored. */
  async classDaysChangedSince(evidenceId: number): Promise<Set<string>> {
    const rows = await this.manager.query<{ name: string }[]>(
      `SELECT c.class || '/' || c.trading_day AS name FROM current_revisions c JOIN revisions r ON r.id = c.revision_id
       WHERE r.content_digest IS DISTINCT FROM (
         SELECT content_digest FROM published_revisions p JOIN publications ON id = publication_id
           LEFT JOIN revisions earlier ON earlier.id = p.revision_id
         WHERE (p.class, p.trading_day) = (c.class, c.trading_day)
           AND published_at <= (SELECT at FROM flag_history WHERE id = $1)
         ORDER BY publication_id DESC LIMIT 1)`,
      [evidenceId],
    );
    return new Set(rows.map(({ name }) => name));
  }

  /** Each flag's last entry, of one group or of all. */
  lastEntries(group?: string): Promise<FlagEntry[]> {
    return this.manager
      .createQueryBuilder(FlagEntry, 'f')
      .where(group === undefined ? {} : { group })
      .distinctOn(['f.flagId'])
      .orderBy({ 'f.flagId': 'ASC', 'f.version': 'DESC' })
      .getMany();
  }

  users(): Promise<User[]> {
    return this.manager.find(User, { order: { name: 'ASC' } });
  }

  tokens(): Promise<Credential[]> {
    return this.manager.findBy(Credential, { kind: 'token' });
  }
}

/** Changes to flags take turns, so each is decided on how the flag really stands. */
export class ReviewSession extends FlagReader {
  async append({ evidence, ...entry }: NewFlagEntry): Promise<void> {
    const { manager } = this;
    const id = await nextId(manager, 'flag_history');
    const isKept = typeof evidence === 'number';
    await manager.insert(FlagEntry, { ...entry, id, at: new Date(), evidenceId: isKept ? evidence : id });
    if (!isKept) await manager.insert(FlagEvidence, { ...evidence, id });
    await seal(manager, 'review', id);
  }

  /** A month that is still trading is looked at every few seconds, and only its last such run is kept. */
  async noteDetection(
    { month, inputKey, notices, saved }: Omit<Detection, 'id' | 'at'>,
    isInterim: boolean,
  ): Promise<void> {
    const { manager } = this;
    const [{ id } = { id: 0 }] = await manager.query<{ id: number }[]>(
      `WITH earlier AS (DELETE FROM interim.detections WHERE month = $1)
       INSERT INTO ${isInterim ? 'interim.' : ''}detections (month, input_key, notices, at, saved) VALUES ($1, $2, $3, $4, $5) RETURNING id`,
      [month, inputKey, JSON.stringify(notices), new Date(), saved],
    );
    if (!isInterim) await seal(manager, 'detection', id);
  }
}

/** Flags, their history, and the thresholds that raise them. */
export class FlagStore extends FlagReader {
  constructor(private readonly store: Store) {
    super(store.dataSource.manager);
  }

  reviewing<T>(work: (session: ReviewSession) => Promise<T>): Promise<T> {
    return this.store.dataSource.transaction(async (manager) => {
      await lockUntilCommit(manager, LOCKS.review);
      return work(new ReviewSession(manager));
    });
  }

  /** Runs of the detectors take turns, so that an older result never lands on a newer. */
  detecting<T>(work: () => Promise<T>): Promise<T> {
    return holding(this.store.dataSource, LOCKS.detection, work);
  }

  async lastDetections(): Promise<Map<Month, Detection>> {
    const rows = await this.manager
      .createQueryBuilder(Detection, 'd')
      .distinctOn(['d.month'])
      .orderBy({ 'd.month': 'ASC', 'd.id': 'DESC' })
      .getMany();
    return new Map(rows.map((detection) => [detection.month, detection]));
  }

  thresholdChanges(): Promise<ThresholdChange[]> {
    return this.manager.find(ThresholdChange, { order: { id: 'ASC' } });
  }

  async changeThresholds(change: Omit<ThresholdChange, 'id' | 'at'>, seen?: number): Promise<void> {
    await this.store.dataSource.transaction(async (manager) => {
      await lockUntilCommit(manager, LOCKS.review);
      const earlier = await manager.find(ThresholdChange, { order: { id: 'ASC' } });
      const changes = earlier.map((one) => ({ what: describeThresholds(one), by: one.actor }));
      refuseIfStale('The set of thresholds', seen, changes);
      const { id } = await manager.save(ThresholdChange, { ...change, at: new Date() });
      await seal(manager, 'thresholds', id);
    });
  }
}

function describeThresholds({ thresholds, from }: ThresholdChange): string {
  const values = Object.entries(thresholds).map((entry) => entry.join('='));
  return `${values.join(' ')} ${from === null ? 'for every month' : `from ${from}`}`;
}
