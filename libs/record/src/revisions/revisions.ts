import type { DataSource } from 'typeorm';
import { monthOf } from '#market';
import { Carry, Revision } from '../entities/index.js';
import { ClassDayReader } from '../journal/class-day-reader.js';
import { WriteBehind } from '../postgres/copy.js';
import type { Partitions } from '../postgres/partitions.js';
import { nextId } from '../postgres/sequences.js';
import { inputKeyOf, RevisionWriter, type RevisionInput, type RevisionOutcome } from './revision-writer.js';

export type RunRevision = (reader: ClassDayReader, writer: RevisionWriter) => Promise<RevisionOutcome>;

export class Revisions {
  constructor(
    private readonly dataSource: DataSource,
    private readonly partitions: Partitions,
  ) {}

  /** The revision for these inputs: the stored one, or else one made by `run`, in one transaction. */
  async obtain(input: RevisionInput, run: RunRevision): Promise<Revision> {
    const inputKey = inputKeyOf(input);
    const eventsTable = await this.partitions.for('events', monthOf(input.day));
    return this.dataSource.transaction(async (manager) => {
      // A job left over from a killed replay may be doing the same work.
      await manager.query('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [inputKey]);
      const stored = await manager.findOneBy(Revision, { inputKey });
      if (stored) return stored;
      const writes = new WriteBehind();
      const writer = new RevisionWriter(await nextId(manager, 'revisions'), input, manager, eventsTable, writes);
      const outcome = await run(new ClassDayReader(this.dataSource, input), writer).finally(() => writes.settled());
      return writer.finish(outcome);
    });
  }

  async carry(digest: string): Promise<object> {
    return (await this.dataSource.manager.findOneByOrFail(Carry, { digest })).state;
  }
}
