import { Any, type DataSource, type EntityManager } from 'typeorm';
import { invariant } from '#base';
import { monthOf, type Month } from '#market';
import { requirePresent } from '../archive/archived-months.js';
import { Carry, Revision } from '../entities/index.js';
import { ClassDayReader, readAhead, type FoundMessages, type MessageSelection } from '../journal/class-day-reader.js';
import { nextIds } from '../postgres/sequences.js';
import { inputKeyOf, type EventSink, type RevisionInput, type RevisionOutcome } from './revision-rows.js';
import { RevisionWriter } from './revision-writer.js';

export type RunRevision = (reader: ClassDayReader, sink: EventSink) => Promise<RevisionOutcome>;

/** A class-day that a batch may be asked for, with those very imports. */
export interface BatchDay extends MessageSelection {
  /** About how many it has. */
  readonly messages: number;
  /** Digests of the stored carries that it may start from. */
  readonly carries: readonly (string | null)[];
}

/** Days with no more than this are read together, and wait in memory for their turn. */
const SMALL_DAY = 20_000;

/** A job left over from a killed replay may be doing the same work. */
const LOCK_CLASSES = `
  SELECT pg_advisory_xact_lock(key) FROM (SELECT DISTINCT hashtextextended(class, 0) AS key FROM unnest($1::text[]) class ORDER BY 1) keys`;

/** Class-days that share one transaction, so that a small one needs no exchange with Postgres of its own. */
export class RevisionBatch {
  private readonly writer: RevisionWriter;
  private stored: Revision[] = [];
  private carries = new Map<string, object>();
  private readonly monthsRun = new Set<Month>();
  /** For the days from the first that had to be run. */
  private prepared: Map<BatchDay, { readonly id: number; readonly found?: FoundMessages }> | undefined;

  constructor(
    private readonly dataSource: DataSource,
    private readonly manager: EntityManager,
    private readonly days: readonly BatchDay[],
  ) {
    this.writer = new RevisionWriter(manager);
  }

  async run<T>(work: (batch: RevisionBatch) => Promise<T>): Promise<T> {
    const { manager, days, writer } = this;
    const [classes, dates] = [days.map((one) => one.class), days.map(({ day }) => day)];
    await manager.query(LOCK_CLASSES, [classes]);
    this.stored = await manager.findBy(Revision, { class: Any(classes), day: Any(dates) });
    const carries = await manager.findBy(Carry, {
      digest: Any(days.flatMap((one) => one.carries).filter((one) => one !== null)),
    });
    this.carries = new Map(carries.map(({ digest, state }) => [digest, state]));
    const result = await work(this).finally(() => writer.settled());
    for (const month of this.monthsRun) await requirePresent(manager, month);
    await writer.finish();
    return result;
  }

  /** The revision for these inputs: the stored one, or else one made by `run`. Days must be asked for in their order. */
  async obtain(input: RevisionInput, run: RunRevision): Promise<Revision> {
    const inputKey = inputKeyOf(input);
    const stored = this.stored.find((one) => one.inputKey === inputKey);
    if (stored) return stored;
    const at = this.days.findIndex((one) => one.class === input.class && one.day === input.day);
    this.prepared ??= await this.prepare(this.days.slice(at));
    const own = this.prepared.get(this.days[at] as BatchDay);
    invariant(own, 'a batch knows its days');
    this.prepared.delete(this.days[at] as BatchDay);
    if (!this.monthsRun.has(monthOf(input.day))) await requirePresent(this.dataSource.manager, monthOf(input.day));
    this.monthsRun.add(monthOf(input.day));
    return this.writer.add(own.id, input, (sink) => run(new ClassDayReader(own.found ?? this.dataSource, input), sink));
  }

  /** One that is stored, or that a day of this batch has handed on. */
  async carry(digest: string): Promise<object> {
    const own = this.writer.carries.get(digest);
    if (own !== undefined) return JSON.parse(own) as object;
    return this.carries.get(digest) ?? (await this.dataSource.manager.findOneByOrFail(Carry, { digest })).state;
  }

  private async prepare(days: readonly BatchDay[]): Promise<NonNullable<RevisionBatch['prepared']>> {
    const ids = await nextIds(this.manager, 'revisions', days.length);
    const small = days.filter(({ messages }) => messages <= SMALL_DAY);
    const found = await readAhead(this.manager, small);
    return new Map(days.map((day, at) => [day, { id: ids[at] as number, found: found[small.indexOf(day)] }]));
  }
}
