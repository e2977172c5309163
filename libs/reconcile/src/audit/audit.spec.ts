import { describe, expect, it } from '@jest/globals';
import { audit, honestRecord } from '#test/audit';
import { fixtureText, parseLines } from '#test/files';
import { aim, at, market, order, quote, response, settings, time, toMessages } from '#test/flows';
import { randomFlow } from '#test/random-flow';
import { auctionRow, bustRow, overpaidCustomer, recorded, tradeRow } from '#test/record';
import fc from '#test/seeded';

const without = (type, rows) => rows.filter((row) => row.type !== type);
const changed = (rows, type, more) => rows.map((row) => (row.type === type ? { ...row, ...more } : row));
const refs = (findings) => findings.map(({ ref }) => ref).sort();
const fills = (some) => some.map(({ qty, price, sell }) => `${qty}@${price} ${sell}`).sort();
const NONE = { findings: [], undecided: [] };

describe('a customer who paid the stop, though a response was ten cents better', () => {
  it.each([
    ['with the quotes', overpaidCustomer(), null],
    ['with no quotes', without('quote', overpaidCustomer()), expect.stringContaining('no quotes')],
  ])('is one finding, which names the customer and $400, %s', async (_, rows, caveat) => {
    const { agreed, findings, undecided } = await audit(rows);
    expect({ agreed, undecided }).toEqual({ agreed: 0, undecided: [] });
    expect(findings).toMatchObject([{ auction: 'a', stage: 'allocation', rule: '6.74A(b)(3)', caveat }]);
    expect([fills(findings[0].recorded), fills(findings[0].byRule)]).toEqual([['40@119 contra:a'], ['40@109 r']]);
    expect(findings[0].losses).toMatchObject([
      { party: 'a', account: 'ACCT-7', origin: 'customer', measure: 'price', contracts: 40, cents: 40_000 },
      { party: 'r', firm: 'MMA', measure: 'contracts', contracts: 40 },
    ]);
  });

  it('is no fault once the trade has been put right', async () => {
    const putRight = [bustRow(at(9000), 'T1'), tradeRow(4010, 'T2', 'a', 'r', 40, '1.09', { auction: 'a' })];
    expect(await audit([...overpaidCustomer(), ...putRight])).toEqual({ agreed: 1, ...NONE });
  });

  it('is undecided if a message was lost during the auction, which may have been a cancel', async () => {
    const gap = (from, to) => [{ after: time.parse(at(from)), before: time.parse(at(to)), reason: 'One is lost.' }];
    expect((await audit(overpaidCustomer(), gap(600, 700))).undecided).toMatchObject([
      { undecided: { kind: 'sequence' }, losses: [] },
    ]);
    expect((await audit(overpaidCustomer(), gap(2, 3))).findings).toHaveLength(1);
  });

  it('is undecided on a day when a rule applied that is not modelled', async () => {
    const rows = JSON.stringify(overpaidCustomer()).replaceAll('2006-03', '2020-03').replaceAll('XYZ06', 'XYZ20');
    expect((await audit(JSON.parse(rows))).undecided).toMatchObject([
      { undecided: { kind: 'rule', reason: expect.stringContaining('Rule 5.37') } },
    ]);
  });
});

