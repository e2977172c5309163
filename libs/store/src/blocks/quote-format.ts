import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { NO_FIRM, quoteColumns, type QuoteColumns } from '#market';

/*
 * Format 1 of a block's quotes. Every later Gavel must read it. It is raw deflate of: the length of the names in bytes
 * (32 bits, big-endian); the names, as a JSON array; and then the count of quotes and their columns, as variable-length
 * integers of seven bits a byte, low bits first, with the sign in the lowest bit of the first. The columns are those of
 * `STEPPED`, each as differences from the quote before; those of `PLAIN`; and the two prices, each as differences from
 * the same series' last. A block with no quotes has no bytes.
 */

const STEPPED = ['place', 'line', 'seq', 'ts'] as const;
const PLAIN = ['series', 'firm', 'bidSize', 'askSize'] as const;
const PRICES = ['bid', 'ask'] as const;

const LONGEST_NUMBER = 8;
/** Small blocks of Huffman codes let each column have its own. Looking far for matches finds little in noise. */
const DEFLATE = { level: 2, memLevel: 4 };
/** No block comes near it, and damaged bytes must not fill the memory. */
const LARGEST = { maxOutputLength: 2 ** 23 };

export function packQuotes(quotes: QuoteColumns): Buffer {
  const { count, series } = quotes;
  if (count === 0) return Buffer.alloc(0);
  const names = Buffer.from(JSON.stringify(quotes.names));
  const columns = STEPPED.length + PLAIN.length + PRICES.length;
  const bytes = Buffer.allocUnsafe(4 + names.length + (count * columns + 1) * LONGEST_NUMBER);
  let end = bytes.writeUInt32BE(names.length);
  end = writeNumber(bytes, end + names.copy(bytes, end), count);
  for (const column of STEPPED.map((name) => quotes[name])) {
    for (let at = 0, last = 0; at < count; last = column[at++] as number)
      end = writeNumber(bytes, end, (column[at] as number) - last);
  }
  for (const column of PLAIN.map((name) => quotes[name]))
    for (let at = 0; at < count; at++) end = writeNumber(bytes, end, column[at] as number);
  for (const column of PRICES.map((name) => quotes[name])) {
    const last = new Int32Array(quotes.names.length);
    for (let at = 0; at < count; at++) {
      end = writeNumber(bytes, end, (column[at] as number) - (last[series[at] as number] as number));
      last[series[at] as number] = column[at] as number;
    }
  }
  return deflateRawSync(bytes.subarray(0, end), DEFLATE);
}

/** `null` if the bytes are not such a block. */
export function unpackQuotes(packed: Buffer): QuoteColumns | null {
  try {
    return packed.length === 0 ? quoteColumns(0) : readColumns(inflateRawSync(packed, LARGEST));
  } catch {
    return null;
  }
}

function readColumns(bytes: Buffer): QuoteColumns | null {
  const numbers = new Numbers(bytes, 4 + bytes.readUInt32BE());
  const names = JSON.parse(bytes.toString('utf8', 4, numbers.at)) as unknown[];
  const count = numbers.next();
  if (count > bytes.length) return null;
  const quotes = quoteColumns(count);
  const { series, firm } = quotes;
  quotes.count = count;
  quotes.names.push(...names.map(String));
  for (const column of STEPPED.map((name) => quotes[name]))
    for (let at = 0, last = 0; at < count; at++) column[at] = last += numbers.next();
  for (const column of PLAIN.map((name) => quotes[name]))
    for (let at = 0; at < count; at++) column[at] = numbers.next();
  for (const column of PRICES.map((name) => quotes[name])) {
    const last = new Int32Array(names.length);
    for (let at = 0; at < count; at++) column[at] = (last[series[at] as number] as number) += numbers.next();
  }
  const areNamed = (column: Int32Array, least: number): boolean =>
    column.every((name) => name >= least && name < names.length);
  return numbers.at === bytes.length && areNamed(series, 0) && areNamed(firm, NO_FIRM) ? quotes : null;
}

/** For any safe integer. Gives where it ends. */
function writeNumber(bytes: Buffer, start: number, value: number): number {
  const size = Math.abs(value);
  let rest = Math.floor(size / 64);
  let byte = ((size - rest * 64) << 1) | (value < 0 ? 1 : 0);
  let at = start;
  while (rest > 0) {
    bytes[at++] = byte | 128;
    const higher = Math.floor(rest / 128);
    byte = rest - higher * 128;
    rest = higher;
  }
  bytes[at] = byte;
  return at + 1;
}

class Numbers {
  constructor(
    private readonly bytes: Buffer,
    public at: number,
  ) {}

  next(): number {
    const first = this.bytes[this.at++] as number;
    let size = (first & 127) >> 1;
    for (let byte = first, scale = 64; byte > 127; scale *= 128) {
      byte = this.bytes[this.at++] as number;
      size += (byte & 127) * scale;
    }
    return first & 1 ? -size : size;
  }
}
