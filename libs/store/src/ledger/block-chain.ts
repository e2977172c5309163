import { createHash } from 'node:crypto';
import { CHAIN_START } from '../hash.js';

export const ROWS_IN_BLOCK = 2048;

/** Some adjacent rows of a bulk table, exactly as `COPY` prints them. */
export interface Block {
  readonly firstPosition: number;
  readonly rowCount: number;
  /** Of its rows and the hash of the block before. */
  readonly hash: string;
  /** Two bytes for each row but a packed quote. The hash proves that a block has changed; these say where. */
  readonly marks: string;
}

export const BLOCK_COLUMNS = ['first_position', 'row_count', 'hash', 'marks'];
export const BLOCK_FIELDS = 'first_position AS "firstPosition", row_count AS "rowCount", hash, marks';

export function blockCells({ firstPosition, rowCount, hash, marks }: Block): string {
  return `${firstPosition}\t${rowCount}\t${hash}\t${marks}`;
}

/** `rows` come with their line ends. */
export function blockHash(previous: string, rows: Uint8Array | string): string {
  return createHash('sha256').update(previous).update(rows).digest('hex');
}

/** The blocks of one import or one revision. */
export class BlockChain {
  /** The rows so far. The next row's position is one more. */
  length = 0;
  private hash = CHAIN_START;

  /** `rows` come without their line ends. */
  add(rows: readonly string[]): Block {
    const bytes = Buffer.from(`${rows.join('\n')}\n`);
    return this.link(bytes, rows.length, marksOf(bytes, rows.length));
  }

  /** The same for rows that are bytes already, with their line ends. */
  link(bytes: Uint8Array, rowCount: number, marks: string): Block {
    const firstPosition = this.length + 1;
    this.length += rowCount;
    this.hash = blockHash(this.hash, bytes);
    return { firstPosition, rowCount, hash: this.hash, marks };
  }
}

const LINE_END = 10;
const FNV_PRIME = 0x01000193;

/** FNV-1a of each row, folded to 16 bits. A call to zlib's CRC for each row costs three times as much. */
export function marksOf(bytes: Buffer, rowCount: number): string {
  const marks = Buffer.allocUnsafe(rowCount * 2);
  for (let at = 0, row = 0, hash = 0, { length } = bytes; at < length; at++) {
    const byte = bytes[at] as number;
    hash = Math.imul(hash ^ byte, FNV_PRIME);
    if (byte !== LINE_END) continue;
    marks.writeUInt16BE((hash ^ (hash >>> 16)) & 0xffff, 2 * row++);
    hash = 0;
  }
  return marks.toString('base64');
}

export function markCount({ marks }: Block): number {
  return Buffer.from(marks, 'base64').length / 2;
}

/** The position of the first row in which two blocks differ; `null` in the rare case that its marks agree. */
export function firstDifference(a: Block, b: Block): number | null {
  const [one, other] = [Buffer.from(a.marks, 'base64'), Buffer.from(b.marks, 'base64')];
  const at = (one.length < other.length ? other : one).findIndex((_, index) => one[index] !== other[index]);
  return at < 0 ? null : a.firstPosition + (at >> 1);
}
