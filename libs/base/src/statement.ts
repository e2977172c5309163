import { InputError } from './errors.js';
import { formatCount, printable } from './text.js';

const LONGEST = 4000;

/** A person's words on their way into the record: not blank, not endless, and safe to print. Line breaks stay, and a tab is a space. */
export function statement(what: string, text: string, longest: number = LONGEST): string {
  const words = text.trim().replaceAll('\t', ' ').split(/\r?\n/).map(printable).join('\n');
  if (words === '') throw new InputError(`${what} cannot be blank`);
  if (words.length > longest) throw new InputError(`${what} can have at most ${formatCount(longest)} characters`);
  return words;
}
