import { basename } from 'node:path';
import { inThisThread, printable, type OnProgress, type Spread } from '#base';
import { readingDigest, type Batch, type FileAccount, type FileFacts, type InputFile, type Intake } from '#intake';
import { MESSAGES_HELD, type ChangeSession, type Import, type ImportWriter, type Store } from '#store';
import type { ImportRequest } from './import-request.js';
import { SecondReadings } from './second-readings.js';
import { apartWarning, overlap, type Days, type FoundLog, type StoredLog } from './stored-logs.js';

interface Written {
  readonly writer: ImportWriter;
  readonly facts: FileFacts;
  readonly arrival: FileAccount['arrival'];
}

/** The files that one session stores. None is finished until all are read, since their settings are checked together. */
export class Storing {
  private readonly written = new Map<InputFile, Written>();
  private readonly holding = new Map<ImportWriter, number>();
  private held = 0;
  private count = 0;
  /** Stored logs that were read again, and stay as they are. */
  private unchanged: readonly FoundLog[] = [];

  constructor(
    private readonly store: Store,
    private readonly intake: Intake,
    private readonly session: ChangeSession,
    private readonly request: ImportRequest,
    private readonly onProgress: OnProgress,
    private readonly spread: Spread = inThisThread,
  ) {
    onProgress({ stage: 'Storing', messages: 0, share: 0 });
  }

  daysOf(file: InputFile): Promise<Days | null> {
    return this.intake.daysOfLog(file, () => {
      this.onProgress({ stage: 'Storing', messages: this.count, share: 0 });
    });
  }

  /** Stores new files, and those of the stored `logs` that read otherwise beside them. */
  async read(files: readonly InputFile[], logs: readonly FoundLog[]): Promise<void> {
    const { time, quarantine = false, arrivals } = this.request;
    const again = new SecondReadings(this.store, time);
    const report = (): void => {
      this.onProgress({ stage: 'Storing', messages: this.count, share: this.intake.progress });
    };
    const takers = logs.map((log) => again.taker(log, quarantine, report));
    for (const file of files) {
      const writer = await this.session.beginFile(time, this.spread);
      takers.push({
        file,
        source: writer.id,
        spread: this.spread,
        take: (batch) => this.write(writer, batch).then(report),
        done: (facts) => {
          this.written.set(file, { writer, facts, arrival: arrivals?.[file.name] });
          return this.flush(writer);
        },
      });
    }
    try {
      await this.intake.read(takers);
      await this.keepChanged(again);
      this.unchanged = logs.filter(({ file }) => !this.written.has(file));
    } finally {
      again.close();
    }
  }

  /** `apart` are the stored logs that were not read with these. */
  async finish(held: ReadonlyMap<number, Batch>, apart: readonly StoredLog[]): Promise<Map<InputFile, Import>> {
    const { actor, options = {} } = this.request;
    const written = [...this.written].sort(([, a], [, b]) => a.writer.id - b.writer.id);
    const together = new Map(this.unchanged.map(({ stored, days }) => [stored.id, days]));
    for (const [file, { writer, facts }] of written)
      if (facts.format === 'fix') together.set(writer.id, await this.daysOf(file));
    const stored = new Map<InputFile, Import>();
    for (const [file, { writer, facts, arrival }] of written) {
      await this.write(writer, held.get(writer.id) ?? { messages: [], badLines: [] });
      const days = together.get(writer.id);
      const partners = [...together].filter(([id]) => id !== writer.id);
      const account = { ...(days ? ofLog(facts.account, days, partners, apart) : facts.account), arrival };
      const identity = {
        fileName: printable(basename(file.name)),
        fileSha256: file.sha256(),
        fileBytes: file.bytesRead,
      };
      const digest = readingDigest(options, file.name);
      stored.set(file, await writer.finish({ ...identity, ...facts, account, readingDigest: digest, actor }));
    }
    return stored;
  }

  private async keepChanged(again: SecondReadings): Promise<void> {
    const writers = new Map<number, ImportWriter>();
    for (const { log, facts } of await again.changed()) {
      const writer = await this.session.beginFile(this.request.time);
      writers.set(log.stored.id, writer);
      this.written.set(log.file, { writer, facts, arrival: log.arrival });
    }
    for (const { source, batch } of writers.size > 0 ? again.batches() : []) {
      const writer = writers.get(source);
      if (writer) await this.write(writer, batch);
    }
  }

  private async write(writer: ImportWriter, { messages, quotes, badLines }: Batch): Promise<void> {
    await writer.add(messages, quotes);
    if (badLines.length > 0) await writer.quarantine(badLines);
    const count = messages.length + (quotes?.columns.count ?? 0);
    this.count += count;
    this.held += count;
    this.holding.set(writer, (this.holding.get(writer) ?? 0) + count);
    // Logs that are read together fill many writers at once, and each would hold up to a limit of its own.
    if (this.held < MESSAGES_HELD || this.holding.size === 1) return;
    for (const one of [...this.holding.keys()]) await this.flush(one);
  }

  private flush(writer: ImportWriter): Promise<void> {
    this.held -= this.holding.get(writer) ?? 0;
    this.holding.delete(writer);
    return writer.flush();
  }
}

function ofLog(
  account: FileAccount,
  days: Days,
  partners: readonly [id: number, days: Days | null][],
  apart: readonly StoredLog[],
): FileAccount {
  const others = apart.filter((one) => overlap(days, one.days));
  const own = others.length > 0 ? [{ message: apartWarning(others), count: 1, line: null }] : [];
  const [firstDay, lastDay] = days;
  const readWith = partners.map(([id]) => id);
  const sameDay = partners.flatMap(([id, its]) => (overlap(days, its) ? id : []));
  return { ...account, warnings: [...account.warnings, ...own], log: { firstDay, lastDay, readWith, sameDay } };
}
