import { describe, expect, it } from '@jest/globals';
import fc from '#test/seeded';
import { printable } from '#base';
import { ExchangeTime, formatPrice, monthBounds, parsePrice, parseSeries, RepeatFilter, weekdaysOf } from './index.js';

describe('prices', () => {
  it.each([
    ['1.15', 115],
    [1.15, 115],
    [0.29, 29],
    ['1.1000', 110],
    ['.05', 5],
    ['5E-02', 5],
    ['-0.05', -5],
    ['-0', 0],
    [1e6, 1e8],
  ])('reads %p as %p cents', (value, cents) => expect(parsePrice(value)).toBe(cents));

  it.each([
    ['1.155', /whole cents/],
    [0.1 + 0.2, /whole cents/],
    ['1,15', /not a price/],
    ['0x10', /not a price/],
    ['1e-3', /whole cents/],
    ['', /not a price/],
    [1_000_000.01, /limit/],
  ])('refuses %p', (value, why) => expect(() => parsePrice(value)).toThrow(why));

  it('reads back what it prints', () => {
    fc.assert(fc.property(fc.integer({ min: -1e8, max: 1e8 }), (cents) => parsePrice(formatPrice(cents)) === cents));
  });
});

describe('exchange time', () => {
  const chicago = new ExchangeTime();

  it.each([
    ['2006-03-01T09:00:00', '2006-03-01T09:00:00.000000-06:00'],
    ['2006-03-01 09:00:00.000001', '2006-03-01T09:00:00.000001-06:00'],
    ['2006-03-01T15:00:00.1234567Z', '2006-03-01T09:00:00.123456-06:00'],
    ['2006-03-01T20:30:00+0530', '2006-03-01T09:00:00.000000-06:00'],
    // Summer time began on 2 April in 2006, and in March only from 2007.
    ['2006-03-31T09:00:00', '2006-03-31T09:00:00.000000-06:00'],
    ['2006-04-03T09:00:00', '2006-04-03T09:00:00.000000-05:00'],
    ['2006-10-29T01:30:00-05:00', '2006-10-29T01:30:00.000000-05:00'],
  ])('reads %s', (text, printed) => expect(chicago.format(chicago.parse(text))).toBe(printed));

  it.each([
    ['2006-04-02T02:30:00', /clocks skip/],
    ['2006-10-29T01:30:00', /twice.*-05:00 or -06:00/],
    ['2006-02-29T09:00:00', /not a date/],
    ['0006-03-01T09:00:00', /0006-03-01/],
    ['2006-03-01T24:00:00', /ISO 8601/],
    ['2006-03-01T09:00', /ISO 8601/],
    ['03/01/2006 09:00:00', /ISO 8601/],
    ['2006-03-01T09:00:00+25:00', /offset/],
  ])('refuses %s', (text, why) => expect(() => chicago.parse(text)).toThrow(why));

  it('takes the trading day from the exchange, not from UTC', () => {
    const dayOf = (text) => chicago.tradingDay(chicago.parse(text)).day;
    expect(['2006-04-01T05:59:59.999999Z', '2006-04-01T06:00:00Z'].map(dayOf)).toEqual(['2006-03-31', '2006-04-01']);
  });

  it('puts every instant inside its day, in zones with odd offsets and midnight changes too', () => {
    const zones = ['America/Chicago', 'UTC', 'Asia/Kathmandu', 'America/Sao_Paulo'].map(
      (zone) => new ExchangeTime(zone),
    );
    fc.assert(
      fc.property(fc.constantFrom(...zones), fc.integer({ min: 1.136e15, max: 1.168e15 }), (zone, ts) => {
        const { day, start, end } = zone.tradingDay(ts);
        expect(zone.parse(zone.format(ts))).toBe(ts);
        expect([ts, start, end - 1].map((one) => zone.format(one).slice(0, 10))).toEqual([day, day, day]);
        expect(zone.format(start - 1).slice(0, 10)).not.toBe(day);
      }),
      { numRuns: 2000 },
    );
  });

  it('knows the calendar', () => {
    expect(monthBounds('2006-12')).toEqual(['2006-12-01', '2007-01-01']);
    expect(monthBounds('2006-02')).toEqual(['2006-02-01', '2006-03-01']);
    expect(weekdaysOf('2006-02')).toHaveLength(20);
  });
});

describe('series', () => {
  it('reads a padded symbol and prints it unpadded', () => {
    expect(parseSeries('XYZ   060318C00050000')).toEqual({
      symbol: 'XYZ060318C00050000',
      class: 'XYZ',
      expiry: '2006-03-18',
      right: 'C',
      strike: 50000,
    });
  });

  it('keeps a digit that belongs to the root', () => expect(parseSeries('XYZ1060318P00050000').class).toBe('XYZ1'));

  it.each(['XYZ', 'XYZ061318C00050000', 'TOOLONG060318C00050000'])('refuses %s', (text) =>
    expect(() => parseSeries(text)).toThrow(text),
  );
});

describe('repeats', () => {
  it('counts a message as often as the file that holds it most often', () => {
    const files = [
      ['a', 'a', 'b'],
      ['a', 'c'],
      ['a', 'a', 'a', 'c', 'c'],
    ];
    const filter = new RepeatFilter();
    const messages = files.flatMap((ids, source) => ids.map((id, line) => ({ ts: 1, seq: 0, source, line, id })));
    expect(
      messages
        .filter((message) => !filter.isRepeat(message as any))
        .map(({ id }) => id)
        .join(''),
    ).toBe('aabcac');
  });

  it('tells apart messages that differ only in seq', () => {
    const filter = new RepeatFilter();
    expect([0, 1].map((n) => filter.isRepeat({ ts: 1, seq: n, source: n, line: 1 } as any))).toEqual([false, false]);
  });
});

it('spells out what would drive a terminal', () => expect(printable('a\x1b[2J\u202Eé')).toBe('a\\u{1b}[2J\\u{202e}é'));
