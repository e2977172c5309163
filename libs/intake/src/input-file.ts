import { createHash, type Hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, messageOf, ValueError } from '#base';
import { peek, type Peeked } from './text/peek.js';

export const STANDARD_INPUT = '-';

const CHUNK_BYTES = 256 * 1024;
const HEAD_BYTES = 4096;

const FILE_PROBLEMS: Partial<Record<string, string>> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EACCES: 'permission denied',
  Z_BUF_ERROR: 'the gzip data ends early; the file is cut short',
  Z_DATA_ERROR: 'the gzip data is damaged',
};

export interface Content extends Peeked<Buffer> {
  readonly gzip: boolean;
  /** Lets go of the file, however much of it was read. */
  close(): Promise<unknown>;
}

/** A file on its way in: unzipped, with its bytes counted and hashed as they pass. */
export class InputFile {
  bytesRead = 0;
  private readonly hash: Hash = createHash('sha256');

  private constructor(
    private readonly path: string,
    /** As the user knows it. */
    readonly name: string,
    /** `null` for a pipe, which has no size and can be read only once. */
    readonly size: number | null,
  ) {}

  static async open(path: string, name: string): Promise<InputFile> {
    if (path === STANDARD_INPUT) return new InputFile(path, name === path ? 'standard input' : name, null);
    const stats = await stat(path).catch(explain);
    return new InputFile(path, name, stats.isFile() ? stats.size : null);
  }

  /** The hash of the bytes that `content` has read. */
  sha256(): string {
    return this.hash.copy().digest('hex');
  }

  /** The hash of the whole file, from a reading of its own. */
  async hashAhead(): Promise<string> {
    const hash = createHash('sha256');
    // If it cannot be read, the hash matches nothing, and `content` will say why.
    const stream = createReadStream(this.path, { highWaterMark: CHUNK_BYTES });
    await stream.forEach((chunk: Buffer) => void hash.update(chunk)).catch(() => undefined);
    return hash.digest('hex');
  }

  /** Counts the file as read, for progress. */
  skip(): void {
    this.bytesRead = this.size ?? 0;
  }

  content(): Promise<Content> {
    return unzipped(this.counted());
  }

  /** A reading of its own, to look ahead with. Not for a pipe. */
  contentAhead(): Promise<Content> {
    return unzipped(this.bytes());
  }

  private async *counted(): AsyncGenerator<Buffer> {
    for await (const chunk of this.bytes()) {
      this.bytesRead += chunk.length;
      this.hash.update(chunk);
      yield chunk;
    }
  }

  private async *bytes(): AsyncGenerator<Buffer> {
    try {
      // A parent process may hand over a socket, which /dev/stdin cannot open.
      const isStdin = this.path === STANDARD_INPUT || (this.path === '/dev/stdin' && this.size === null);
      yield* isStdin ? process.stdin : createReadStream(this.path, { highWaterMark: CHUNK_BYTES });
    } catch (error) {
      explain(error);
    }
  }
}

export function explain(error: unknown): never {
  if (error instanceof ValueError) throw error;
  throw new ValueError(FILE_PROBLEMS[codeOf(error) ?? ''] ?? `cannot be read (${messageOf(error)})`);
}

async function unzipped(chunks: AsyncGenerator<Buffer>): Promise<Content> {
  const join = (parts: Buffer[]): Buffer => Buffer.concat(parts);
  const stored = await peek(chunks, HEAD_BYTES, join);
  const gzip = stored.head[0] === 0x1f && stored.head[1] === 0x8b;
  const close = (): Promise<unknown> => chunks.return(undefined);
  return { gzip, close, ...(gzip ? await peek(gunzip(stored.all), HEAD_BYTES, join) : stored) };
}

async function* gunzip(chunks: AsyncGenerator<Buffer>): AsyncGenerator<Buffer> {
  try {
    // A failure on either side reaches the reader through the last stream.
    yield* pipeline(Readable.from(chunks), createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);
  } catch (error) {
    explain(error);
  }
}
