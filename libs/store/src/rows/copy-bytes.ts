import { memoize } from '#base';
import { toCell, type Cell } from './copy-text.js';

export const [TAB, LINE_END] = [0x09, 0x0a];
const [BACKSLASH, LETTER_N] = [0x5c, 0x4e];
const [SPACE, MINUS, ZERO, LAST_ASCII] = [0x20, 0x2d, 0x30, 0x7e];
const LONGEST_NUMBER = 18;
const EIGHT_DIGITS = 1e8;

/** A text's cell, with the tab after it. */
export const cellBytes: (text: string) => Buffer = memoize((text: string) => Buffer.from(`${toCell(text)}\t`));

/** COPY text, written straight into bytes. That is several times quicker than by way of a string. */
export class CopyBytes {
  private bytes: Buffer;
  private end = 0;

  constructor(room: number) {
    this.bytes = Buffer.allocUnsafe(room);
  }

  get length(): number {
    return this.end;
  }

  /** What has been written. It holds until more is. */
  since(from: number): Buffer {
    return this.bytes.subarray(from, this.end);
  }

  /** The same, and it then starts afresh. */
  take(): Buffer {
    const written = this.since(0);
    this.end = 0;
    return written;
  }

  text(text: string): void {
    this.makeRoom(3 * text.length);
    this.end += this.bytes.write(text, this.end);
  }

  /** What `toCell` gives, and a tab. */
  cell(value: Cell): void {
    if (value === null || value === undefined) this.nothing();
    else if (typeof value === 'number' && Number.isSafeInteger(value)) this.integer(value);
    else if (typeof value !== 'string' || !this.plain(value)) this.text(`${toCell(value)}\t`);
  }

  nothing(): void {
    this.makeRoom(3);
    const { bytes, end } = this;
    bytes[end] = BACKSLASH;
    bytes[end + 1] = LETTER_N;
    bytes[end + 2] = TAB;
    this.end = end + 3;
  }

  /** In place of the last cell's tab. */
  endRow(): void {
    this.bytes[this.end - 1] = LINE_END;
  }

  copy(part: Uint8Array): void {
    const { length } = part;
    this.makeRoom(length);
    const { bytes, end } = this;
    if (length > 16) bytes.set(part, end);
    else for (let at = 0; at < length; at++) bytes[end + at] = part[at] as number;
    this.end = end + length;
  }

  copyPart(source: Uint8Array, from: number, to: number): void {
    this.copy(new Uint8Array(source.buffer, source.byteOffset + from, to - from));
  }

  /** A safe integer's cell, with the tab after it. */
  integer(value: number): void {
    this.makeRoom(LONGEST_NUMBER);
    if (value < 0) this.bytes[this.end++] = MINUS;
    const size = Math.abs(value);
    if (size < EIGHT_DIGITS) this.digits(size | 0, lengthOf(size));
    else {
      const high = Math.floor(size / EIGHT_DIGITS);
      this.digits(high | 0, lengthOf(high));
      this.digits((size - high * EIGHT_DIGITS) | 0, 8);
    }
    this.bytes[this.end++] = TAB;
  }

  /** Writes nothing, and gives false, unless the text is ASCII with nothing to escape. */
  private plain(text: string): boolean {
    const { length } = text;
    this.makeRoom(length + 1);
    const { bytes, end } = this;
    for (let at = 0; at < length; at++) {
      const code = text.charCodeAt(at);
      if (code < SPACE || code > LAST_ASCII || code === BACKSLASH) return false;
      bytes[end + at] = code;
    }
    bytes[end + length] = TAB;
    this.end = end + length + 1;
    return true;
  }

  private digits(value: number, length: number): void {
    const { bytes, end } = this;
    for (let at = end + length - 1, rest = value; at >= end; at--) {
      const higher = (rest / 10) | 0;
      bytes[at] = ZERO + rest - higher * 10;
      rest = higher;
    }
    this.end = end + length;
  }

  private makeRoom(more: number): void {
    if (this.end + more <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.end + more));
    this.bytes.copy(larger, 0, 0, this.end);
    this.bytes = larger;
  }
}

function lengthOf(size: number): number {
  let length = 1;
  for (let limit = 10; size >= limit; limit *= 10) length += 1;
  return length;
}

/** Whether some rows have a backslash that is not a null's. */
export function hasEscape(bytes: Buffer, from: number = 0, to: number = bytes.length): boolean {
  for (let at = from; at < to; at++) if (bytes[at] === BACKSLASH && bytes[at + 1] !== LETTER_N) return true;
  return false;
}

const scratch = new CopyBytes(0);

/** One row as a string, without its line end. */
export function rowText(write: (out: CopyBytes) => void): string {
  write(scratch);
  const bytes = scratch.take();
  return bytes.toString('utf8', 0, bytes.length - 1);
}
