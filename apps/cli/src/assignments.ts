import { InputError, quoted } from '#base';

/** Reads words of the form NAME=VALUE. */
export function assignments(words: readonly string[]): Record<string, string> {
  const entries = words.map((word) => {
    const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(word) ?? [];
    if (name === undefined) throw new InputError(`Write NAME=VALUE, not ${quoted(word)}`);
    return [name, value] as const;
  });
  return Object.fromEntries(entries);
}
