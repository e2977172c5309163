import { ConflictError } from '#base';
import type { Month } from '#market';
import { Draft, lastPublicationOf, LOCKS, lockUntilCommit, readChanges, seal, SignedReport, type Store } from '#store';

export type Signing = Omit<SignedReport, 'report' | 'workbook'>;

export class SignOffs {
  constructor(private readonly store: Store) {}

  /** Oldest first. */
  signings(month?: Month): Promise<Signing[]> {
    return this.store.dataSource.manager.find(SignedReport, {
      where: month === undefined ? {} : { month },
      order: { id: 'ASC' },
    });
  }

  async file<Part extends 'report' | 'workbook'>({ id }: Signing, part: Part): Promise<SignedReport[Part]> {
    const select = { id: true, [part]: true };
    return (await this.store.dataSource.manager.findOneOrFail(SignedReport, { where: { id }, select }))[part];
  }

  /** The schedule's last draft of a month. */
  draft(month: Month, withReport: boolean = false): Promise<Draft | null> {
    const select = { id: true, month: true, fingerprint: true, at: true, report: withReport };
    return this.store.dataSource.manager.findOne(Draft, { where: { month }, order: { id: 'DESC' }, select });
  }

  /** False if these very figures had been drafted already, by any server. */
  storeDraft({ month, fingerprint, report }: Omit<Draft, 'id' | 'at'>): Promise<boolean> {
    return this.store.dataSource.transaction(async (manager) => {
      const [stored] = await manager.query<{ id: number }[]>(
        'INSERT INTO drafts (month, fingerprint, at, report) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING RETURNING id',
        [month, fingerprint, new Date(), report],
      );
      if (stored) await seal(manager, 'draft', stored.id);
      return stored !== undefined;
    });
  }

  /** Refuses if the month's data or its signings have moved since the report was read. */
  async add(signed: Omit<SignedReport, 'id'>): Promise<void> {
    const { month, number, publicationId } = signed;
    await this.store.dataSource.transaction(async (manager) => {
      await lockUntilCommit(manager, LOCKS.publication);
      const isTaken = await manager.existsBy(SignedReport, { month, number });
      if (isTaken || lastPublicationOf(await readChanges(manager), month) !== publicationId) {
        throw new ConflictError(
          `${month} changed while it was being signed, and nothing was stored. Look at it again.`,
        );
      }
      const { id } = await manager.save(SignedReport, { ...signed });
      await seal(manager, 'signing', id);
    });
  }
}
