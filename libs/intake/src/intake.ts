import { sumOf, ValueError, type BadLine, type ClassMessage, type ExchangeTime, type Message } from '#market';
import { badLineOf } from './bad-line.js';
import { messageParser } from './fields/message-parser.js';
import { detectFormat, type Detected, type Format } from './formats/detect.js';
import type { ReadRow, TakeRow } from './formats/row.js';
import { InputFile } from './input-file.js';
import { ProblemList, type Complain } from './problems.js';
import { settingsFaults } from './settings-history.js';

/** What reading a file found out about it. */
export interface FileFacts {
  readonly format: Format;
  readonly synthetic: boolean;
}

/** `class` messages that are already stored, and the names of their files by `source`. */
export interface StoredSettings {
  readonly messages: readonly ClassMessage[];
  readonly fileNames: ReadonlyMap<number, string>;
}

export interface Batch {
  readonly messages: Message[];
  /** Empty unless bad lines are being quarantined. */
  readonly badLines: BadLine[];
}

export type TakeBatch = (batch: Batch) => void | Promise<void>;

/**
 * Reads the files of one command. Messages stream out in file order while problems are gathered;
 * nothing read may be acted on until `finish` has passed. With `quarantine`, a bad line is handed
 * on as such, and only a fault in a whole file is a problem.
 */
export class Intake {
  private readonly problems = new ProblemList();
  private readonly classRows = new Map<ClassMessage, ReadRow>();
  private readonly fileNames = new Map<number, string>();
  private opened: readonly InputFile[] = [];

  constructor(
    private readonly time: ExchangeTime,
    private readonly quarantine: boolean = false,
  ) {}

  /** Finds every file before any is read, so that a mistyped name costs no waiting. */
  async open(paths: readonly string[], names: readonly string[] = paths): Promise<readonly InputFile[]> {
    const files: InputFile[] = [];
    for (const [index, path] of paths.entries()) {
      const name = names[index] ?? path;
      await this.blaming(name, async () => {
        files.push(await InputFile.open(path, name));
      });
    }
    this.problems.throwIfAny();
    return (this.opened = files);
  }

  /** The share of the bytes read so far; `null` if a pipe leaves the total unknown. */
  get progress(): number | null {
    if (this.opened.some(({ size }) => size === null)) return null;
    const total = sumOf(this.opened, ({ size }) => size ?? 0);
    return total === 0 ? 1 : sumOf(this.opened, ({ bytesRead }) => bytesRead) / total;
  }

  async read(file: InputFile, source: number, take: TakeBatch): Promise<FileFacts> {
    const complain = this.complainer(file.name);
    const faults: BadLine['problems'][number][] = [];
    const parse = messageParser(this.time, source, (_, field, message) => faults.push({ field, message }));
    const facts = { format: 'jsonl' as Format, synthetic: false };
    let batch: Batch = { messages: [], badLines: [] };
    let good = 0;
    let firstBad: BadLine | undefined;
    const takeRow: TakeRow = (row) => {
      const message = row.fault ? null : parse(row);
      if (message === null) {
        const bad = badLineOf(row, row.fault ? [row.fault] : faults.splice(0), this.time);
        if (this.quarantine) batch.badLines.push(bad);
        else for (const { field, message: problem } of bad.problems) complain(row.line, field, problem);
        firstBad ??= bad;
        return;
      }
      good += 1;
      if (message.type === 'class') {
        this.classRows.set(message, row);
        facts.synthetic ||= message.synthetic;
      }
      // Whether a setting is good depends on all the others, so under quarantine it waits for `finish`.
      if (!this.quarantine || message.type !== 'class') batch.messages.push(message);
    };
    const passOn = async (): Promise<void> => {
      const full = batch;
      batch = { messages: [], badLines: [] };
      if (this.problems.count === 0 && full.messages.length + full.badLines.length > 0) await take(full);
    };

    this.fileNames.set(source, file.name);
    const before = this.problems.count;
    await this.blaming(file.name, async () => {
      let detected: Detected | undefined;
      for await (const text of file.text()) {
        detected ??= detectFormat(text, takeRow, complain);
        facts.format = detected.format;
        detected.reader.write(text);
        await passOn();
      }
      await detected?.reader.end();
      await passOn();
    });
    // An empty file is far more often a failed transfer than a quiet day, and one with no good line is the wrong file.
    if (good === 0 && this.problems.count === before) {
      complain(null, null, firstBad ? 'holds no good line' : 'holds no messages');
      for (const { field, message } of firstBad?.problems ?? []) complain(firstBad?.line ?? null, field, message);
    }
    return facts;
  }

  /** Throws a `BadInputError` if anything read was bad. Gives, by source, what was held back until now. */
  finish(stored: StoredSettings = { messages: [], fileNames: new Map() }): Map<number, Batch> {
    const held = new Map(
      [...this.fileNames.keys()].map((source): [number, Batch] => [source, { messages: [], badLines: [] }]),
    );
    const faults = (): ReturnType<typeof settingsFaults> =>
      settingsFaults([...stored.messages, ...this.classRows.keys()]);
    // Setting one message aside changes what the later ones meet, so they are found one at a time.
    while (this.quarantine) {
      const [fault] = faults();
      const row = fault && this.classRows.get(fault.message);
      if (!row) break;
      this.classRows.delete(fault.message);
      held
        .get(fault.message.source)
        ?.badLines.push(badLineOf(row, [{ field: fault.field, message: fault.problem }], this.time));
    }
    for (const { message, field, problem } of faults()) {
      const { source, line } = message;
      const file = this.fileNames.get(source) ?? `${stored.fileNames.get(source) ?? ''} (replayed earlier)`;
      this.problems.add({ file, line, field, message: problem });
    }
    this.problems.throwIfAny();
    if (this.quarantine) for (const message of this.classRows.keys()) held.get(message.source)?.messages.push(message);
    return held;
  }

  private complainer(file: string): Complain {
    return (line, field, message) => {
      this.problems.add({ file, line, field, message });
    };
  }

  private async blaming(path: string, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      this.complainer(path)(null, null, error.message);
    }
  }
}
