import { describe, expect, it } from '@jest/globals';
import { gzipSync } from 'node:zlib';
import { scratchFile } from '#test/files';
import { table, thetaData } from '#test/tape-files';
import { printsTables, readPrints } from './index.js';

const read = (files, more = {}) =>
  readPrints({ paths: files.map((bytes, at) => scratchFile(`${at}.csv`, bytes)), ...more }, () => undefined);

it('sets each print against its quote, by condition, exchange, size and spread', async () => {
  const report = await read([
    table(
      thetaData(1),
      thetaData(2, { price: '1.20', size: 50, exchange: 6 }),
      thetaData(3, { price: '1.06', bid: '1.00', ask: '1.05', size: 40 }),
      thetaData(4, { bid: '1.30' }),
      thetaData(5, { condition: 18, price: '0.05', bid: '0.00', ask: '0.05' }),
    ),
  ]);
  // Effective: (0 x 10 + 0.20 x 50 + 0.07 x 40) / 100. Quoted: (0.20 x 60 + 0.05 x 40) / 100.
  expect(report.conditions['SLAN']).toMatchObject({
    ...{ prints: 4, contracts: 110, inside: 1, at: 1, outside: 1, unquoted: 1 },
    ...{ effectiveSpread: '0.1280', quotedSpread: '0.1400', effectiveToQuoted: '91.43' },
    byExchange: { Cboe: { prints: 3 }, 'Nasdaq ISE': { prints: 1, effectiveToQuoted: '100.00' } },
    bySize: { 'Under 50': { contracts: 60 }, '50 or more': { contracts: 50 } },
    bySpread: { 'To $0.05': { outside: 1 }, 'To $0.25': { prints: 2 }, 'No quote': { effectiveSpread: null } },
  });
  expect(report).toMatchObject({
    prints: 5,
    conditions: { AUTO: { at: 1 } },
    warnings: [],
    notes: [expect.stringContaining('SAM')],
  });
  expect(printsTables(report)[0]!.totals).toEqual([
    ['Total', undefined, 5, 120, 1, 2, 1, 1, '0.1209', '0.1318', '91.72'],
  ]);
});

it('counts a print once that overlapping files repeat, and twins in one file twice', async () => {
  const [a, b, c] = [thetaData(1), thetaData(2), thetaData(3)];
  expect(await read([table(a, b, b), table(b, c), table(b, b, c)])).toMatchObject({ prints: 4, repeats: 4 });
});

it('leaves out the print that a cancel takes back, and no later one like it', async () => {
  const rows = [
    thetaData(1, { condition: 18 }),
    thetaData(2),
    thetaData(3, { condition: 40 }),
    thetaData(4, { condition: 95 }),
  ];
  const { conditions, cancelled } = await read([table(...rows, thetaData(5, { condition: 44, size: 7 }))]);
  expect([Object.keys(conditions), cancelled]).toEqual([['AUTO', 'ISOI'], 2]);
});

it('keeps order when there are more prints than it holds in memory', async () => {
  const rows = Array.from({ length: 26_000 }, (_, n) => thetaData(n % 60, { sequence: n, size: 1 + (n % 7) }));
  const text = [Object.keys(rows[0]!), ...rows.map(Object.values)].join('\n');
  expect(await read([text, gzipSync(text)])).toMatchObject({ prints: 26_000, repeats: 26_000 });
});

