import { describe, expect, it } from '@jest/globals';
import { NO_CLASS_CARRY, NO_SHARED_CARRY } from '#engine';
import { compareMessages } from '#market';
import { aim, at, cancel, maker, order, quote, response, settings, time, toMessages } from '#test/flows';
import { auctionRow, bustRow, recorded, tradeRow } from '#test/record';
import { ChosenSource, DaySummary, Tape } from '../index.js';

/** Each list of rows is a file of its own. */
function play(...files) {
  const tape = new Tape({ class: 'XYZ', day: '2006-03-01', seed: '', shared: NO_SHARED_CARRY, own: NO_CLASS_CARRY });
  const [events, summary] = [[] as any[], tape.follow(new DaySummary('XYZ'))];
  tape.follow({ event: (event, cause) => void events.push({ ...event, cause }) });
  const source = new ChosenSource(tape, time);
  const messages = files.flatMap((rows, file) => toMessages(rows).map((one) => ({ ...one, source: file })));
  for (const message of messages.sort(compareMessages)) source.accept(message);
  const carry: any = source.close();
  return { events, carry, source: source.name, totals: summary.totals, auctions: summary.auctions };
}

const agency = aim(10, 'A', 'buy', 20, { stopPrice: '1.14' });
const fill = (ms, id, sell, qty, price = '1.14', more = {}) =>
  tradeRow(ms, id, 'A', sell, qty, price, { auction: 'A', ...more });

describe('the source', () => {
  it('is the one in force when the market is first heard from', () => {
    const sources = [
      [settings({ source: 'record' }), order(5, 'o', 'buy', 1), settings({ source: 'simulation' }, 9)],
      [order(5, 'o', 'buy', 1), settings({ source: 'record' }, 9)],
    ].map((rows) => play(rows));
    expect(sources.map(({ source, carry }) => [source, carry.settings.source])).toEqual([
      ['record', 'simulation'],
      ['simulation', 'record'],
    ]);
  });

  it('counts an auction that the rules would have refused, and nothing that the exchange did refuse', () => {
    const refused = aim(5, 'R', 'buy', 5, { stopPrice: '1.14', refused: true });
    const { totals, auctions } = play(
      recorded(refused, agency, auctionRow(10, 'A', 900), fill(900, 'T', 'contra:A', 20)),
    );
    expect(auctions).toMatchObject([
      { auction: 'A', firm: 'INI', contracts: 20, initiator: 20, improvement: 20, spread: 15 },
    ]);
    expect(totals).toMatchObject({ smallOrders: 1, rejects: { refused_by_exchange: 1 }, trades: 1 });
  });
});

describe("an Agency Order's counterparty", () => {
  it.each<[string, string, any[], object?]>([
    ['initiator', 'contra:A', []],
    ['customers', 'contra:A', [], { contraFirm: 'BRK', contraOrigin: 'customer' }],
    ['otherMembers', 'contra:A', [], { contraFirm: 'BRK' }],
    ['unrelated', 'o', [order(11, 'o', 'sell', 20, '1.14')]],
    ['customers', 'o', [order(10, 'o', 'sell', 20, '1.14')]],
    [
      'customers',
      'r',
      [order(5, 'o', 'sell', 20, '1.15'), response(20, 'r', 'A', 'BRK', '1.14', 20, { forOrder: 'o' })],
    ],
    ['initiator', 'quote:INI', []],
    ['marketMakers', 'quote:MMA', []],
    ['marketMakers', 'late', [response(950, 'late', 'A', 'MMB', '1.14', 20)]],
    ['otherMembers', 'o', [order(5, 'o', 'sell', 20, '1.14', { origin: 'broker_dealer' })]],
  ])('is among %s when it is %s', (kind, party, rows, terms = {}) => {
    const { auctions } = play(
      recorded({ ...agency, ...terms }, auctionRow(10, 'A', 900), rows, fill(900, 'T', party, 20)),
    );
    expect(auctions[0]).toMatchObject({ contracts: 20, [kind]: 20 });
  });

  it('is not guessed when nothing says who it is', () => {
    const { events, totals } = play(recorded(agency, auctionRow(10, 'A', 900), fill(900, 'T', 'stranger', 20)));
    expect(events.at(-1)).toMatchObject({ type: 'trade', counterparty: 'unknown', owner: 'buy' });
    expect(totals.record).toMatchObject({ tradesWithUnseenParty: 1 });
  });
});

