import { describe, expect, it } from '@jest/globals';
import { z } from 'zod';
import { scratchFile } from '#test/files';
import { CALL } from '#test/flows';
import { checkOf, messagesIn, problemsIn, shownIn } from '#test/reading';
import { loadMapping, parseMapping, readingDigest, readingOptionsSchema } from '../index.js';

const by = (...texts) => ({ mappings: texts.map((text) => parseMapping(text)) });
const QUOTES = `Quote Time (UTC),Symbol,MMID,Bid Cents,BidSz,Ask Cents,AskSz,Feed\n2006-03-01 15:00:00,${CALL},MMA,100,10,115,20,a\n`;
const QUOTE = {
  ts: '2006-03-01T09:00:00.000000-06:00',
  type: 'quote',
  series: CALL,
  firm: 'MMA',
  bid: '1.00',
  bidSize: 10,
  ask: '1.15',
  askSize: 20,
};
const MAPPING = `
columns: { ts: quote time (utc), firm: MMID, bid: Bid Cents, bidSize: BidSz, ask: Ask Cents, askSize: AskSz }
constants: { type: quote }
scale: { bid: 0.01, ask: 0.01 }
timeZone: UTC
ignore: Feed
`;

describe('a mapping', () => {
  it('gives column names, constants, scale and zone', async () => {
    expect(await shownIn(QUOTES, by(MAPPING))).toEqual([QUOTE]);
    expect(await shownIn(QUOTES, by(JSON.stringify(parseMapping(MAPPING))))).toEqual([QUOTE]);
  });

  it('gives tables of values, and says what the rows do not mean', async () => {
    const rows = ['N,01,NULL,0', 'HB,,,', 'N,02,A1,1.10', 'X,01,A1,1.10'].map(
      (cells, index) => `${32400000 + index},o,${cells},5`,
    );
    const options = by(`
      header: [ms, id, event, side, account, price, qty]
      columns: { time: ms, type: event }
      constants: { date: 2006-03-01, series: ${CALL}, firm: BRK, origin: broker_dealer }
      values: { type: { N: order, X: cancel }, side: { 01: buy, 02: sell }, price: { 0: } }
      timeUnit: ms
      empty: [NULL]
      skip: { event: [HB] }
      ignoreFor: { cancel: [side, account, price, qty] }`);
    const common = { series: CALL, id: 'o', firm: 'BRK' };
    const order = { ...common, type: 'order', qty: 5, origin: 'broker_dealer', tif: 'day' };
    expect(await shownIn(rows.join('\n'), options)).toEqual([
      { ...order, ts: '2006-03-01T09:00:00.000000-06:00', side: 'buy' },
      { ...order, ts: '2006-03-01T09:00:00.002000-06:00', side: 'sell', account: 'A1', price: '1.10' },
      { ...common, ts: '2006-03-01T09:00:00.003000-06:00', type: 'cancel' },
    ]);
    expect(await checkOf(rows.join('\n'), options)).toMatchObject({ total: 4, used: 3, skipped: 1 });
  });

  it("reads a spreadsheet's days", async () => {
    const [firm] = await shownIn('ts,type,firm\n38777.375002893,firm,A\n', by('timeUnit: days'));
    expect(firm.ts).toBe('2006-03-01T09:00:00.250000-06:00');
  });

  it("blames a bad cell by the file's own header", async () => {
    expect(await problemsIn(QUOTES.replace(',100,', ',100.5,'), by(MAPPING))).toEqual([
      '2 "Bid Cents" (bid): "1.005" is not in whole cents',
    ]);
  });

  it('does not fit a file that lacks one of its columns', async () => {
    expect(await problemsIn(QUOTES.replace('MMID', 'firm'), by(MAPPING))).toEqual([
      expect.stringMatching(/^1 "MMID": the mapping names this column/),
    ]);
  });

  it('is for the files that it names, and for their format', async () => {
    const options = by('fix: { tags: { origin: 47 } }', `files: [q?otes-*.CSV]${MAPPING}`);
    const own = 'ts,type,series,bid,bidSize\n2006-03-01 09:00:01,away,XYZ060318C00050000,2,1\n';
    const [quote, away] = await messagesIn(
      [scratchFile('quotes-1.csv', QUOTES), scratchFile('away.csv', own)],
      options,
    );
    expect([quote.bid, away.bid, away.ts - quote.ts]).toEqual([100, 200, 1e6]);
    expect((await checkOf(own, options)).warnings).toMatchObject([
      { message: expect.stringContaining('no mapping applies') },
    ]);
  });

  it.each([
    ['colums: {}', /m\.yaml:1: colums: not a key of a mapping; did you mean columns\?/],
    [
      'timeZone: UTC\ncolumns:\n  ts: a\n  Bid Price Now: bid',
      /m\.yaml:4: columns\.Bid Price Now: .*Gavel's field first/,
    ],
    ['\nscale: { firm: 2 }', /:2: scale\.firm: not a field that holds a number/],
    ['scale: { bid: 1/100 }', /scale\.bid: expected a number above zero/],
    ['timeZone: Chicago', /timeZone: "Chicago" is not a time zone/],
    ['encoding: ansi', /encoding: "ansi" is not an encoding/],
    ['dateOrder: us', /dateOrder: expected one of "mdy"\|"dmy"/],
    ['fix:\n  tags:\n    origin: Rule80A', /:3: fix\.tags\.origin: expected the number of a tag/],
    ['columns: { ts: a, ts: b }', /:1: not valid YAML .*unique/],
    ['columns: [', /not valid YAML/],
    ['ignore: *a', /not valid YAML/],
    ['', /expected a mapping/],
  ])('is refused: %j', (text, problem) => expect(() => parseMapping(text, 'm.yaml')).toThrow(problem));

  it('is loaded however it was saved', async () => {
    const saved = scratchFile('m.yaml', Buffer.from(`\uFEFF${MAPPING.replaceAll('\n', '\r')}`, 'utf16le'));
    expect(await loadMapping(saved)).toEqual(parseMapping(MAPPING));
    await expect(loadMapping('absent.yaml')).rejects.toThrow('absent.yaml: no such file');
  });
});

