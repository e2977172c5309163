import { sumOf, type Spread } from '#base';
import type { BadLine, ClassMessage, Day, ExchangeTime, Message, ReadQuotes } from '#market';
import type { FileAccount, Format } from './account.js';
import { badLineOf } from './bad-line.js';
import { findFiles } from './find-files.js';
import type { ReadRow } from './formats/row.js';
import type { InputFile } from './input-file.js';
import type { ReadingOptions } from './options/reading-options.js';
import { ProblemList, type Complain } from './problems.js';
import { whyEmpty } from './read-file.js';
import { readFiles, type Wanted } from './read-files.js';
import { settingsFaults } from './settings-history.js';
import type { Listener } from './sink.js';
import { Surveys } from './surveys.js';

/** What reading a file found out about it. */
export interface FileFacts {
  readonly format: Format;
  readonly synthetic: boolean;
  readonly account: FileAccount;
}

/** `class` messages that are already stored, and the names of their files by `source`. */
export interface StoredSettings {
  readonly messages: readonly ClassMessage[];
  readonly fileNames: ReadonlyMap<number, string>;
}

export interface Batch {
  readonly messages: Message[];
  /** Only for a taker that has a `spread`. */
  readonly quotes?: ReadQuotes;
  /** Empty unless bad lines are being quarantined. */
  readonly badLines: BadLine[];
}

/** A file, and where what it gives is to go. */
export interface Taker {
  readonly file: InputFile;
  readonly source: number;
  /** If it differs from the other files'. */
  readonly quarantine?: boolean;
  /** Where its lines can be scanned. With it, plain quotes may come as columns. */
  readonly spread?: Spread;
  readonly take: (batch: Batch) => void | Promise<void>;
  readonly done: (facts: FileFacts) => void | Promise<void>;
}

/**
 * Reads the files of one command. Messages stream out while problems are gathered;
 * nothing read may be acted on until `finish` has passed. With `quarantine`, a bad line is handed
 * on as such, and only a fault in a whole file is a problem.
 */
export class Intake {
  /** Files in the directories that `open` was given, which are not order flow and were not opened. */
  passedOver: readonly string[] = [];
  private readonly problems = new ProblemList();
  private readonly classRows = new Map<ClassMessage, ReadRow>();
  private readonly fileNames = new Map<number, string>();
  private readonly surveys: Surveys;
  private opened: readonly InputFile[] = [];

  constructor(
    private readonly time: ExchangeTime,
    private readonly quarantine: boolean = false,
    private readonly options: ReadingOptions = {},
  ) {
    this.surveys = new Surveys({ time, options });
  }

  /**
   * Finds every file before any is read, so that a mistyped name costs no waiting. A directory
   * gives the files under it, and `-` is standard input.
   */
  async open(paths: readonly string[], names: readonly string[] = paths): Promise<readonly InputFile[]> {
    const { files, passedOver, problems } = await findFiles(paths, names);
    for (const problem of problems) this.problems.add(problem);
    this.problems.throwIfAny();
    this.passedOver = passedOver;
    return files;
  }

  /** The share of the bytes read so far; `null` if a pipe leaves the total unknown. */
  get progress(): number | null {
    if (this.opened.some(({ size }) => size === null)) return null;
    const total = sumOf(this.opened, ({ size }) => size ?? 0);
    return total === 0 ? 1 : sumOf(this.opened, ({ bytesRead }) => bytesRead) / total;
  }

  /** The first and last trading days of a FIX log's order flow; `null` for any other file, or a pipe not yet read. */
  async daysOfLog(file: InputFile, onPiece: () => void): Promise<readonly [Day, Day] | null> {
    return (await this.surveys.of(file, onPiece))?.days ?? null;
  }

  /** Reads the FIX logs among them together, so their batches come mixed. */
  read(takers: readonly Taker[]): Promise<void> {
    const { time, options, surveys } = this;
    this.opened = takers.map(({ file }) => file);
    return readFiles(
      takers.map((taker) => this.wanted(taker)),
      { time, options },
      surveys,
    );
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
      const { message, field, problem } = fault;
      const bad = badLineOf({ ...row, ts: message.ts }, [{ field, message: problem }], this.time, this.time);
      held.get(message.source)?.badLines.push(bad);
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

  private wanted({ file, source, take, done, spread, quarantine = this.quarantine }: Taker): Wanted {
    const { problems } = this;
    let isFaulty = false;
    const complain: Complain = (line, field, message) => {
      isFaulty = true;
      problems.add({ file: file.name, line, field, message });
    };
    const complainOf = ({ line, problems: faults }: BadLine): void => {
      for (const { field, message } of faults) complain(line, field, message);
    };
    let batch: Batch = { messages: [], badLines: [] };
    let synthetic = false;
    let firstBad: BadLine | undefined;
    const listener: Listener = {
      complain,
      message: (message, row) => {
        if (message.type === 'class') {
          this.classRows.set(message, row);
          synthetic ||= message.synthetic;
        }
        // Whether a setting is good depends on all the others, so under quarantine it waits for `finish`.
        if (!quarantine || message.type !== 'class') batch.messages.push(message);
      },
      columns: spread && { spread, take: (quotes) => void (batch = { ...batch, quotes }) },
      badLine: (bad) => {
        firstBad ??= bad;
        if (quarantine) batch.badLines.push(bad);
        else complainOf(bad);
      },
      pause: async () => {
        const full = batch;
        batch = { messages: [], badLines: [] };
        if (problems.count === 0 && (full.quotes || full.messages.length + full.badLines.length > 0)) await take(full);
      },
    };

    this.fileNames.set(source, file.name);
    return {
      file,
      source,
      listener,
      done: (account): void | Promise<void> => {
        const empty = isFaulty ? null : whyEmpty(account);
        if (empty !== null) complain(null, null, empty);
        if (empty !== null && firstBad) complainOf(firstBad);
        return done({ format: account.format ?? 'jsonl', synthetic, account });
      },
    };
  }
}
