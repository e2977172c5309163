import { mkdtemp, open, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { HttpException } from '@nestjs/common';
import busboy from 'busboy';
import type { Request } from 'express';
import { codeOf, formatCount, InputError, messageOf } from '#base';
import { MAX_MAPPING_LENGTH, parseMapping, type Mapping } from '#intake';

const PREFIX = 'gavel-upload-';
const MOST_FILES = 1000;
const MOST_MAPPINGS = 100;

/** Files on their way in, in a folder that only this user can enter. What they are called never becomes a path. */
export class Upload {
  readonly paths: string[] = [];
  readonly names: string[] = [];
  /** From the form's parts named `mapping`. */
  readonly mappings: Mapping[] = [];
  private bytes = 0;

  private constructor(
    private readonly folder: string,
    private readonly mostMb: number,
  ) {}

  /** A multipart form's files, or else the body as one file. */
  static async receive(request: Request, name: string, mostMb: number): Promise<Upload> {
    const upload = new Upload(await mkdtemp(join(tmpdir(), `${PREFIX}${process.pid}-`)), mostMb);
    try {
      upload.limit(Number(request.headers['content-length'] ?? 0));
      await (request.is('multipart/form-data') ? upload.saveParts(request) : upload.save(request, name));
      if (upload.bytes === 0) throw new InputError('Send at least one file that is not empty.');
      return upload;
    } catch (error) {
      await upload.remove();
      throw error;
    }
  }

  /** What killed servers left behind. */
  static async sweep(): Promise<void> {
    for (const name of await readdir(tmpdir())) {
      const pid = name.startsWith(PREFIX) ? parseInt(name.slice(PREFIX.length)) : NaN;
      if (pid === process.pid || isGone(pid))
        await rm(join(tmpdir(), name), { recursive: true }).catch(() => undefined);
    }
  }

  remove(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true });
  }

  private async save(source: Readable, name: string): Promise<void> {
    const path = join(this.folder, String(this.paths.length));
    if (this.paths.push(path) > MOST_FILES)
      throw new HttpException(`An upload may have ${formatCount(MOST_FILES)} files.`, 413);
    this.names.push(name);
    const counted = async function* (this: Upload): AsyncGenerator<Buffer> {
      // The connection must stay open for the answer.
      for await (const chunk of source.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
        this.limit((this.bytes += chunk.length));
        yield chunk;
      }
    };
    await writeSteadily(path, counted.call(this));
  }

  private async readMapping(source: Readable, name: string | undefined): Promise<void> {
    let text = '';
    for await (const piece of source.setEncoding('utf8') as AsyncIterable<string>) {
      if ((text += piece).length > MAX_MAPPING_LENGTH)
        throw new HttpException('A mapping may have at most 1 MiB.', 413);
    }
    if (this.mappings.push(parseMapping(text, name)) > MOST_MAPPINGS)
      throw new HttpException(`An upload may have ${MOST_MAPPINGS} mappings.`, 413);
  }

  private async saveParts(request: Request): Promise<void> {
    const saving: Promise<void>[] = [];
    await new Promise<void>((resolve, reject) => {
      const malformed = (error: unknown): void => {
        reject(new InputError(`The form cannot be read: ${messageOf(error)}`));
      };
      try {
        const form = busboy({ headers: request.headers, defParamCharset: 'utf8' });
        form.on('file', (part, file, { filename }) => {
          file.on('error', malformed);
          saving.push(
            (part === 'mapping' ? this.readMapping(file, filename) : this.save(file, nameIn(filename))).catch(reject),
          );
        });
        form.on('field', () => {
          reject(new InputError('Every part of the form must be a file. Options go in the query.'));
        });
        request.on('error', malformed).pipe(
          form.on('error', malformed).on(
            'close',
            () =>
              void Promise.all(saving).then(() => {
                resolve();
              }),
          ),
        );
      } catch (error) {
        malformed(error);
      }
    });
  }

  private limit(bytes: number): void {
    if (bytes > this.mostMb * 2 ** 20)
      throw new HttpException(`An upload may have at most ${formatCount(this.mostMb)} MiB.`, 413);
  }
}

/** A browser writes a quotation mark in a file's name as %22. */
function nameIn(filename: string | undefined): string {
  return filename ? filename.replaceAll('%22', '"') : 'upload';
}

function isGone(pid: number): boolean {
  try {
    return pid > 0 && !process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}

const FLUSH_EVERY_BYTES = 8 * 2 ** 20;

/** Left to the system, a large file goes to the disk all at once, and live trading's commits wait behind it. */
async function writeSteadily(path: string, chunks: AsyncIterable<Buffer>): Promise<void> {
  const file = await open(path, 'w');
  try {
    let unflushed = 0;
    for await (const chunk of chunks) {
      await file.appendFile(chunk);
      if ((unflushed += chunk.length) < FLUSH_EVERY_BYTES) continue;
      await file.datasync();
      unflushed = 0;
    }
  } finally {
    await file.close();
  }
}
