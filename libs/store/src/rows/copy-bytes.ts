import { memoize } from '#base';
import { NULL, toCell } from './copy-text.js';

const [TAB, MINUS, ZERO] = [0x09, 0x2d, 0x30];
const LONGEST_NUMBER = 18;
const EIGHT_DIGITS = 1e8;

/** A text's cell, with the tab after it. */
export const cellBytes: (text: string) => Buffer = memoize((text: string) => Buffer.from(`${toCell(text)}\t`));
export const NULL_CELL = Buffer.from(`${NULL}\t`);

/** COPY text, written straight into bytes. For a quote, that is several times quicker than by way of a string. */
export class CopyBytes {
  private bytes: Buffer;
  private end = 0;

  constructor(room: number) {
    this.bytes = Buffer.allocUnsafe(room);
  }

  /** What has been written. It holds until more is. */
  take(): Buffer {
    const written = this.bytes.subarray(0, this.end);
    this.end = 0;
    return written;
  }

  text(text: string): void {
    this.makeRoom(3 * text.length);
    this.end += this.bytes.write(text, this.end);
  }

  copy(part: Buffer): void {
    const { length } = part;
    this.makeRoom(length);
    const { bytes, end } = this;
    if (length > 16) bytes.set(part, end);
    else for (let at = 0; at < length; at++) bytes[end + at] = part[at] as number;
    this.end = end + length;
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
