const MOST_REMEMBERED = 100_000;

/** Remembers a pure function's results. It starts afresh when full, so memory stays bounded. */
export function memoize<K, V extends object | number | string>(compute: (key: K) => V): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      value = compute(key);
      if (known.size >= MOST_REMEMBERED) known.clear();
      known.set(detached(key), value);
    }
    return value;
  };
}

/** V8 copies a substring shorter than this. */
const SHORTEST_SLICE = 13;

/** A substring keeps its whole parent alive in V8; a long-lived key must not pin a file's chunk. */
export function detached<T>(value: T): T {
  return typeof value === 'string' && value.length >= SHORTEST_SLICE ? (Buffer.from(value).toString() as T) : value;
}