describe('the layout', () => {
  const bare = { price: '1.10', size: 1, condition: 125, bid: '1.00', ask: '1.20' };

  it('decides what a number means, and with no known layout the user must', async () => {
    const dataShop = (more) => ({
      ...{
        underlying_symbol: '^SYN',
        quote_datetime: '2024-06-14 10:00:01.000',
        sequence_number: 1,
        root: 'SYN',
        exchange_id: 5,
      },
      ...{
        trade_size: 1,
        trade_price: '1.1050',
        trade_condition_id: 125,
        canceled_trade_condition_id: 0,
        best_bid: '1.00',
        best_ask: '1.20',
      },
      ...more,
    });
    const rows = [
      dataShop({}),
      dataShop({ trade_condition_id: 114 }),
      dataShop({ sequence_number: 2, canceled_trade_condition_id: 40 }),
    ];
    expect(await read([table(...rows)])).toMatchObject({
      prints: 2,
      cancelled: 1,
      conditions: { MASL: { prints: 1 }, SLAN: { prints: 1 } },
    });
    await expect(read([table(bare, bare)])).rejects.toThrow(/^1 problem[^]*--codes thetadata/);
    expect(Object.keys((await read([table(bare)], { codes: 'datashop' })).conditions)).toEqual(['MASL']);
    expect(Object.keys((await read([table({ ...bare, condition: 'slan' })])).conditions)).toEqual(['SLAN']);
  });

  it('of Barchart has its day in the days to expiry, a size in each quote, and a footer', async () => {
    const row = (DTE) => ({
      ...{ Symbol: 'SYN', 'Price~': 50.125, Type: 'Put', Strike: 50, Expires: '2024-06-21T16:30:00-05:00', DTE },
      ...{
        '"Bid x Size"': '"1.00 x 1,200"',
        '"Ask x Size"': '"1.20 x 3"',
        Trade: 1.2,
        Size: 60,
        Side: 'ask',
        Code: 'SLAN',
        Time: '"10:00:01 ET"',
      },
    });
    const download = (...days) =>
      `${table(...days.map(row))}"Downloaded from Barchart.com as of 06-15-2024 07:00am CDT"\n`;
    expect(await read([download(7), download(7, 8)])).toMatchObject({
      ...{ prints: 2, at: 2, repeats: 1 },
      files: [{ layout: 'Barchart', firstDay: '2024-06-14' }, { firstDay: '2024-06-13' }],
    });
  });

  it("of Cboe's own file has a row for each side of one trade", async () => {
    const side = (exec_id, side, trade_type) => ({
      ...{ transact_time: '2024-06-14 10:00:01', trading_dt: '2024-06-14', osi_root: 'SYN', size: 5, price: '1.10' },
      ...{ nbbo_bid: '1.00', nbbo_ask: '1.20', side, trade_type, exec_id },
    });
    const rows = [
      side('a', 'B', 'Simple Add'),
      side('a', 'S', 'AIM Initiator - Simple'),
      side('b', 'S', 'Simple Add'),
      side('b', 'B', 'Simple Remove'),
    ];
    expect(await read([table(...rows)])).toMatchObject({
      contracts: 10,
      repeats: 0,
      conditions: { SLAN: { prints: 1 }, AUTO: { prints: 1 } },
    });
  });
});

it('reads a file as a European spreadsheet saves it', async () => {
  const text = table(thetaData(1), thetaData(2, { price: '1.15' }));
  const saved = `\uFEFFPrints\r\n${text
    .replaceAll(',', ';')
    .replace(/(\d)\.(\d\d)(?=[;\n])/g, '$1,$2')
    .replaceAll('50.000', '50,000')
    .replaceAll('\n', '\r\n')}`;
  expect((await read([Buffer.from(saved, 'utf16le')])).conditions).toEqual((await read([text])).conditions);
});

it.each<[string, string, RegExp]>([
  ['a bad price', table(thetaData(1), thetaData(2, { price: 'abc' })), /0\.csv:3: price: "abc" is not a price/],
  ['no size', table(thetaData(1, { size: '' })), /0\.csv:2: size: is missing/],
  ['a row cut short', table(thetaData(1)).slice(0, -12), /0\.csv:2: 11 cells, but the header has 13/],
  ['a row of totals', table(thetaData(1), thetaData(2, { symbol: 'Total' })), /0\.csv:3: this is a row of totals/],
  ['a row with no time', table(thetaData(1, { trade_timestamp: '' })), /0\.csv:2: trade_timestamp: is missing/],
  ['no quotes', 'price,size,condition\n1.10,1,AUTO\n', /no column for bid and ask/],
  ['no prints', 'code,name,symbol\n5,Cboe,C\n', /There are no prints in 0\.csv/],
])('refuses a file with %s', async (_, text, problem) => {
  await expect(read([text])).rejects.toThrow(problem);
});
