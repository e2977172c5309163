import { ALL_SHARDS } from '#store';

/**
 * The plan as one server would have it. Shards whose holder has gone are shared out, and it gives away what it has above
 * its share. But it keeps those in `tied`, and claims them from any younger server, so two servers never pull at one shard.
 */
export function replanned(
  plan: readonly number[],
  servers: readonly number[],
  me: number,
  tied: (shard: number) => boolean,
): number[] {
  const next = ALL_SHARDS.map((shard) => {
    const holder = servers.find((id) => id === plan[shard]);
    return tied(shard) && (holder === undefined || holder > me) ? me : holder;
  });
  const countOf = (id: number): number => next.filter((holder) => holder === id).length;
  const lightest = (): number => servers.reduce((best, id) => (countOf(id) < countOf(best) ? id : best));
  for (const shard of ALL_SHARDS) next[shard] ??= lightest();
  for (const shard of ALL_SHARDS) {
    if (next[shard] === me && !tied(shard) && countOf(me) > countOf(lightest()) + 1) next[shard] = lightest();
  }
  return next as number[];
}

/** Who is to execute a request: the eldest of those that hold any of its shards. */
export function serverFor(plan: readonly number[], shards: readonly number[]): number {
  let eldest = Infinity;
  for (const shard of shards) eldest = Math.min(eldest, plan[shard] ?? Infinity);
  return eldest;
}
