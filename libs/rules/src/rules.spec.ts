import { describe, expect, it } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { projectFile } from '#test/files';
import { aim, market, ofType, run, settings } from '#test/flows';
import { ASSUMPTIONS, bucketOf, RULEBOOKS } from './index.js';

describe('a rulebook', () => {
  const timers = (values) => {
    const orders = [1, 2, 3].map((n) => aim(n * 6000, `a${n}`, 'buy', 1, { autoMatch: true, durationMs: undefined }));
    return ofType(run([settings(values), ...market(), ...orders]), 'auction_ended').map(({ elapsedMs }) => elapsedMs);
  };

  it('gives AIM its timer, unless the class states its own', () => {
    expect(timers({ rulebook: '2008' })).toEqual([1000, 1000, 1000]);
    expect(timers({ rulebook: '2017' })).toEqual([100, 100, 100]);
    expect(timers({ rulebook: '2017', aimMinMs: 500, aimMaxMs: 500 })).toEqual([500, 500, 500]);
    expect(timers({ rulebook: '2006' })).toEqual(timers({ aim: true }));
  });

  it.each(Object.values(RULEBOOKS))(
    '$name cites nothing that came after its time',
    ({ numbers, defaults, replaced }) => {
      const late = Object.entries({ ...numbers, ...defaults }).filter(([, { date }]) => date >= replaced.date);
      expect(late).toEqual([]);
    },
  );
});

it("includes a bucket's end, and has one more for whatever came later", () => {
  expect([0, 500, 500.001, 2500, 2501, 9000].map(bucketOf)).toEqual([1, 1, 2, 5, 6, 6]);
});

it('has each assumption of the engine marked as one in the manual, under its label', () => {
  const readings = readFileSync(projectFile('docs/rules.md'), 'utf8').split(/^(?=\*\*[A-Z]\d+ )/m);
  const isMarked = (label) =>
    /\*\*assumed|Assumed:\*\*/i.test(readings.find((one) => one.startsWith(`**${label} `)) ?? '');
  expect(Object.keys(ASSUMPTIONS).filter((name) => !isMarked(name.split(' ')[0]))).toEqual([]);
});
