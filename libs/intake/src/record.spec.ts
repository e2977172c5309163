import { describe, expect, it } from '@jest/globals';
import { fixLog, OPTION, utc } from '#test/fix-lines';
import { at, CALL } from '#test/flows';
import { checkOf, problemsIn, shownIn, warningsIn } from '#test/reading';
import { auctionRow, bustRow, tradeRow } from '#test/record';
import { parseMapping } from './index.js';

const lines = (...rows) => rows.map((row) => JSON.stringify(row)).join('\n');
const csv = (...rows) => {
  const header = [...new Set(rows.flatMap(Object.keys))];
  return [header, ...rows.map((row) => header.map((name) => row[name] ?? ''))].join('\n');
};

const TERMS = { firm: 'INI', side: 'buy', qty: 20, stopPrice: '1.14', contraFirm: 'BRK', contraOrigin: 'customer' };
const ENDING = { reason: 'quote_lock', endedBy: 'MMA', lockedAt: 'bid' };
const AUCTION = auctionRow(10, 'A', 900, { ...TERMS, ...ENDING });
const BUYER = { buyKind: 'order', buyFirm: 'INI', buyOrigin: 'customer', buyOrderQty: 20, buyEnteredAt: at(10) };
const TRADE = tradeRow(900, 'T', 'A', 'r', 20, '1.13', { auction: 'A', aggressor: 'buy', ...BUYER, sellFirm: 'MMA' });
const BUST = bustRow(at(0, 3), 'T', { price: '1.12', qty: 5 });

const start = { ...auctionRow(10, 'A', 0, TERMS), type: 'auction_start', endedAt: undefined, reason: undefined };
const end = { ts: at(900), type: 'auction_end', series: CALL, id: 'A', nationalBid: '9.00', ...ENDING };
const side = { ts: at(900), type: 'trade_side', series: CALL, tradeId: 'T', price: '1.13', qty: 20 };
const buyer = {
  ...side,
  side: 'buy',
  id: 'A',
  kind: 'order',
  firm: 'INI',
  origin: 'customer',
  orderQty: 20,
  enteredAt: at(10),
  auction: 'A',
};
const seller = { ...side, side: 'sell', id: 'r', firm: 'MMA', aggressor: 'buy' };

it('reads a record alike from JSON Lines, from a table, from halves in either order, and from what it shows', async () => {
  const whole = await shownIn(lines(AUCTION, TRADE, BUST));
  expect(whole).toMatchObject([
    { ...TERMS, ...ENDING, endedAt: '2006-03-01T09:00:00.900000-06:00', nationalBid: '1.00' },
    { tradeId: 'T', buyOrderQty: 20, buyEnteredAt: '2006-03-01T09:00:00.010000-06:00' },
    { tradeDay: '2006-03-01', price: '1.12' },
  ]);
  const halves = [start, end, buyer, seller, BUST];
  for (const text of [csv(AUCTION, TRADE, BUST), lines(...halves), csv(...halves.toReversed()), lines(...whole)])
    expect(await shownIn(text)).toEqual(whole);
  expect(await checkOf(csv(...halves))).toMatchObject({
    total: 5,
    used: 5,
    messages: { recorded_auction: 1, recorded_trade: 1 },
  });
});

it("puts an end that has no date on its row's, in the file's time zone", async () => {
  const row = { ...AUCTION, ts: undefined, date: '3/21/2006', time: '10:00:00.010', endedAt: '10:00:02.5' };
  const text = csv(Object.fromEntries(Object.entries(row).filter(([name]) => name !== 'ts')));
  expect(await shownIn(text, { timeZone: 'America/New_York' })).toMatchObject([
    { endedAt: '2006-03-21T09:00:02.500000-06:00' },
  ]);
});

it.each<[string, any[], RegExp]>([
  ['an end before its start', [{ ...AUCTION, endedAt: at(9) }], /^1 endedAt: is before the start/],
  ['an end in another zone', [{ ...AUCTION, endedAt: at(3_600_900) }], /^1 endedAt: .*one time zone/],
  ['half a correction', [{ ...BUST, qty: undefined }], /^1 qty: is missing; a correction gives both/],
  ['a bust before its trade', [{ ...BUST, tradeDay: '2006-03-04' }], /^1 tradeDay: is after the bust/],
  ['a start with no end', [AUCTION, start], /^2 id: has no auction_end row/],
  ['an end with no reason', [{ ...end, reason: undefined }], /^1 reason: is missing/],
  ['two starts', [start, start, end], /^2 id: line 1 is already/],
  ['sides that disagree', [buyer, { ...seller, qty: 8 }], /^2 qty: differs from that of line 1/],
  ["a fault in a side's own field", [{ ...buyer, orderQty: 0 }], /^1 orderQty: /],
  ['a field of the whole in a side', [{ ...buyer, sellFirm: 'X' }], /^1 sellFirm: not a field of trade_side/],
])('refuses %s', async (_, rows, problem) => {
  expect(await problemsIn(lines(...rows))).toEqual([expect.stringMatching(problem)]);
});

it('keeps a trade that has one side, and says so', async () => {
  expect(await shownIn(lines(seller))).toMatchObject([{ type: 'recorded_trade', sell: 'r', sellFirm: 'MMA' }]);
  expect(await warningsIn(lines(seller))).toEqual([expect.stringMatching(/^1 x1: .*only one of its sides/)]);
});

describe('from FIX', () => {
  const order = `INI> D 11=A|${OPTION}|54=1|38=20|40=2|44=1.15|204=0`;
  const fill = (firm, id, code, more) =>
    `${firm}< 8 150=F|11=${id}|17=${id}1|880=T|54=${code}|32=20|31=1.13|${OPTION}${more}`;

  it("gives an auction from the exchange's own type of message, and a trade's id and aggressor", async () => {
    const mapping =
      'fix: {auctionRecord: U7, tags: {mechanism: 9001, startedAt: 9002, reason: 9003, endedBy: 9004}, values: {reason: {L: quote_lock}}}';
    const record = `INI< U7 11=A|${OPTION}|9001=SAL|9002=${utc(0)}|9003=L|9004=MMA|132=1.00|133=1.15`;
    const log = fixLog(order, record, fill('INI', 'A', 1, ''), fill('MMA', 'r', 2, '|851=1'));
    expect(
      (await shownIn(log, { mappings: [parseMapping(mapping)] })).filter(({ type }) => type !== 'order'),
    ).toMatchObject([
      {
        type: 'recorded_auction',
        id: 'INI:A',
        mechanism: 'sal',
        reason: 'quote_lock',
        endedBy: 'MMA',
        nationalAsk: '1.15',
        endedAt: '2006-03-01T09:00:00.001000-06:00',
      },
      { type: 'recorded_trade', tradeId: 'T', aggressor: 'buy', buy: 'INI:A', sell: 'MMA:r' },
    ]);
  });

  it("gives one bust of an earlier log's trade, though both sides are told", async () => {
    const bust = (firm, code) => `${firm}< 8 150=H|11=x|17=b${code}|19=e${code}|880=T|75=20060301|54=${code}|${OPTION}`;
    expect(await shownIn(fixLog(3, bust('INI', 1), bust('MMA', 2)))).toMatchObject([
      { type: 'recorded_bust', series: CALL, tradeId: 'T', tradeDay: '2006-03-01' },
    ]);
  });
});