describe('a proposed mapping', () => {
  it('loads a file of quotes as it stands', async () => {
    const { ok, proposedMapping } = await checkOf(`Quotes\n${QUOTES}`);
    expect(ok).toBe(false);
    expect(await shownIn(QUOTES, by(proposedMapping))).toEqual([QUOTE]);
  });

  it('finds a series in parts, where the type is call or put', async () => {
    const text =
      'Trade Date;Event Time;Underlying;Exp;Strike;Type;Bid;Bid Qty\n2006-03-01;09:00:00;XYZ;2006-03-18;50;Call;1,05;3\n';
    expect(await shownIn(text, by((await checkOf(text)).proposedMapping))).toMatchObject([
      { type: 'away', series: CALL, bid: '1.05' },
    ]);
  });

  it('asks what codes mean, and does not guess', async () => {
    const text = `ts,series,OrderID,firm,side,qty,Px\n2006-03-01 09:00:00,${CALL},o,BRK,1,5,110\n`;
    const { proposedMapping } = await checkOf(text);
    expect(proposedMapping).toMatch(/values: \{ side: \{ "1": \.\.\. \} \}[^]*Px holds only whole numbers/);
    expect(await problemsIn(text, by(proposedMapping))).toEqual([expect.stringMatching(/^2 side: "1" is not one of/)]);
  });
});

describe('reading options', () => {
  it('have no digest when they say nothing', () => {
    expect([{}, { mappings: [], ignore: [], sheet: undefined }].map((options) => readingDigest(options))).toEqual([
      null,
      null,
    ]);
  });

  it('have one digest for one meaning, and another for another', () => {
    const digest = readingDigest({ decimal: 'point', ...by('timeZone: UTC\nscale: { bid: 0.01, ask: 0.01 }') });
    const respelt = { mappings: [{ scale: { ask: 0.01, bid: 0.01 }, timeZone: 'UTC' }], decimal: 'point' as const };
    expect(readingDigest(respelt)).toBe(digest);
    expect(readingDigest({ ...respelt, mappings: [{ scale: { ask: 0.01, bid: 0.1 }, timeZone: 'UTC' }] })).not.toBe(
      digest,
    );
  });

  it("leave out of a file's digest the mappings for other files", () => {
    const options = by('files: "*.csv"\ntimeZone: UTC');
    expect([readingDigest(options, 'a.jsonl'), readingDigest(options, 'in/a.csv')]).toEqual([
      null,
      readingDigest(by('timeZone: UTC')),
    ]);
  });

  it('survive JSON, refuse unknown keys, and can be described to an API', () => {
    expect(readingOptionsSchema.parse(JSON.parse(JSON.stringify(by(MAPPING))))).toEqual(by(MAPPING));
    expect(readingOptionsSchema.safeParse({ dateorder: 'mdy' }).success).toBe(false);
    expect(z.toJSONSchema(readingOptionsSchema)).toHaveProperty('properties.dateOrder.enum', ['mdy', 'dmy']);
  });
});