describe('one fault', () => {
  /** 100 are stopped at 1.14, and two firms match. The rules give the initiator 40, and each of them 30. */
  const flow = [
    aim(10, 'a', 'buy', 100, { stopPrice: '1.14' }),
    response(500, 'r', 'a', 'MMA', '1.14', 100),
    response(600, 's', 'a', 'MMB', '1.14', 100),
  ];
  const printed = (ms, sizes) =>
    Object.entries(sizes).map(([party, qty]) => tradeRow(ms, party, 'a', party, qty, '1.14', { auction: 'a' }));
  const FAIR = { 'contra:a': 40, r: 30, s: 30 };
  const record = (endMs, sizes = FAIR, ending = {}, ...more) =>
    recorded(market(), flow, more, auctionRow(10, 'a', endMs, ending), printed(endMs, sizes));
  const ENDED = { reason: 'same_side_order', endedBy: 'BRK' };

  it('is none where the record is as the rules have it', async () => {
    expect(await audit(record(4010))).toEqual({ agreed: 1, ...NONE });
  });

  it.each<[string, any[], string, string]>([
    ['the initiator takes too much', record(4010, { 'contra:a': 60, r: 20, s: 20 }), 'allocation', '6.74A(b)(3)(F)'],
    ['a timer is cut short', record(2010), 'timer', '6.74A(b)(1)(C)'],
    ['it runs on past a market order', record(4010, FAIR, {}, order(900, 'm', 'buy', 5)), 'ending', '6.74A(b)(2)(B)'],
    ['a low bid ends it', record(900, FAIR, ENDED, order(900, 'm', 'buy', 5, '0.50')), 'ending', '6.74A(b)(2)(B)'],
    ['its class has no AIM', record(4010, FAIR, {}, settings({ aim: false })), 'start', '6.74A(a)(1)'],
    ['too few firms quote', record(4010, FAIR, {}, quote(2, 'MMC')), 'start', '6.74A(a)(4)'],
    [
      'a firm with no appointment responds',
      changed(record(4010), 'response', { firm: 'X' }),
      'response',
      '6.74A(b)(1)',
    ],
  ])('is one finding where %s', async (_, rows, stage, rule) => {
    expect(await audit(rows)).toMatchObject({
      findings: [{ stage, rule: expect.stringContaining(rule) }],
      undecided: [],
    });
  });

  it.each<[string, any[], string]>([
    ['its order is not in the data', without('aim', record(4010)), 'missing'],
    ['its trades are not', without('recorded_trade', record(4010)), 'missing'],
    ['a response that traded is not', without('response', record(4010)), 'missing'],
    ['what ended it is not', record(900, FAIR, ENDED), 'missing'],
    ['its NBBO shows that quotes are lost', record(4010, { ...FAIR, r: 40, s: 20 }, { nationalBid: '1.05' }), 'book'],
    ['its reason is unknown to the rule', record(900, FAIR, { reason: 'operator' }), 'rule'],
  ])('is undecided where %s', async (_, rows, kind) => {
    expect(await audit(rows)).toMatchObject({ findings: [], undecided: [{ undecided: { kind }, losses: [] }] });
  });

  it('is undecided where a broken trade leaves the size of a booked order unknown', async () => {
    const booked = [order(2, 'b', 'sell', 10, '1.10'), order(3, 'x', 'buy', 5, '1.10')];
    const rows = recorded(
      market(),
      booked,
      [tradeRow(3, 'T1', 'x', 'b', 5, '1.10'), tradeRow(3, 'T2', 'x', 'b', 2, '1.10')],
      aim(10, 'a', 'buy', 50, { stopPrice: '1.10' }),
      auctionRow(10, 'a', 4010, { nationalAsk: '1.10' }),
      [tradeRow(4010, 'T3', 'a', 'b', 5, '1.10'), tradeRow(4010, 'T4', 'a', 'contra:a', 45, '1.10')],
    );
    expect(await audit([...rows, bustRow(at(9000), 'T2')])).toMatchObject({
      findings: [],
      undecided: [{ undecided: { kind: 'book', reason: expect.stringContaining('order b was broken') } }],
    });
  });

  it('is judged by the rulebook of its class', async () => {
    const rows = changed(record(110), 'aim', { durationMs: undefined });
    expect((await audit(rows)).findings).toMatchObject([{ stage: 'timer', rulebook: '2006' }]);
    expect(await audit([settings({ rulebook: '2017' }), ...changed(rows, 'response', { ts: at(50) })])).toEqual({
      agreed: 1,
      ...NONE,
    });
  });

  it('names the setting that would explain it', async () => {
    const rows = honestRecord(toMessages([settings({ algorithm: 'price_time' }), ...market(), ...flow]));
    const { findings } = await audit(rows.filter(({ algorithm }) => !algorithm));
    expect(findings).toMatchObject([{ explainedBy: ['algorithm=price_time'] }]);
  });
});

describe('a month in which 13 of 786 auctions were made wrong', () => {
  const ROWS = parseLines(fixtureText('record/faulty.jsonl.gz'));
  const FAULTY = JSON.parse(fixtureText('record/faulty.differs.json'));
  const later = (ts, ms) => ts && time.format(time.parse(ts) + ms * 1000);
  const each = (type, change) => ROWS.map((row) => (row.type === type ? { ...row, ...change(row) } : row));

  it.each([
    ['as it is', () => ROWS],
    [
      'with each auction sent after its end, as a live feed does',
      () => each('recorded_auction', ({ ts, endedAt }) => ({ ts: later(endedAt, 20), startedAt: ts })),
    ],
  ])('has those named, and no other, %s', async (_, rows) => {
    const { agreed, findings, undecided } = await audit(rows());
    expect({ agreed, findings: refs(findings), undecided }).toEqual({ agreed: 773, findings: FAULTY, undecided: [] });
  });

  it.each([
    ['trades are printed late', () => each('recorded_trade', ({ ts }) => ({ ts: later(ts, 50) }))],
    ['responses are stamped late', () => each('response', ({ ts }) => ({ ts: later(ts, 50) }))],
    ['away prices are absent', () => without('away', ROWS)],
    ['responses are absent', () => without('response', ROWS)],
  ])('has no other blamed when %s', async (_, rows) => {
    const { agreed, findings, undecided } = await audit(rows());
    expect(FAULTY).toEqual(expect.arrayContaining(refs(findings)));
    expect(agreed + findings.length + undecided.length).toBe(786);
  });
});

it('agrees with every auction of an exchange that follows the rules, in any flow', async () => {
  let auctions = 0;
  for (const messages of fc.sample(randomFlow(2), Number(process.env.FUZZ_RUNS ?? 150))) {
    const rows = honestRecord(messages);
    const agreed = rows.filter(({ type }) => type === 'recorded_auction').length;
    expect(await audit(rows)).toEqual({ agreed, ...NONE });
    auctions += agreed;
  }
  expect(auctions).toBeGreaterThan(500);
});
