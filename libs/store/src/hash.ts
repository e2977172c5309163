import { hash } from 'node:crypto';

/** The hash that a chain starts from. */
export const CHAIN_START = '';

/** The hash of a value's JSON. */
export function digestOf(value: unknown): string {
  return hashOfText(JSON.stringify(value));
}

export function hashOfText(text: string): string {
  return hash('sha256', text);
}
