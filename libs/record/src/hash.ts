import { createHash } from 'node:crypto';

/** The hash that a chain starts from. */
export const CHAIN_START = '';

/** The hash of a value's JSON. Everything small that the record hashes goes through here. */
export function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}

/** The next link of a chain of blocks, over rows exactly as `COPY` writes them. */
export function chainBlock(previous: string, rows: Buffer): string {
  return createHash('sha256').update(previous).update(rows).digest('hex');
}
