/** Live classes are leased in so many groups. Journals name them by number, so neither this nor `shardOf` may change. */
const SHARDS = 32;

export const ALL_SHARDS: readonly number[] = Array.from({ length: SHARDS }, (_, shard) => shard);

/** The top five bits of the name's FNV-1a hash, mixed once more since names are short and alike. */
export function shardOf(root: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < root.length; at++) hash = Math.imul(hash ^ root.charCodeAt(at), 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) >>> 27;
}
