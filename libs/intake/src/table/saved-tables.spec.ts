import { describe, expect, it } from '@jest/globals';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import iconv from 'iconv-lite';
import { parseSeries } from '#market';
import { fixture, fixtureText, scratchFile } from '#test/files';
import { runMessages, time } from '#test/flows';
import { messagesIn } from '#test/reading';
import { workbook } from '#test/workbooks';

const clean: Record<string, string>[] = parse(fixtureText('flows/small.csv'), { columns: true });

const PRICES = /^(price|bid|ask|stopPrice|aimIncrement|complexIncrement)$/;
const COUNTS = /^qty$|Size$|Ms$/;
const FLAGS = /^(aim|sal|hal|coa|autoMatch|aimShareAfterCustomers|aimQuoteLockEnds|halRoutePrincipal)$/;

type Change = (row: any) => any;
const cells =
  (names: RegExp, change): Change =>
  (row) =>
    Object.fromEntries(
      Object.entries(row).map(([name, cell]) => [name, cell !== '' && names.test(name) ? change(cell) : cell]),
    );
const headers =
  (change): Change =>
  (row) =>
    Object.fromEntries(Object.entries(row).map(([name, cell]) => [change(name), cell]));
const changed = (...changes: Change[]) => clean.map((row) => changes.reduce((so, change) => change(so), row));
const saved = (changes: Change[] = [], options = {}) => stringify(changed(...changes), { header: true, ...options });
const asRows = (rows) => [
  Object.keys(rows[0]),
  ...rows.map((row) => Object.values(row).map((cell) => (cell === '' ? null : cell))),
];

const wall = (ts) => time.format(time.parse(ts)).slice(0, 23);
const clockOf = (ts) => wall(ts).slice(11);
const stamps = (change) => cells(/^ts$/, change);
const epoch = (write) => stamps((ts) => write(time.parse(ts)));
const split =
  (date, clock = clockOf): Change =>
  ({ ts, ...rest }) => ({ Date: date(ts), Time: clock(ts), ...rest });
const inParts =
  (names, expiry, right, strike: (dollars) => unknown = String): Change =>
  ({ series, ...rest }) => {
    const terms = series && parseSeries(series);
    const values = terms
      ? [terms.class, expiry(terms.expiry), strike(terms.strike / 1000), right(terms.right)]
      : ['', '', '', ''];
    return { ...rest, ...Object.fromEntries(names.map((name, index) => [name, values[index]])) };
  };
const PART_NAMES = ['root', 'expiry', 'strike', 'right'];
const same = (value) => value;
const usDate = (day) => day.replace(/(\d+)-(\d+)-(\d+)/, '$2/$3/$1');
const decimalCommas = cells(PRICES, (price) => price.replace('.', ','));
const grouped = (mark) => cells(COUNTS, (count) => count.replace(/(?<=\d)(?=\d{3}$)/, mark));
const numbers = cells(new RegExp(`${PRICES.source}|${COUNTS.source}`), Number);
const dateCell = (ts) => new Date(`${wall(ts)}Z`);
const showTimes = (column) => (book) => void (book.worksheets[0].getColumn(column).numFmt = 'hh:mm:ss.000');
const TITLES = 'Order flow – Société "Générale", March\nExported:,03/04/2006 09:00:00\n\n';

