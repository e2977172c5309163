import { crc32 } from 'node:zlib';
import { SaxesParser } from 'saxes';
import { fromBufferPromise, type Entry, type ZipFile } from 'yauzl';
import { formatCount, messageOf, ValueError } from '#base';
import { MAX_LINE_LENGTH, MAX_UNPACKED_BYTES, MAX_WORKBOOK_BYTES, MAX_WORKBOOK_PARTS, MEBIBYTE } from '../limits.js';

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Elements are named without their prefixes, which writers choose freely. */
export interface XmlHandler {
  open(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

const MAX_DEPTH = 100;

export function tooLarge(what: string, limit: number): ValueError {
  return new ValueError(`${what} more than ${formatCount(limit / MEBIBYTE)} MiB; save it as CSV, which has no limit`);
}

/** The zip that a workbook is. */
export class Archive {
  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
  ) {}

  /** Refuses by the sizes that the zip declares, before unpacking anything. Unpacking then holds it to them. */
  static async open(chunks: AsyncIterable<Buffer>): Promise<Archive> {
    const parts: Buffer[] = [];
    let size = 0;
    for await (const chunk of chunks) {
      parts.push(chunk);
      if ((size += chunk.length) > MAX_WORKBOOK_BYTES) throw tooLarge('the workbook is', MAX_WORKBOOK_BYTES);
    }
    try {
      const zip = await fromBufferPromise(Buffer.concat(parts.splice(0)));
      if (zip.entryCount > MAX_WORKBOOK_PARTS)
        throw new ValueError(`the workbook has more than ${formatCount(MAX_WORKBOOK_PARTS)} parts`);
      const entries = new Map<string, Entry>();
      let unpacked = 0;
      for await (const entry of zip.eachEntry()) {
        entries.set(entry.fileName.toLowerCase(), entry);
        if ((unpacked += entry.uncompressedSize) > MAX_UNPACKED_BYTES)
          throw tooLarge('the workbook unpacks to', MAX_UNPACKED_BYTES);
      }
      return new Archive(zip, entries);
    } catch (error) {
      throw damaged(error);
    }
  }

  /** A part's unpacked size; `undefined` if there is no such part. */
  sizeOf(part: string): number | undefined {
    return this.entries.get(part.toLowerCase())?.uncompressedSize;
  }

  async read(part: string, handler: XmlHandler): Promise<void> {
    const steps = this.stream(part, handler);
    while (!(await steps.next()).done);
  }

  /** Parses a part, and yields after each piece of it. */
  async *stream(part: string, handler: XmlHandler): AsyncGenerator<void> {
    const entry = this.entries.get(part.toLowerCase());
    const parser = new SaxesParser();
    let [depth, sinceLastTag, sum] = [0, 0, 0];
    parser.on('opentag', ({ name, attributes }) => {
      if (++depth > MAX_DEPTH) throw new Error('its XML is nested too deeply');
      sinceLastTag = 0;
      handler.open(withoutPrefix(name), attributes);
    });
    parser.on('closetag', ({ name }) => {
      depth -= 1;
      handler.close?.(withoutPrefix(name));
    });
    parser.on('text', (text) => handler.text?.(text));
    parser.on('cdata', (text) => handler.text?.(text));
    try {
      if (!entry) throw new Error(`it has no ${part}`);
      const decoder = new TextDecoder();
      for await (const chunk of (await this.zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
        sum = crc32(chunk, sum);
        sinceLastTag += chunk.length;
        parser.write(decoder.decode(chunk, { stream: true }));
        if (sinceLastTag > MAX_LINE_LENGTH)
          throw new ValueError(`the workbook holds a text longer than ${formatCount(MAX_LINE_LENGTH)} characters`);
        yield;
      }
      parser.close();
      // A changed byte can unpack to another digit with no other sign.
      if (sum !== entry.crc32) throw new Error(`${part} fails its checksum`);
    } catch (error) {
      throw damaged(error);
    }
  }
}

function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

function damaged(error: unknown): ValueError {
  return error instanceof ValueError
    ? error
    : new ValueError(`the workbook is damaged or cut short (${messageOf(error)})`);
}
