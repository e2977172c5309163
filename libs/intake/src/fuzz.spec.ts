import { describe, expect, it } from '@jest/globals';
import { stringify } from 'csv-stringify/sync';
import { sumOf } from '#base';
import { formatPrice } from '#market';
import { fixtureText, parseLines } from '#test/files';
import { fixLog, OPTION } from '#test/fix-lines';
import { fixLogOf, WRITER_MAPPING } from '#test/fix-writer';
import { CALL, toMessages } from '#test/flows';
import { checkOf, shownIn } from '#test/reading';
import { bareWorkbook, inlineRow, workbook } from '#test/workbooks';
import { BadInputError, parseMapping } from './index.js';
import fc from '#test/seeded';

const place = fc.noBias(fc.nat(1_000_000));

/** Cuts, overwrites and insertions. */
function damage(pieces) {
  const edit = fc.tuple(place, fc.constantFrom(0, 0, 1, 1, 3, 40), fc.constantFrom('', ...pieces));
  return fc.array(edit, { minLength: 1, maxLength: 12 }).map(
    (edits) => (original) =>
      edits.reduce((bytes, [at, cut, text]) => {
        const from = at % bytes.length;
        return Buffer.concat([bytes.subarray(0, from), Buffer.from(text, 'latin1'), bytes.subarray(from + cut)]);
      }, Buffer.from(original)),
  );
}

/** Whatever a file holds, it is either read or refused by name, and `check` says which. */
async function readOrRefused(bytes, options = {}) {
  const check = await checkOf(bytes, options);
  const outcome = await shownIn(bytes, options).catch((error) => error);
  if (check.ok) expect(outcome).toHaveLength(sumOf(Object.values(check.messages), Number));
  else expect(outcome).toBeInstanceOf(BadInputError);
  expect(JSON.parse(JSON.stringify(check))).toEqual(check);
  return check;
}

