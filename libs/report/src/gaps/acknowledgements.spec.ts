import { expect, it } from '@jest/globals';
import { time } from '#test/flows';
import { acknowledgedIn } from './acknowledgements.js';

it('keeps the acknowledgement of rejects that the first release named by their code', () => {
  const gap = (count, commonest) =>
    ({
      kind: 'rejects',
      day: '2006-03-01',
      class: 'XYZ',
      detail: `${count} messages rejected (20.0%), most often ${commonest}`,
    }) as any;
  const actor = { user: 'tester', as: null, via: 'cli' } as const;
  const find = acknowledgedIn([{ gaps: [gap(30, 'as halted')], reason: 'known', actor, at: new Date() }], time);
  expect([30, 31].map((count) => find(gap(count, 'with "Trading is halted"'))?.reason)).toEqual(['known', undefined]);
});
