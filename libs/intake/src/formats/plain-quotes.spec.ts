import { expect, it } from '@jest/globals';
import { inThisThread } from '#base';
import { quoteAt } from '#market';
import { scratchFile } from '#test/files';
import { at, away, CALL, HIGH_CALL, order, quote, time } from '#test/flows';
import fc from '#test/seeded';
import { Intake } from '../intake.js';

/** All that reading gives, with quotes taken as columns or with every line read. */
async function read(path, asColumns, options = {}) {
  const intake = new Intake(time, true, options);
  const [file] = await intake.open([path]);
  const found: any = { messages: [], badLines: [], inColumns: 0 };
  const take = ({ messages, badLines, quotes }: any) => {
    for (const message of messages) found.messages.push(message);
    found.badLines.push(...badLines);
    for (let n = 0; n < (quotes?.columns.count ?? 0); n++, found.inColumns++)
      found.messages.push(quoteAt(quotes.columns, n, 1, quotes.classes[quotes.columns.series[n]]));
  };
  const done = (facts) => void (found.facts = facts);
  await intake.read([{ file: file!, source: 1, take, done, ...(asColumns && { spread: inThisThread }) }]);
  found.messages.sort((a, b) => a.line - b.line);
  return found;
}

/** Gives how many quotes came as columns. */
async function expectSame(lines, options?, end = '\n') {
  const path = scratchFile('flow.jsonl', lines.join(end) + end);
  const [{ inColumns, ...quick }, { inColumns: none, ...plain }] = [
    await read(path, true, options),
    await read(path, false, options),
  ];
  const text = ({ messages, ...rest }) => [rest, messages.map((one) => JSON.stringify(one)).join('\n')];
  expect([none, ...text(quick)]).toEqual([0, ...text(plain)]);
  return inColumns;
}

const rows = (count, more: (n) => object = () => ({})): any[] =>
  Array.from({ length: count }, (_, n) => {
    const ms = n >> 1;
    const one = quote(
      ms,
      `MM${n % 3}`,
      n % 11 ? `1.${n % 10}5` : null,
      n % 13 ? '2' : null,
      n + 1,
      n % 4 ? CALL : HIGH_CALL,
    );
    return {
      ...(n % 9 === 0 ? order(ms, `o${n}`, 'buy', 1, '1.00') : n % 7 === 0 ? away(ms, 1.1, 12) : one),
      ...more(n),
    };
  });
const json = (list) => list.map((row) => JSON.stringify(row));
const each = (change) => json(rows(200)).map(change);

