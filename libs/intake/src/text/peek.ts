export interface Peeked<T> {
  /** At least as much as was asked for, unless the stream is shorter. */
  readonly head: T;
  /** The whole stream, head included. */
  readonly all: AsyncGenerator<T>;
}

/** Looks at the start of a stream without using it up. A pipe may give only a little at a time. */
export async function peek<T extends { readonly length: number }>(
  chunks: AsyncGenerator<T>,
  length: number,
  join: (parts: T[]) => T,
): Promise<Peeked<T>> {
  const parts: T[] = [];
  for (let found = 0; found < length;) {
    const next = await chunks.next();
    if (next.done) break;
    parts.push(next.value);
    found += next.value.length;
  }
  const head = join(parts);
  async function* all(): AsyncGenerator<T> {
    try {
      yield head;
      yield* chunks;
    } finally {
      await chunks.return(undefined);
    }
  }
  return { head, all: all() };
}
