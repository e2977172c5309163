import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import TinyQueue from 'tinyqueue';
import { invariant } from '#base';
import { compareMessages, type Message } from '#market';

const MESSAGES_IN_MEMORY = 50_000;
const MESSAGES_IN_PAGE = 250;
const LENGTH_BYTES = 4;

/** A sorted stretch of the spill file. */
interface Run {
  readonly start: number;
  end: number;
  last: Message;
}

/** Puts messages in merge order with no database, spilling to a temporary file what memory should not hold. */
export class MessageSorter {
  private held: Message[] = [];
  private readonly runs: Run[] = [];
  private file: number | null = null;

  constructor(private readonly mostHeld: number = MESSAGES_IN_MEMORY) {}

  add(messages: readonly Message[]): void {
    for (const message of messages) this.held.push(message);
    if (this.held.length >= this.mostHeld) this.spill();
  }

  *sorted(): Generator<Message> {
    const sources = [...this.runs.map((run) => this.readRun(run)), this.held.sort(compareMessages).values()];
    const heads = new TinyQueue<[Message, Iterator<Message>]>([], (a, b) => compareMessages(a[0], b[0]));
    const advance = (source: Iterator<Message>): void => {
      const next = source.next();
      if (!next.done) heads.push([next.value, source]);
    };
    sources.forEach(advance);
    for (let head = heads.pop(); head; head = heads.pop()) {
      yield head[0];
      advance(head[1]);
    }
  }

  close(): void {
    if (this.file !== null) closeSync(this.file);
    this.file = null;
  }

  private spill(): void {
    const messages = this.held.sort(compareMessages);
    const [first, last] = [messages[0], messages.at(-1)];
    if (!first || !last) return;
    this.held = [];
    this.file ??= openNamelessFile();
    // A file that is already in order makes one run, however long it is.
    let run = this.runs.at(-1);
    if (!run || compareMessages(run.last, first) > 0) {
      run = { start: run?.end ?? 0, end: run?.end ?? 0, last };
      this.runs.push(run);
    }
    run.last = last;
    for (let from = 0; from < messages.length; from += MESSAGES_IN_PAGE) {
      const page = Buffer.from(
        ' '.repeat(LENGTH_BYTES) + JSON.stringify(messages.slice(from, from + MESSAGES_IN_PAGE)),
      );
      page.writeUInt32BE(page.length - LENGTH_BYTES);
      writeFileSync(this.file, page);
      run.end += page.length;
    }
  }

  private *readRun({ start, end }: Run): Generator<Message> {
    for (let position = start; position < end;) {
      const length = this.readAt(position, LENGTH_BYTES).readUInt32BE();
      yield* JSON.parse(this.readAt(position + LENGTH_BYTES, length).toString()) as Message[];
      position += LENGTH_BYTES + length;
    }
  }

  private readAt(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    invariant(this.file !== null && readSync(this.file, bytes, { position }) === length, 'the spill file is whole');
    return bytes;
  }
}

/** Order flow is confidential, so the file loses its name at once and cannot outlive the process. */
function openNamelessFile(): number {
  const folder = mkdtempSync(join(tmpdir(), 'gavel-sort-'));
  const file = openSync(join(folder, 'messages'), 'wx+', 0o600);
  rmSync(folder, { recursive: true, force: true });
  return file;
}
