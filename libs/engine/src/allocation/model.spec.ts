import { describe, expect, it } from '@jest/globals';
import { ALGORITHMS, ORIGINS } from '#market';
import { cancel, ofType, order, run, settings } from '#test/flows';
import * as plain from '#test/plain-allocation';
import fc from '#test/seeded';
import { SHORT_QUEUE } from '../book/queue.js';
import { apportion } from './apportion.js';

const RUNS = { numRuns: Number(process.env.FUZZ_RUNS ?? 400) };
const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
const size = fc.oneof(whole(1, 30), whole(1, 1e7));

const firm = fc.constantFrom('LEAD', 'B', 'C', 'D', 'E');
const step = fc.oneof(
  { weight: 5, arbitrary: fc.record({ firm, origin: fc.constantFrom(...ORIGINS), qty: whole(1, 30) }) },
  { weight: 2, arbitrary: fc.record({ cancels: fc.nat(), qty: whole(1, 60) }) },
  { weight: 1, arbitrary: fc.record({ buys: whole(1, 70) }) },
);
/** It begins too long to be gone through. Its orders are of like size, or a few are far larger. */
const inACrowd = fc.constantFrom(3, 30, 3000).chain((most) => {
  const qty = fc.oneof(
    { weight: 9, arbitrary: whole(1, Math.min(most, 30)) },
    { weight: 1, arbitrary: whole(1, most) },
  );
  const origin = fc.constantFrom('broker_dealer', 'broker_dealer', ...ORIGINS);
  const joins = fc.record({ firm, origin, qty });
  const later = fc.oneof(step, joins, fc.record({ buys: fc.oneof(whole(1, 20), whole(1, 10 * most)) }));
  const some = (one, minLength) => fc.array(one, { minLength, maxLength: 120, size: 'max' });
  return fc.tuple(some(joins, SHORT_QUEUE + 1), some(later, 20)).map((parts) => parts.flat());
});
const classSettings = fc.record({
  algorithm: fc.constantFrom(...ALGORITHMS),
  umaParityWeight: fc.oneof(whole(0, 100), fc.constant(100)),
  lead: fc.constantFrom('LEAD', null),
});

describe('the tuned allocation, beside the plain one', () => {
  it('apportions alike, with sizes whose products pass 2^53', () => {
    const sizes = fc.array(size, { minLength: 1, maxLength: 40, size: 'max' });
    const property = fc.property(sizes, size, whole(0, 100), (...given) => {
      expect(apportion(...given)).toEqual(plain.apportion(...given));
    });
    fc.assert(property, RUNS);
  });

  it.each([
    ['a queue', fc.array(step, { minLength: 20, maxLength: 250, size: 'max' }), RUNS],
    ['a crowd', inACrowd, { numRuns: RUNS.numRuns / 4 }],
  ])('gives the same fills, in the same order, as orders join and leave %s', (_, steps: any, runs) => {
    const property = fc.property(classSettings, steps, (chosen, flow: any[]) => {
      const [rows, fills]: any[][] = [[settings(chosen)], []];
      let queue: any[] = [];
      for (const [ms, { cancels, buys, qty, ...whose }] of flow.entries()) {
        const party = `o${ms}`;
        const target = queue[cancels % queue.length];
        if (buys) {
          rows.push(order(ms, party, 'buy', buys, '1.00', { tif: 'ioc' }));
          for (const award of plain.allocate(queue, buys, chosen)) {
            fills.push([party, award.party, award.qty]);
            queue.find((one) => one.party === award.party).qty -= award.qty;
          }
        } else if (target) {
          rows.push(cancel(ms, target.party, { qty }));
          target.qty -= qty;
        } else if (cancels === undefined) {
          rows.push(order(ms, party, 'sell', qty, '1.00', whose));
          queue.push({ party, qty, ...whose });
        }
        queue = queue.filter((one) => one.qty > 0);
      }
      expect(ofType(run(rows), 'trade').map(({ buy, sell, qty }) => [buy, sell, qty])).toEqual(fills);
    });
    fc.assert(property, runs);
  });
});
