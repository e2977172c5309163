import { sumOf, ValueError, type ClassMessage, type ExchangeTime, type Message } from '#market';
import { messageParser } from './fields/message-parser.js';
import { detectFormat, type Detected, type Format } from './formats/detect.js';
import type { TakeRow } from './formats/row.js';
import { InputFile } from './input-file.js';
import { ProblemList, type Complain } from './problems.js';
import { settingsFaults } from './settings-history.js';

/** What reading a file found out about it. */
export interface FileFacts {
  readonly format: Format;
  readonly messages: number;
  readonly synthetic: boolean;
}

/** `class` messages that are already stored, and the names of their files by `source`. */
export interface StoredSettings {
  readonly messages: readonly ClassMessage[];
  readonly fileNames: ReadonlyMap<number, string>;
}

export type TakeMessages = (messages: Message[]) => void | Promise<void>;

/**
 * Reads the files of one command. Messages stream out in file order while problems are gathered;
 * nothing read may be acted on until `finish` has passed.
 */
export class Intake {
  private readonly problems = new ProblemList();
  private readonly classMessages: ClassMessage[] = [];
  private readonly fileNames = new Map<number, string>();
  private opened: readonly InputFile[] = [];

  constructor(private readonly time: ExchangeTime) {}

  /** Finds every file before any is read, so that a mistyped name costs no waiting. */
  async open(paths: readonly string[]): Promise<readonly InputFile[]> {
    const files: InputFile[] = [];
    for (const path of paths) {
      await this.blaming(path, async () => {
        files.push(await InputFile.open(path));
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

  async read(file: InputFile, source: number, take: TakeMessages): Promise<FileFacts> {
    const complain = this.complainer(file.path);
    const parse = messageParser(this.time, source, complain);
    const batch: Message[] = [];
    const facts = { format: 'jsonl' as Format, messages: 0, synthetic: false };
    const takeRow: TakeRow = (row) => {
      const message = parse(row);
      if (message === null) return;
      facts.messages += 1;
      batch.push(message);
      if (message.type !== 'class') return;
      this.classMessages.push(message);
      facts.synthetic ||= message.synthetic;
    };
    const passOn = async (): Promise<void> => {
      const messages = batch.splice(0);
      if (this.problems.count === 0 && messages.length > 0) await take(messages);
    };

    this.fileNames.set(source, file.path);
    const before = this.problems.count;
    await this.blaming(file.path, async () => {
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
    // An empty file is far more often a failed transfer than a quiet day.
    if (facts.messages === 0 && this.problems.count === before) complain(null, null, 'holds no messages');
    return facts;
  }

  /** Throws a `BadInputError` if anything read was bad. */
  finish(stored: StoredSettings = { messages: [], fileNames: new Map() }): void {
    for (const { message, field, problem } of settingsFaults([...stored.messages, ...this.classMessages])) {
      const { source, line } = message;
      const file = this.fileNames.get(source) ?? `${stored.fileNames.get(source) ?? ''} (replayed earlier)`;
      this.problems.add({ file, line, field, message: problem });
    }
    this.problems.throwIfAny();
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
