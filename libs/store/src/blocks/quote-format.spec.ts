import { expect, it } from '@jest/globals';
import { MAX_QTY, quoteAt } from '#market';
import fc from '#test/seeded';
import { encodeMessage } from '../rows/message-rows.js';
import { OpenBlock, quoteRows } from './message-block.js';
import { packQuotes, unpackQuotes } from './quote-format.js';

const side = fc.oneof(
  fc.constant([null, 0]),
  fc.tuple(fc.integer({ min: 1, max: 100_000_000 }), fc.integer({ min: 1, max: MAX_QTY })),
);
const quote = fc
  .record({
    ts: fc.maxSafeInteger().map((ts) => Math.trunc(ts / 2) + 0),
    seq: fc.maxSafeNat(),
    line: fc.nat(2 ** 31 - 1).map((line) => line * 3),
    series: fc.constantFrom('XYZ060318C00050000', 'XYZ1060318P00000500'),
    firm: fc.option(fc.constantFrom('MM1', 'back\\slash', '\\N', 'Société "G"', '株')),
    bid: side,
    ask: side,
  })
  .map(({ firm, bid: [bid, bidSize], ask: [ask, askSize], ...rest }): any => ({
    ...{ ...rest, source: 7, class: 'XYZ', bid, bidSize, ask, askSize },
    ...(firm === null ? { type: 'away' } : { type: 'quote', firm }),
  }));

const messagesIn = (quotes) => Array.from({ length: quotes.count }, (_, at) => quoteAt(quotes, at, 7, 'XYZ'));

it('gives back any quotes, and the very rows that they would have been', () => {
  fc.assert(
    fc.property(fc.array(quote, { maxLength: 200, size: 'max' }), (messages) => {
      const block = new OpenBlock();
      for (const message of messages) block.add(message);
      const quotes = unpackQuotes(packQuotes(block.close().quotes))!;
      expect(messagesIn(quotes)).toEqual(messages);
      expect(quoteRows({ importId: 7, day: '2006-03-01', class: 'XYZ', firstPosition: 99_999_990 }, quotes)).toEqual(
        messages.map((one, at) => `7\t2006-03-01\t${99_999_990 + at}\t${one.line}\t${encodeMessage(one)}`),
      );
    }),
    { numRuns: 30 },
  );
});

const FORMAT_1 = Buffer.from(
  'Y2BgkIlWioiMMjAzMDa0cDYwMDA1MDAwUNJR8vU1VIplYWDi4GJgaPiwZ1XbnzYWZgYGJmYNhhSuO4x3GT8wcgMA',
  'base64',
);

it('still reads a block of format 1', () => {
  const common = { source: 7, class: 'XYZ', series: 'XYZ060318C00050000', seq: 0 };
  expect(messagesIn(unpackQuotes(FORMAT_1))).toEqual([
    {
      ...common,
      type: 'quote',
      ts: 1141225200000000,
      line: 4,
      firm: 'MM1',
      bid: 110,
      bidSize: 20,
      ask: 120,
      askSize: 50,
    },
    { ...common, type: 'away', ts: 1141225199999999, line: 9, bid: null, bidSize: 0, ask: 115, askSize: 5 },
  ]);
});

it('refuses a block that is cut short', () => {
  for (let length = 1; length < FORMAT_1.length; length++)
    expect(unpackQuotes(FORMAT_1.subarray(0, length))).toBeNull();
});