describe('the table reader', () => {
  const csv = fixtureText('flows/small.csv').split('\n').slice(0, 60).join('\n');

  it('accounts for every line of a damaged file, or says that it stopped', async () => {
    const pieces = [
      '"',
      ',',
      ';',
      '\n',
      '\r',
      '\0',
      '\xe9',
      '\xff\xfe',
      '$',
      '.',
      '/',
      ':',
      '-',
      '9',
      'e',
      ' ',
      '__proto__',
    ];
    await fc.assert(
      fc.asyncProperty(damage(pieces), async (spoil) => {
        const bytes = spoil(csv);
        const { okWithQuarantine, total, otherLines } = await readOrRefused(bytes);
        if (!okWithQuarantine || bytes.includes('"')) return;
        const lines = bytes
          .toString('latin1')
          .replace(/(\r\n|\n|\r)$/, '')
          .split(/\r\n|\n|\r/).length;
        expect(total + sumOf(Object.values(otherLines), Number)).toBe(lines);
      }),
      { numRuns: 200 },
    );
  });

  it('takes any cell in any column without crashing', async () => {
    const header = 'date time type root expiry strike right id firm side qty price'.split(' ');
    const good = ['3/13/2006', '9:00:00', 'order', 'XYZ', '060318', '50', 'C', 'o', 'BRK', 'B', '1', '1.10'];
    const cell = fc.oneof(
      fc.stringMatching(/^[\d.,:/ $()eE+-]{0,24}$/),
      fc.string({ unit: 'binary' }),
      fc.constantFrom('constructor', '9'.repeat(400)),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(fc.nat(11), cell), { minLength: 20, maxLength: 20 }), async (changes) => {
        const rows = changes.map(([column, text]) => good.with(column, text));
        expect((await readOrRefused(stringify([header, good, ...rows], { quoted: true }))).total).toBe(21);
      }),
      { numRuns: 150 },
    );
  });

  it('reads numbers and dates in any one style as they were meant, or not at all', async () => {
    const style = fc.record({
      locale: fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH'),
      dates: fc.constantFrom('en-US', 'en-GB', 'de-DE', 'sv-SE'),
      decimals: fc.constantFrom(2, 3, 4),
      useGrouping: fc.boolean(),
      delimiter: fc.constantFrom(';', '\t'),
    });
    const row = fc.record({
      cents: fc.integer({ min: 1, max: 300_000 }),
      qty: fc.integer({ min: 1, max: 30_000 }),
      day: fc.nat(364),
    });
    let read = 0;
    await fc.assert(
      fc.asyncProperty(
        style,
        fc.array(row, { minLength: 1, maxLength: 4 }),
        async ({ locale, dates, decimals, useGrouping, delimiter }, rows) => {
          const dateOf = (day) => new Date(Date.UTC(2006, 0, 1 + day));
          const number = (value, digits) =>
            value.toLocaleString(locale, { useGrouping, minimumFractionDigits: digits });
          const cells = rows.map(({ cents, qty, day }, id) => ({
            ts: `${dateOf(day).toLocaleDateString(dates, { timeZone: 'UTC' })} 09:00:00`,
            ...{
              type: 'order',
              series: CALL,
              id,
              firm: 'BRK',
              side: 'buy',
              qty: number(qty, 0),
              price: number(cents / 100, decimals),
            },
          }));
          const outcome = await shownIn(stringify(cells, { header: true, delimiter })).catch((error) => error);
          if (outcome instanceof BadInputError)
            return void expect(outcome.message).toMatch(/give --(decimal|date-order)/);
          read += 1;
          expect(
            outcome.sort((a, b) => a.id - b.id).map(({ ts, qty, price }) => [ts.slice(0, 10), qty, price]),
          ).toEqual(
            rows.map(({ cents, qty, day }) => [dateOf(day).toISOString().slice(0, 10), qty, formatPrice(cents)]),
          );
        },
      ),
      { numRuns: 300 },
    );
    expect(read).toBeGreaterThan(150);
  });

  it("gives a damaged workbook's own messages, or none", async () => {
    const original = await workbook({
      Flow: csv
        .split('\n')
        .slice(0, 30)
        .map((line) => line.trim().split(',')),
    });
    const wanted = await shownIn(original);
    expect(wanted).toHaveLength(29);
    const outcomes = { read: 0, refused: 0 };
    await fc.assert(
      fc.asyncProperty(place, fc.nat(255), async (at, byte) => {
        const bytes = Buffer.from(original);
        bytes[at % bytes.length] = byte;
        const { ok } = await readOrRefused(bytes);
        // A byte that was overwritten with itself is no damage.
        if (!bytes.equals(original)) outcomes[ok ? 'read' : 'refused']++;
        if (ok) expect(await shownIn(bytes)).toEqual(wanted);
      }),
      { numRuns: 80 },
    );
    // Damage to a part that holds no cells, such as the theme, does no harm.
    expect(outcomes.read).toBeGreaterThan(10);
    expect(outcomes.refused).toBeGreaterThan(10);
  });

  it("survives damage to a sheet's XML", async () => {
    const xml = `${inlineRow('ts', 'type', 'firm')}<row r="2"><c r="A2"><v>38777.375</v></c><c r="B2" t="str"><v>firm</v></c><c r="C2"><v>7</v></c></row>`;
    const pieces = ['9', '-', 'e9', 'Z', ' t="s"', ' t="d"', ' s="4"', '<f/>', '<c/>', '<row/>', '&', '<'];
    await fc.assert(
      fc.asyncProperty(
        damage(pieces),
        async (spoil) => void (await readOrRefused(bareWorkbook(spoil(xml).toString()))),
      ),
      { numRuns: 100 },
    );
  });
});

