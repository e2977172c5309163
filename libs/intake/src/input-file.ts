import { createHash, type Hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { createGunzip } from 'node:zlib';
import { codeOf, messageOf, ValueError } from '#market';

const CHUNK_BYTES = 256 * 1024;

const FILE_PROBLEMS: Partial<Record<string, string>> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EISDIR: 'this is a directory; name the files in it',
  EACCES: 'permission denied',
  Z_BUF_ERROR: 'the gzip data ends early; the file is cut short',
  Z_DATA_ERROR: 'the gzip data is damaged',
};

/** A file on its way in: unzipped and decoded, with its bytes counted and hashed as they pass. */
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
    const stats = await stat(path).catch(explain);
    if (stats.isDirectory()) explain({ code: 'EISDIR' });
    return new InputFile(path, name, stats.isFile() ? stats.size : null);
  }

  /** The hash of the bytes that `text` has read. */
  sha256(): string {
    return this.hash.copy().digest('hex');
  }

  /** The hash of the whole file, from a reading of its own. */
  async hashAhead(): Promise<string> {
    const hash = createHash('sha256');
    // If it cannot be read, the hash matches nothing, and `text` will say why.
    const stream = createReadStream(this.path, { highWaterMark: CHUNK_BYTES });
    await stream.forEach((chunk: Buffer) => void hash.update(chunk)).catch(() => undefined);
    return hash.digest('hex');
  }

  /** Counts the file as read, for progress. */
  skip(): void {
    this.bytesRead = this.size ?? 0;
  }

  async *text(): AsyncGenerator<string> {
    try {
      const stored = await peek(this.bytes());
      const zipped = stored.head[0] === 0x1f && stored.head[1] === 0x8b;
      const plain = zipped ? await peek(gunzip(stored.all)) : stored;
      yield* decode(plain.head, plain.all);
    } catch (error) {
      explain(error);
    }
  }

  private async *bytes(): AsyncGenerator<Buffer> {
    for await (const chunk of createReadStream(this.path, { highWaterMark: CHUNK_BYTES }) as AsyncIterable<Buffer>) {
      this.bytesRead += chunk.length;
      this.hash.update(chunk);
      yield chunk;
    }
  }
}

function explain(error: unknown): never {
  throw new ValueError(FILE_PROBLEMS[codeOf(error) ?? ''] ?? `cannot be read (${messageOf(error)})`);
}

const HEAD_BYTES = 4096;

/** Looks at the start of a stream without using it up. A pipe may give only a few bytes at a time. */
async function peek(chunks: AsyncGenerator<Buffer>): Promise<{ head: Buffer; all: AsyncGenerator<Buffer> }> {
  let head = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* all(): AsyncGenerator<Buffer> {
    try {
      yield head;
      yield* chunks;
    } finally {
      await chunks.return(undefined);
    }
  }
  return { head, all: all() };
}

async function* gunzip(chunks: AsyncGenerator<Buffer>): AsyncGenerator<Buffer> {
  // A failure on either side reaches the reader through the last stream.
  yield* pipeline(Readable.from(chunks), createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);
}

async function* decode(head: Buffer, chunks: AsyncGenerator<Buffer>): AsyncGenerator<string> {
  const mark = head.subarray(0, 2).toString('hex');
  if (mark === 'fffe' || mark === 'feff') {
    const decoder = new TextDecoder(mark === 'fffe' ? 'utf-16le' : 'utf-16be');
    for await (const chunk of chunks) yield decoder.decode(chunk, { stream: true });
    yield decoder.decode();
    return;
  }
  const decoder = new StringDecoder('utf8');
  let skip = head.subarray(0, 3).toString('hex') === 'efbbbf' ? 3 : 0;
  for await (const chunk of chunks) {
    yield decoder.write(chunk.subarray(skip));
    skip = 0;
  }
  yield decoder.end();
}
