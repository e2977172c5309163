import { describe, expect, it } from '@jest/globals';
import {
  aim,
  at,
  away,
  CALL,
  cancel,
  compareViews,
  HIGH_CALL,
  maker,
  market,
  ofType,
  order,
  quote,
  response,
  run,
  settings,
  spread,
} from '#test/flows';

/** Both legs of the spread are quoted by one firm: it is 0.40 bid, offered at 0.70. */
const legs = (size = 10) => [
  maker('MMA'),
  quote(1, 'MMA', '1.00', '1.15', size),
  quote(1, 'MMA', '0.45', '0.60', size, HIGH_CALL),
];
const onDay = (day, row) => ({ ...row, ts: at(0, day) });

const CASES: [string, any[], any][] = [
  [
    'B1: a GTC order keeps its id and lives through its expiry date, and no longer',
    [
      order(1, 'g', 'sell', 5, '1.15', { tif: 'gtc' }),
      onDay(17, order(0, 'g', 'buy', 1, '1.15')),
      onDay(18, order(0, 'b', 'buy', 1, '1.15')),
      onDay(20, order(0, 'g', 'buy', 1, '1.15')),
    ],
    { rejected: ['g duplicate_id'], trades: ['1@1.15 b g'], lapsed: ['g 4', 'g 1'] },
  ],
  [
    'B1: a GTC order that expired on a day with no messages is gone by the next',
    [order(1, 'g', 'sell', 5, '1.15', { tif: 'gtc' }), onDay(20, order(0, 'b', 'buy', 1, '1.15', { tif: 'ioc' }))],
    { trades: [], lapsed: ['g 5'] },
  ],
  [
    'B1: a timer runs out past midnight',
    [
      ...market(),
      { ...aim(0, 'a', 'buy', 20, { autoMatch: true }), ts: '2006-03-01T23:59:59' },
      { ...response(0, 'r', 'a', 'MMA', '1.10', 5), ts: '2006-03-02T00:00:01' },
    ],
    { ended: ['a timer 4000'], rejected: ['r unknown_auction'], trades: ['20@1.14 a contra:a'] },
  ],
  [
    "B3: another firm's cancel learns nothing, not even that the order is in an auction",
    [
      ...market(),
      aim(10, 'a', 'buy', 20, { autoMatch: true }),
      cancel(20, 'a', { firm: 'MMA' }),
      cancel(30, 'a', { firm: 'INI' }),
    ],
    { rejected: ['a unknown_order', 'a not_cancellable'] },
  ],
  [
    'a class takes back its own setting, and the base shows through',
    [
      settings({ class: '*', tick: 'penny' }),
      settings({ tick: 'standard' }),
      order(1, 'x', 'buy', 1, '1.01'),
      settings({ tick: null }, 2),
      order(3, 'y', 'buy', 1, '1.01'),
    ],
    { rejected: ['x bad_increment'], booked: ['y 1'] },
  ],
  [
    'a running auction keeps the settings that it began with',
    [
      ...market(),
      aim(10, 'a', 'buy', 20, { autoMatch: true }),
      settings({ aimIncrement: '0.05' }, 20),
      response(30, 'r', 'a', 'MMA', '1.11', 10),
    ],
    { rejected: [], trades: ['10@1.11 a r', '10@1.11 a contra:a'] },
  ],
  [
    'A2: a response that names another series is not for this auction',
    [
      ...market(),
      aim(10, 'a', 'buy', 20, { autoMatch: true }),
      response(30, 'r', 'a', 'MMA', '1.11', 10, { series: HIGH_CALL }),
    ],
    { rejected: ['r unknown_auction'] },
  ],
  [
    'A5: rounding to a coarse increment stops at the bid',
    [
      settings({ aimIncrement: '0.05', tick: 'penny' }),
      ...market(),
      quote(2, 'MMA', '1.03', '1.15'),
      aim(10, 'a', 'buy', 5, { stopPrice: '1.05' }),
      order(20, 'u', 'sell', 5),
    ],
    { trades: ['5@1.03 a u'] },
  ],
  [
    'S2: a later update replaces a held one',
    [
      settings({ sal: true }),
      ...market(10),
      order(10, 'a', 'buy', 3),
      quote(20, 'MMA', '1.00', '1.30', 10),
      quote(30, 'MMA', '1.00', '1.15', 10),
      settings({ sal: false }, 40),
      order(2000, 'o', 'buy', 27, '1.15'),
    ],
    {
      booked: [],
      trades: ['a', 'o'].flatMap((id) =>
        ['MMA', 'MMB', 'MMC'].map((firm) => `${id === 'a' ? 1 : 9}@1.15 ${id} quote:${firm}`),
      ),
    },
  ],
  [
    'S5: with no national bid, an opposite market order trades at the best response',
    [
      settings({ sal: true }),
      maker('MMA'),
      quote(1, 'MMA', null, '0.10'),
      order(10, 'a', 'buy', 5),
      response(20, 'r', 'a', 'MMA', '0.08', 5),
      order(30, 'u', 'sell', 5),
    ],
    { trades: ['5@0.08 a u'] },
  ],
  [
    'H2: a commitment whose order has gone falls back into the Remaining Order',
    [
      settings({ hal: true }),
      ...market(),
      order(2, 'c', 'sell', 10, '1.15', { firm: 'AGT' }),
      away(3, '1.00', '1.10'),
      order(10, 'a', 'buy', 10),
      response(20, 'r', 'a', 'AGT', '1.10', 10, { forOrder: 'c' }),
      cancel(30, 'c'),
    ],
    { lastSales: ['a 10@1.10'], trades: [], routed: ['a 10 linkage_pa'] },
  ],
  [
    'H5: an execution through Linkage is no trade of the Exchange',
    [
      settings({ hal: true }),
      away(3, '1.00', '1.10'),
      order(10, 'a', 'buy', 10),
      { ts: at(5000), type: 'routed_fill', series: CALL, id: 'a', qty: 6, price: '1.10' },
    ],
    { trades: [], rejected: [], lapsed: ['a 4'] },
  ],
  [
    'C1: ratios must be in lowest terms, and legs in the class',
    [
      spread(1, 'x', 'buy', 1, '1.00', { legs: `+2 ${CALL} -2 ${HIGH_CALL}` }),
      spread(2, 'y', 'buy', 1, '1.00', { legs: `+1 ${CALL} -1 ABC060318C00055000` }),
      spread(3, 'z', 'buy', 1, '1.00', { legs: `+1 ${CALL}` }),
    ],
    { rejected: ['x bad_legs', 'y bad_legs', 'z bad_legs'] },
  ],
  [
    'C2: a resting order waits while its leg is in an auction',
    [
      settings({ aimMinQuoters: 1 }),
      ...legs(),
      spread(5, 's', 'buy', 2, '0.65'),
      aim(10, 'a', 'buy', 1, { autoMatch: true }),
      quote(20, 'MMA', '0.50', '0.60', 10, HIGH_CALL),
      cancel(3000, 's', { qty: 1 }),
    ],
    { complexTrades: ['1@0.65 s legs'] },
  ],
  [
    'C3: a GTC complex order carries over',
    [spread(5, 's', 'buy', 2, '0.70', { tif: 'gtc' }), ...legs().map((row) => onDay(2, row))],
    { complexTrades: ['2@0.70 s legs'] },
  ],
  [
    "C4: two orders that would need a customer's price wait, and trade when the customer leaves",
    [
      settings({ tick: 'penny' }),
      maker('MMA'),
      quote(1, 'MMA', '1.00', '1.01'),
      quote(1, 'MMA', '0.04', '0.05', 100, HIGH_CALL),
      order(3, 'c', 'buy', 1, '1.00'),
      order(3, 'd', 'sell', 1, '0.05', { series: HIGH_CALL }),
      spread(10, 's', 'sell', 3, '0.96'),
      spread(11, 'b', 'buy', 3, '0.96'),
      cancel(12, 'b', { qty: 1 }),
      cancel(20, 'd'),
    ],
    { complexTrades: ['2@0.96 b s'] },
  ],
  [
    'C4: four legs with markets thousands of dollars wide',
    [
      maker('MMA'),
      ...['C00050000', 'C00055000', 'P00050000', 'P00055000'].map((tail) =>
        quote(1, 'MMA', '0.05', '9000.00', 1, `XYZ060318${tail}`),
      ),
      ...['sell', 'buy'].map((side) =>
        spread(5, side, side, 1, '17.77', {
          legs: '+3 XYZ060318C00050000 -3 XYZ060318C00055000 -3 XYZ060318P00050000 +2 XYZ060318P00055000',
        }),
      ),
    ],
    { complexTrades: ['1@17.77 buy sell'] },
  ],
  [
    'C6: cancelling the order does not end its COA',
    [
      settings({ coa: true }),
      ...legs(),
      spread(10, 'a', 'buy', 5, '0.70', { coa: true }),
      spread(20, 'j', 'buy', 2, '0.70', { coa: true }),
      cancel(30, 'a'),
    ],
    { cancelled: ['a 5'], ended: ['a timer 2000'], complexTrades: ['2@0.70 j legs'] },
  ],
];

