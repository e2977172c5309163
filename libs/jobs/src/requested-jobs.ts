import { LessThan } from 'typeorm';
import { RequestedJob, type Store } from '#store';

export type JobFilter = Partial<Pick<RequestedJob, 'id' | 'kind' | 'credentialId'>>;

export class RequestedJobs {
  constructor(private readonly store: Store) {}

  begin(job: Pick<RequestedJob, 'kind' | 'title' | 'credentialId' | 'actor'>): Promise<RequestedJob> {
    const [nothing, now] = [{ progress: null, result: null, failure: null }, new Date()];
    return this.store.dataSource.manager.save(RequestedJob, {
      ...job,
      ...nothing,
      state: 'running' as const,
      startedAt: now,
      heardAt: now,
    });
  }

  async note(
    id: number,
    news: Partial<Pick<RequestedJob, 'state' | 'progress' | 'result' | 'failure'>>,
  ): Promise<void> {
    await this.store.dataSource.manager.update(
      RequestedJob,
      { id, state: 'running' },
      { ...news, heardAt: new Date() },
    );
  }

  /** Newest first. */
  list(filter: JobFilter, limit: number, before: number | null = null): Promise<RequestedJob[]> {
    const where = { ...(before === null ? {} : { id: LessThan(before) }), ...givenOf(filter) };
    return this.store.dataSource.manager.find(RequestedJob, { where, order: { id: 'DESC' }, take: limit });
  }

  count(filter: JobFilter): Promise<number> {
    return this.store.dataSource.manager.countBy(RequestedJob, givenOf(filter));
  }
}

function givenOf(filter: JobFilter): JobFilter {
  return Object.fromEntries(Object.entries<unknown>(filter).filter(([, value]) => value !== undefined));
}