describe('the FIX parser', () => {
  it('accounts for every message that damage leaves whole', async () => {
    const messages = toMessages(parseLines(fixtureText('flows/small.jsonl')).slice(0, 90));
    const log = await fixLogOf(messages);
    const options = { mappings: [parseMapping(WRITER_MAPPING)] };
    const pieces = [
      '\x01',
      '=',
      '\n',
      '\r',
      '8=FIX.4.4\x019=',
      '\x0110=000\x01',
      '\x01555=9',
      '\x01354=99',
      '\x0158=',
      '9',
      '-',
      '\0',
      '\xe9',
    ];
    await fc.assert(
      fc.asyncProperty(damage(pieces), async (spoil) => {
        const bytes = spoil(log);
        const { total, bad, warnings } = await readOrRefused(bytes, options);
        const isWhole = (line) => bytes.includes(line.slice(line.indexOf('8=FIX')));
        const whole = log.trim().split('\n').filter(isWhole).length;
        expect(total).toBeGreaterThanOrEqual(whole);
        // What is damaged and yet read is always warned of.
        if (total - bad > whole) expect(warnings.map(({ message }) => message).join()).toMatch(/CheckSum|BodyLength/);
      }),
      { numRuns: 120 },
    );
  });

  it('accounts for each message once, whatever is said in whatever order', async () => {
    const id = fc.constantFrom('a', 'b', 'c');
    const tag = (number, ...values) => fc.constantFrom(...values.map((value) => `${number}=${value}`), '');
    const instruments = [
      OPTION,
      OPTION,
      OPTION,
      '55=XYZ',
      '55=ES|167=FUT',
      '55=XYZ|167=MLEG',
      `555=1|600=${CALL}|623=1|624=2`,
      '',
    ];
    const groups = [
      '',
      '',
      '552=2|54=1|11=a|38=5|54=2|11=b|38=5',
      `296=1|302=1|295=1|299=1|${OPTION}|132=1|134=1|368=1`,
      '295=2|55=XYZ',
    ];
    const fields = fc.tuple(
      ...[11, 41, 17, 19, 37, 117, 548, 551].map((number) =>
        fc.option(id, { freq: 4 }).map((name) => (name ? `${number}=${name}` : '')),
      ),
      ...[
        tag(150, 0, 4, 5, 8, 'F', 'F', 'G', 'H', 'C', 'D'),
        tag(54, 1, 1, 2, 'B'),
        tag(38, 5, 5, 3, 0),
        tag(40, 2, 2, 1, 3),
      ],
      ...[
        tag(44, 1, 1, 2, 'x'),
        tag(59, 0, 1, 3),
        tag(32, 1, 5),
        tag(31, 1, 1, 0),
        tag(14, 2, 'x'),
        tag(442, 2, 3),
        tag(43, 'Y', 'N'),
      ],
      ...[
        tag(297, 0, 4, 5, 6),
        tag(298, 1, 3, 4),
        tag(530, 1, 7),
        tag(531, 0),
        tag(45, 1, 2),
        tag(131, 'a'),
        tag(132, 1),
        tag(134, 1),
        tag(115, 'SUB'),
      ],
      ...[fc.constantFrom(...groups), fc.constantFrom(...instruments)],
    );
    const type = fc.constantFrom(
      ...'>D >D >D >G >G >F >AB >AC >q >s >u >S >i >Z <8 <8 <8 <8 <8 <9 <3 <j <r <b <AI <R'.split(' '),
    );
    const step = fc.tuple(type, fields).map(([kind, all]) => {
      // A cross has its own ids and sizes in its sides.
      const own = all.filter((field) => field !== '' && !(kind === '>s' && /^(11|54|38)=/.test(field)));
      return `BRK${kind[0]} ${kind.slice(1)} ${own.join('|')}`;
    });
    const steps = fc.array(fc.oneof({ arbitrary: step, weight: 20 }, fc.constantFrom(1, 2, 3, 6)), {
      minLength: 30,
      maxLength: 60,
    });
    await fc.assert(
      fc.asyncProperty(steps, async (all) => {
        expect((await readOrRefused(fixLog(...all))).total).toBe(all.filter((one) => typeof one === 'string').length);
      }),
      { numRuns: 200 },
    );
  });
});