describe('readings that the worked cases leave out', () => {
  it.each(CASES)('%s', (_, rows, views) => {
    const { got, wanted } = compareViews(run(rows), views);
    expect(got).toEqual(wanted);
  });
});

describe("a trade's paragraph and arithmetic", () => {
  const explained = (rows) => ofType(run(rows), 'trade').map(({ sell, qty, rule, basis }) => [sell, qty, rule, basis]);

  it('follows 6.74A(b)(3) from top to bottom', () => {
    const rows = [
      ...market(10),
      order(2, 'c', 'sell', 5, '1.15'),
      aim(10, 'a', 'buy', 100, { stopPrice: '1.15' }),
      response(20, 'r1', 'a', 'MMA', '1.12', 10),
      response(30, 'r2', 'a', 'MMB', '1.15', 8),
    ];
    expect(explained(rows)).toEqual([
      ['r1', 10, '6.74A(b)(3)', 'filled in full: 10 wanted of 100 left'],
      ['c', 5, '6.74A(b)(3)(B)', 'filled in full: 5 wanted of 90 left'],
      ['contra:a', 47, '6.74A(b)(3)(F)', '40% of 100 is 40; 7 more under 6.74A(a)(2) (the balance)'],
      ...['MMA', 'MMB', 'MMC'].map((firm) => [
        `quote:${firm}`,
        10,
        '6.74A(b)(3)(H)',
        'resting unchanged, filled in full: 30 wanted of 45 left',
      ]),
      ['r2', 8, '6.74A(b)(3)(H)', 'capped at the balance of 15, filled in full: 8 wanted of 15 left'],
    ]);
  });

  it('shows a midpoint, and the move off a locked customer', () => {
    const midpoint = [
      ...market(),
      aim(10, 'a', 'buy', 20, { autoMatch: true }),
      response(20, 'r', 'a', 'MMA', '1.12', 20),
      order(30, 'u', 'sell', 20),
    ];
    expect(explained(midpoint)).toEqual([['u', 20, '6.74A(b)(3)(D)', 'midway between 1.12 and 1.00']]);
    const locked = [
      ...market(),
      order(2, 'c', 'buy', 10, '1.05'),
      aim(10, 'a', 'buy', 20, { stopPrice: '1.14' }),
      response(20, 'r', 'a', 'MMA', '1.05', 20),
    ];
    expect(explained(locked)).toEqual([
      ['r', 20, '6.74A(b)(3)', 'filled in full: 20 wanted of 20 left, moved from 1.05 under 6.74A(b)(3)(I)'],
    ]);
  });

  it('names the entitlement', () => {
    expect(explained([settings({ lead: 'MMC' }), ...market(), order(5, 'o', 'buy', 100)])[0]).toEqual([
      'quote:MMC',
      40,
      '8.87',
      '40% of 100 is 40',
    ]);
  });
});

describe('drawn timers', () => {
  const auctions = Array.from({ length: 300 }, (_, n) =>
    aim(10 + n * 6000, `a${n}`, 'buy', 1, { autoMatch: true, durationMs: undefined }),
  );
  const timers = (rows, options?) =>
    ofType(run([...market(), ...rows], options), 'auction_ended').map(({ elapsedMs }) => elapsedMs);

  it('cover the range, and say that they were drawn', () => {
    const drawn = timers(auctions);
    expect([...new Set(drawn.map((ms) => Math.min(Math.floor(ms / 500), 9)))].sort()).toEqual([6, 7, 8, 9]);
    expect(Math.max(...drawn)).toBeLessThanOrEqual(5000);
    expect(ofType(run([...market(), auctions[0]]), 'auction_started')[0].timerDrawn).toBe(true);
  });

  it('depend on the seed, and not on other auctions', () => {
    expect(timers(auctions.slice(100))).toEqual(timers(auctions).slice(100));
    expect(timers(auctions, { seed: 'another' })).not.toEqual(timers(auctions));
  });
});
