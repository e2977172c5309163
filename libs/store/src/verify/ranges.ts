/** From `from`, and before `to`. An end that is `null` is open, so that rows under a made-up number are seen. */
export interface Range {
  readonly from: number | null;
  readonly to: number | null;
}

/** A range of keys, and some single ones below it. */
export interface Keys extends Range {
  readonly also: readonly number[];
}

export const ALL_KEYS: Keys = { from: null, to: null, also: [] };

/** A condition with the numbers written in, since COPY takes no parameters. */
export function within(column: string, { from, to }: Range): string {
  return `(${from === null ? 'true' : `${column} >= ${from}`} AND ${to === null ? 'true' : `${column} < ${to}`})`;
}

export function among(column: string, keys: Keys): string {
  const range = within(column, keys);
  return keys.also.length === 0 ? range : `(${range} OR ${column} = ANY('{${keys.also.join(',')}}'))`;
}

export function isAmong(key: number, keys: Keys): boolean {
  return isWithin(key, keys) || keys.also.includes(key);
}

/** Those of `keys`, which have no upper end, that lie in `range`. */
export function narrowed(keys: Keys, range: Range): Keys {
  const from = keys.from === null ? range.from : Math.max(keys.from, range.from ?? keys.from);
  return { from, to: range.to, also: keys.also.filter((key) => isWithin(key, range)) };
}

function isWithin(key: number, { from, to }: Range): boolean {
  return key >= (from ?? -Infinity) && key < (to ?? Infinity);
}
