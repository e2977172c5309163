import { expect, it } from '@jest/globals';
import { progressLine } from './progress.js';

it('shows progress with a rate and the time left', () => {
  expect(progressLine({ stage: 'Storing', messages: 1_000_000, share: 0.25 }, 40_000, false)).toBe(
    'Storing     25%  1,000,000 messages, 25,000/s, 2 min 0 s left',
  );
});