describe('a trade', () => {
  const [small, large] = [order(1, 's', 'buy', 5, '1.10'), order(2, 'l', 'sell', 50, '1.10')];

  it.each<[string, string, string, object, number, number?]>([
    ['its aggressor', 's', 'l', { aggressor: 'buy' }, 1],
    ['the order that a quote hit', 's', 'quote:MMA', { aggressor: 'sell' }, 1],
    ['the later order, if no aggressor is given', 's', 'l', {}, 0],
    ['no order, between two quotes', 'quote:MMA', 'quote:MMB', { aggressor: 'buy' }, 0],
    ['the order that its row describes', 'x', 'l', { aggressor: 'buy', buyKind: 'order', buyOrderQty: 49 }, 1],
    ['an order of unknown size', 'x', 'l', { aggressor: 'buy' }, 0, 1],
  ])('belongs to %s', (_, buy, sell, more, smallTrades, unsized = 0) => {
    const { totals } = play(recorded(small, large, tradeRow(3, 'T', buy, sell, 5, '1.10', more)));
    expect([totals.trades, totals.smallTrades, totals.record?.unsizedOwner ?? 0]).toEqual([1, smallTrades, unsized]);
  });

  it('counts once when its sides, or its copies, come in two files', () => {
    const side = (ms, more) => tradeRow(ms, 'T', undefined, undefined, 5, '1.10', more);
    for (const second of [side(4, { sell: 'l' }), side(3, { sell: 'l' })])
      expect(play(recorded(small, large, side(3, { buy: 's' })), [second]).totals).toMatchObject({
        trades: 1,
        contracts: 5,
      });
    const whole = { buy: 's', sell: 'l' };
    expect(play(recorded(small, large, side(3, whole)), [side(4, whole)]).totals.trades).toBe(1);
  });

  it('is broken, or corrected and then broken, days later', () => {
    const day = recorded(
      agency,
      auctionRow(10, 'A', 900),
      fill(900, 'T1', 'contra:A', 8),
      fill(900, 'T2', 'quote:MMA', 12),
    );
    const correction = bustRow(at(0, 2), 'T2', { price: '1.10', qty: 2 });
    expect(play(day, [correction]).auctions[0]).toMatchObject({
      contracts: 10,
      marketMakers: 2,
      tradeImprovements: [1, 5],
    });
    const { totals, auctions } = play(day, [correction, bustRow(at(0, 3), 'T2'), bustRow(at(0, 4), 'nothing')]);
    expect(auctions[0]).toMatchObject({ contracts: 8, marketMakers: 0, improvement: 8, tradeImprovements: [1] });
    expect(totals).toMatchObject({ trades: 1, contracts: 8, record: { bustRows: 3, broken: 1, corrected: 1 } });
  });
});

describe('an auction', () => {
  it('has its NBBO worked out only if neither side is recorded', () => {
    const book = [
      quote(1, 'MMA', '1.00', '1.20'),
      order(2, 'bid', 'buy', 5, '1.05'),
      order(3, 'gone', 'buy', 5, '1.10'),
      cancel(4, 'gone'),
    ];
    const spreadWith = (nbbo) => {
      const { auctions, totals } = play(recorded(book, agency, auctionRow(10, 'A', 900, nbbo)));
      return [auctions[0]!.spread, totals.record!.nbboRebuilt];
    };
    expect(spreadWith({ nationalBid: null, nationalAsk: null })).toEqual([15, 1]);
    expect(spreadWith({ nationalBid: null, nationalAsk: '1.30' })).toEqual([130, undefined]);
  });

  it.each([
    ['waits for its order in vain', [auctionRow(10, 'A', 900, { firm: 'INI', side: 'buy', qty: 20 })]],
    ['comes after its end', [agency, { ...auctionRow(2000, 'A', 900), startedAt: at(10) }]],
  ])('whose row %s has the market and the groups of its own time', (_, rows) => {
    const ending = { nationalBid: null, nationalAsk: null, reason: 'quote_lock', endedBy: 'MMA' };
    const own = rows.map((row) => (row.type === 'aim' ? row : { ...row, ...ending }));
    const later = [quote(1000, 'MMA', '2.00', '2.50'), maker('MMA', { ts: at(1000), group: 'INI' })];
    expect(play(recorded(quote(1, 'MMA', '1.00', '1.20'), own, later)).auctions).toMatchObject([
      { spread: 20, affiliated: false },
    ]);
  });

  it.each([400, 403])(
    'that ended at %i ms is tied to the message that ended it, whichever file comes first',
    (endMs) => {
      const row = auctionRow(10, 'A', endMs, { reason: 'same_side_order', endedBy: 'BRK' });
      const { events } = play(
        [row],
        recorded(agency, order(400, 'other', 'buy', 1, undefined, { firm: 'X' }), order(400, 'o', 'buy', 1)),
      );
      expect(events.filter(({ type }) => type.startsWith('auction')).map(({ cause }) => cause.id)).toEqual(['A', 'o']);
    },
  );

  it('with no order gets a trade that is stamped before it', () => {
    const row = auctionRow(10, 'A', 10, { firm: 'INI', side: 'buy', qty: 20 });
    expect(play(recorded(fill(9, 'T', 'contra:A', 20), row)).auctions).toMatchObject([{ initiator: 20 }]);
  });

  it('that is told of after its trades, as by a live feed, gets them', () => {
    const row = { ...auctionRow(950, 'A', 900), startedAt: at(10) };
    const { auctions, totals } = play(
      recorded(agency, response(20, 'r', 'A', 'MMA', '1.13', 20), fill(900, 'T', 'r', 20, '1.13'), row),
    );
    expect(auctions).toMatchObject([{ startedAt: time.parse(at(10)), marketMakers: 20, responders: 1 }]);
    expect(totals).toMatchObject({ orphanResponses: 0, record: { aimsWithoutAuction: 0, aimsWithoutTrades: 0 } });
  });
});

it('carries what is left of GTC orders, and no other', () => {
  const gtc = (id) => order(1, id, 'buy', 9, '1.00', { tif: 'gtc' });
  const rows = [
    gtc('part'),
    gtc('filled'),
    gtc('cancelled'),
    order(1, 'day', 'buy', 9, '1.00'),
    cancel(2, 'cancelled'),
  ];
  const trades = [
    tradeRow(3, 'T1', 'part', 'quote:MMA', 4, '1.00'),
    tradeRow(3, 'T2', 'filled', 'quote:MMA', 9, '1.00'),
  ];
  expect(play(recorded(rows, trades)).carry.orders).toMatchObject([
    { id: 'part', qty: 5, originalQty: 9, place: 'book' },
  ]);
});
