import { expect, it } from '@jest/globals';
import { ALL_SHARDS, shardOf } from '#store';
import fc from '#test/seeded';
import { replanned } from './placement.js';

it('a class is in the shard that stored journals have it in', () => {
  expect(['XYZ', 'ABC', 'SPX', 'A'].map(shardOf)).toEqual([2, 1, 5, 29]);
});

it('from any plan, the servers come to rest, with each tie kept by the eldest that has it and the rest shared evenly', () => {
  const shards = fc.subarray([...ALL_SHARDS], { maxLength: 3 });
  const plans = fc.array(fc.integer({ min: 0, max: 6 }), { maxLength: 32 });
  fc.assert(
    fc.property(plans, fc.array(shards, { minLength: 1, maxLength: 5 }), (first, ties) => {
      const servers = ties.map((_, at) => at + 1);
      const round = (plan) =>
        servers.reduce((next, id) => replanned(next, servers, id, (shard) => ties[id - 1]!.includes(shard)), plan);
      const plan = servers.reduce(round, round(first));
      expect(round(plan)).toEqual(plan);
      for (const id of servers) for (const shard of ties[id - 1]!) expect(plan[shard]).toBeLessThanOrEqual(id);
      const counts = servers.map((id) => plan.filter((holder) => holder === id).length);
      expect(counts.reduce((sum, count) => sum + count)).toBe(32);
      expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(1);
    }),
  );
});
