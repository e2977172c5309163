import type { z } from 'zod';
import { counted, formatCount, quoted } from '#base';

type Issue = z.core.$ZodRawIssue;

const KINDS: Partial<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'an object',
  record: 'an object',
};

/** What is wrong is said in a plain sentence, unless the schema has words of its own. */
export function checked<T>(schema: z.ZodType<T>, given: unknown): T {
  return schema.parse(given, { error: sentenceOf });
}

function sentenceOf(issue: Issue): string {
  const field = issue.path?.join('.') ?? '';
  if (issue.code !== 'unrecognized_keys') return `${field || 'The body'} ${faultOf(issue)}.`;
  return `${field || 'This request'} takes no ${either(issue.keys.slice(0, 5).map(quoted))}.`;
}

function faultOf(issue: Issue): string {
  if (issue.input === undefined) return 'must be given';
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${KINDS[issue.expected] ?? 'of another kind'}`;
    case 'invalid_value':
      return `must be ${either(issue.values.map(String))}, and not ${quoted(issue.input)}`;
    case 'too_small':
      if (issue.minimum === 1 && issue.origin === 'string') return 'must not be blank';
      return boundOf(issue.origin, issue.inclusive === false ? 'more than' : 'at least', Number(issue.minimum));
    case 'too_big':
      return boundOf(issue.origin, issue.inclusive === false ? 'less than' : 'at most', Number(issue.maximum));
    default:
      return `cannot be ${quoted(issue.input)}`;
  }
}

function boundOf(origin: string, words: string, bound: number): string {
  if (origin === 'string') return `must have ${words} ${counted(bound, 'character')}`;
  if (origin === 'array') return `must have ${words} ${counted(bound, 'item')}`;
  return `must be ${words} ${Number.isInteger(bound) ? formatCount(bound) : bound}`;
}

function either(choices: readonly string[]): string {
  return new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(choices);
}