it.each<any>([
  ['as Gavel writes them', each((line) => line)],
  ['with spaces, as Python writes them', each((line) => line.replaceAll('":', '": ').replaceAll(',"', ', "'))],
  [
    'with the fields in another order',
    each((line) => JSON.stringify(Object.fromEntries(Object.entries(JSON.parse(line)).reverse()))),
  ],
  [
    'with a null for what is absent',
    each((line) => JSON.stringify({ firm: null, bid: null, bidSize: null, ...JSON.parse(line) })),
  ],
  ['with an offset and nanoseconds', each((line) => line.replace(/(\.\d{3})"/, '$1456789+01:00"'))],
  ['with padded symbols', each((line) => line.replace('XYZ', 'XYZ   '))],
  ['with Windows line ends', each((line) => line), {}, '\r\n'],
  ['by another clock', each((line) => line), { timeZone: 'Asia/Tokyo' }],
  ['at night', each((line, n) => line.replace('T09:00', `T0${1 + (n >> 6)}:00`))],
  ['under a trailer that counts them', [...each((line) => line), `{"ts":"${at(500)}","type":"trailer","rows":199}`]],
])('takes quotes as columns %s', async (...[, lines, options, end]: any[]) => {
  expect(await expectSame(lines, options, end)).toBeGreaterThan(80);
});

const ODD_VALUES = [
  ...[
    '0',
    '0.0',
    '-1',
    '1e2',
    '01',
    '1.',
    '.5',
    '1.005',
    '1.1000000000000001',
    '10000001',
    '1000000.01',
    '999999',
    '20.0',
  ],
  ...[
    '"0"',
    '"1.5"',
    '"1.500"',
    '" 1"',
    '"1,5"',
    '""',
    '"007"',
    '"7"',
    '"12.0"',
    '" MM1"',
    '"MM\\u0031"',
    '"Mé"',
    '"a\\"b"',
  ],
  ...[
    'null',
    'nul',
    'true',
    '[]',
    '{"ts":1}',
    '"quote"',
    '"away"',
    '"QUOTE"',
    '"order"',
    '"xyz060318c00050000"',
    '"ABC"',
  ],
  ...[at(50), at(9999), `${at(50)}Z`, '2006-03-01T09:00:60', '2006-02-30T09:00:00', '2006-03-01T09:00:00.'].map(
    (ts) => `"${ts}"`,
  ),
];
const FIELDS = ['ts', 'seq', 'type', 'series', 'firm', 'bid', 'bidSize', 'ask', 'askSize', 'class', 'refused', 'other'];

it('gives the same messages, bad lines and account, whatever a line holds', async () => {
  const change = fc.tuple(fc.nat(99), fc.constantFrom(...FIELDS), fc.constantFrom(...ODD_VALUES), fc.nat(9));
  let inColumns = 0;
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.array(change, { minLength: 1, maxLength: 4 })), async (changes) => {
      const lines = json(rows(180));
      for (const [place, field, value, how] of changes) {
        // Mostly in the field's place, and on a second line too, by when its value is no longer new.
        for (const n of [40 + place, 41 + place]) {
          const rest =
            how === 0 ? lines[n]! : lines[n]!.replace(new RegExp(`"${field}":[^,}]*,?`), '').replace(',}', '}');
          lines[n] = how === 1 ? rest : `${rest.slice(0, -1)},"${field}":${value}}`;
        }
      }
      inColumns += await expectSame(lines);
    }),
    { numRuns: Number(process.env.FUZZ_RUNS ?? 120) },
  );
  expect(inColumns).toBeGreaterThan(2000);
});

it('gives the same whatever the order of the lines', async () => {
  const move = fc.tuple(fc.nat(199), fc.integer({ min: 1, max: 60 }), fc.nat(199), fc.boolean());
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.array(move, { minLength: 1, maxLength: 8 })), async (moves) => {
      const lines = json(rows(200));
      for (const [from, count, to, isTurned] of moves) {
        const stretch = lines.splice(from, count);
        lines.splice(to, 0, ...(isTurned ? stretch.reverse() : stretch));
      }
      await expectSame(lines);
    }),
    { numRuns: Number(process.env.FUZZ_RUNS ?? 60) },
  );
});

it('reads every line where the clocks change', async () => {
  const ts = (n) => ({ ts: `2006-04-02T0${n < 100 ? 1 : 3}:00:00.${String(n).padStart(3, '0')}` });
  expect(await expectSame(json(rows(200, ts)))).toBe(0);
});

it('skips a numbered quote that comes again, however many without a number lie between', async () => {
  const quotes = json(
    Array.from({ length: 16_000 }, (_, n) => ({ ...quote(n, 'MM1', '1.00', '1.20'), ...(n < 300 && { seq: n + 1 }) })),
  );
  expect(await expectSame([...quotes, quotes[250]])).toBeGreaterThan(4000);
});

it('still turns a stretch that runs newest first, and skips numbered rows that come again, between pieces', async () => {
  const numbered = json(rows(30_000, (n) => ({ seq: n + 1 })));
  numbered.splice(22_000, 0, ...numbered.slice(20_500, 22_000));
  expect(await expectSame(numbered)).toBeGreaterThan(4000);
  const plain = json(rows(10_000));
  expect(await expectSame([...plain.slice(0, 8000), ...plain.slice(8000).reverse()])).toBeGreaterThan(4000);
});