describe('the small flow gives the same events when saved', () => {
  it.each<[string, () => any, object?]>([
    ['with a byte-order mark', () => `\uFEFF${saved()}`],
    [
      'in UTF-16 with tabs, as Unicode Text',
      () => iconv.encode(saved([], { delimiter: '\t' }), 'utf16le', { addBOM: true }),
    ],
    ['in UTF-16 with no mark', () => iconv.encode(saved(), 'utf16be')],
    ['in UTF-32', () => iconv.encode(saved(), 'utf32le', { addBOM: true })],
    ['in a Western code page', () => iconv.encode(TITLES + saved(), 'cp1252')],
    ['in a Cyrillic code page', () => iconv.encode(`Поток заявок\n${saved()}`, 'cp1251')],
    ['in Shift JIS', () => iconv.encode(`注文\n${saved()}`, 'shift_jis'), { encoding: 'shift_jis' }],
    ['with semicolons and decimal commas', () => saved([decimalCommas], { delimiter: ';' })],
    ['with thousands points before any decimal comma', () => saved([decimalCommas, grouped('.')], { delimiter: ';' })],
    ['with spaces between thousands', () => saved([decimalCommas, grouped('\u00A0')], { delimiter: ';' })],
    ['with quoted decimal commas', () => saved([decimalCommas])],
    ['with pipes', () => saved([], { delimiter: '|' })],
    ['with a line that names the separator', () => `sep=;\n${saved([], { delimiter: ';' })}`],
    ['with a space before each quoted cell', () => saved([], { quoted: true, delimiter: ', ' })],
    ['with CRLF', () => saved([], { record_delimiter: '\r\n' })],
    ['with CR', () => saved([], { record_delimiter: '\r' })],
    ['with mixed line ends', () => saved().replace(/\n/g, (_, at) => ['\n', '\r\n', '\r'][at % 3]!)],
    ['under titles, with empty rows', () => TITLES + saved().replace(/\n(?=.*,aim,)/g, '\n\n,,,\n  \n')],
    [
      'as two files joined end to end',
      () => [clean.slice(0, 99), clean.slice(99)].map((rows) => `\uFEFF${stringify(rows, { header: true })}`).join(''),
    ],
    ['with headers as words', () => saved([headers((name) => ` ${name.replace(/[A-Z]/g, ' $&').toUpperCase()} `)])],
    ['with headers in snake case', () => saved([headers((name) => name.replace(/[A-Z]/g, '_$&').toLowerCase())])],
    ['with a column that is to be ignored', () => saved([(row) => ({ Desk: 'a', ...row })]), { ignore: ['desk'] }],
    ['with $1.10', () => saved([cells(PRICES, (price) => `$${price}`)])],
    ['with 1.1000', () => saved([cells(PRICES, (price) => Number(price).toFixed(4))])],
    ['with 1.100', () => saved([cells(PRICES, (price) => Number(price).toFixed(3))], { delimiter: '\t' })],
    ['with 1,000', () => saved([grouped(',')])],
    ['with 1,000 between tabs', () => saved([grouped(',')], { delimiter: '\t' })],
    ['with 20.0000', () => saved([cells(COUNTS, (count) => `${count}.0000`)])],
    ['with B and S', () => saved([cells(/^side$/, (side) => side[0].toUpperCase())])],
    [
      'with Buy, TRUE and Broker Dealer',
      () =>
        saved([
          cells(FLAGS, (flag) => flag.toUpperCase()),
          cells(/^(side|type|origin|algorithm)$/, (word) =>
            word.replace(/(^|_)(.)/g, (_, gap, letter) => (gap && ' ') + letter.toUpperCase()),
          ),
        ]),
    ],
    ['with Y and N', () => saved([cells(FLAGS, (flag) => (flag === 'true' ? 'Y' : 'N'))])],
    ['with US dates', () => saved([stamps((ts) => `3/3/2006 ${clockOf(ts).slice(1)} AM`)])],
    ['with US dates and short years', () => saved([stamps((ts) => `03/03/06 ${clockOf(ts)}`)]), { dateOrder: 'mdy' }],
    ['with months by name', () => saved([stamps((ts) => `Mar 3, 2006 ${clockOf(ts)}`)])],
    ["with a database's dates", () => saved([stamps((ts) => `03-MAR-06 ${clockOf(ts)} -06:00`)])],
    ['with packed times', () => saved([stamps((ts) => wall(ts).replace(/\D/g, ''))])],
    ['with times as FIX writes them', () => saved([stamps((ts) => `20060303-${clockOf(ts)}`)])],
    ['with date and time in two columns', () => saved([split(() => '03/03/2006')])],
    ['with a packed date and a time', () => saved([split(() => '20060303')])],
    [
      'with times in another zone',
      () => saved([epoch((micros) => new Date(micros / 1000).toISOString().slice(0, -1))]),
      { timeZone: 'UTC' },
    ],
    ['with epoch seconds', () => saved([epoch((micros) => (micros / 1e6).toFixed(3))])],
    ['with epoch milliseconds', () => saved([epoch((micros) => String(micros / 1000))])],
    ['with epoch microseconds', () => saved([epoch(String)])],
    ['with epoch nanoseconds', () => saved([epoch((micros) => `${micros}999`)])],
    ['with the series in parts', () => saved([inParts(PART_NAMES, same, same)])],
    [
      'with those parts as people write them',
      () =>
        saved([
          inParts(
            ['Symbol', 'Expiration', 'Strike Price', 'Call/Put'],
            usDate,
            (right) => (right === 'C' ? 'Call' : 'Put'),
            (strike) => `$${strike}.00`,
          ),
        ]),
    ],
    [
      'with the root as the class of other rows',
      () =>
        saved([
          inParts(PART_NAMES, (day) => day.replaceAll('-', '').slice(2), same),
          ({ class: root, ...row }) => ({ ...row, root: row.root || root }),
        ]),
    ],
    ['as a workbook of text', () => workbook({ Flow: asRows(clean) })],
    [
      'as a workbook with no shared text',
      () => workbook({ Flow: asRows(clean) }, undefined, { useSharedStrings: false }),
    ],
    ['as a gzipped workbook', async () => gzipSync(await workbook({ Flow: asRows(clean) }))],
    [
      'as a workbook of dates, numbers and flags, under a title',
      () =>
        workbook(
          {
            Flow: [
              ['Order flow'],
              [],
              ...asRows(
                changed(
                  stamps(dateCell),
                  numbers,
                  cells(FLAGS, (flag) => flag === 'true'),
                ),
              ),
            ],
          },
          (book) => book.worksheets[0].mergeCells('A1:F1'),
        ),
    ],
    [
      'as a workbook that counts from 1904',
      () => workbook({ Flow: asRows(changed(stamps(dateCell))) }, (book) => (book.properties.date1904 = true)),
    ],
    [
      'as a workbook with cells for date, time and expiry',
      () =>
        workbook(
          {
            Flow: asRows(
              changed(
                numbers,
                split(
                  () => new Date('2006-03-03'),
                  (ts): any => Date.parse(`1970-01-01T${clockOf(ts)}Z`) / 864e5,
                ),
                inParts(PART_NAMES, (day) => new Date(day), same, same),
              ),
            ),
          },
          showTimes(2),
        ),
    ],
    ['as a workbook with epoch times', () => workbook({ Flow: asRows(changed(epoch(same))) })],
    [
      'as a workbook behind a sheet of notes',
      () => workbook({ Notes: [['Synthetic data']], Flow: asRows(clean), Empty: [] }),
    ],
    ['as one of two sheets', () => workbook({ Old: asRows(clean.slice(0, 9)), New: asRows(clean) }), { sheet: 'new' }],
  ] as any)('%s', async (...[, bytes, options]: any[]) => {
    const wanted = runMessages(await messagesIn([fixture('flows/small.jsonl')])).events;
    expect(wanted.length).toBeGreaterThan(200);
    expect(runMessages(await messagesIn([scratchFile('flow', await bytes())], options)).events).toEqual(wanted);
  });
});
