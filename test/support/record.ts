import { aim, at, CALL, maker, quote, response, settings } from './flows.js';

/* Rows of a synthetic exchange's own record. */

export const recorded = (...rows) => [settings({ source: 'record' }), maker('MMA'), maker('MMB'), ...rows.flat()];

export const auctionRow = (ms, id, endMs, more = {}) => ({
  ts: at(ms),
  type: 'recorded_auction',
  series: CALL,
  id,
  mechanism: 'aim',
  nationalBid: '1.00',
  nationalAsk: '1.15',
  endedAt: at(endMs),
  reason: 'timer',
  ...more,
});

export const tradeRow = (ms, tradeId, buy, sell, qty, price, more = {}) => ({
  ts: at(ms),
  type: 'recorded_trade',
  series: CALL,
  ...{ tradeId, buy, sell, qty, price },
  ...more,
});

export const bustRow = (ts, tradeId, more = {}) => ({
  ts,
  type: 'recorded_bust',
  series: CALL,
  tradeId,
  tradeDay: '2006-03-01',
  ...more,
});

/** An order to buy 40 is stopped at 1.19. A firm responds with 40 at 1.09, and the exchange prints it all with the initiator. */
export const overpaidCustomer = () =>
  recorded(
    maker('MMC'),
    ['MMA', 'MMB', 'MMC'].map((firm) => quote(1, firm, '1.00', '1.20')),
    aim(10, 'a', 'buy', 40, { stopPrice: '1.19', account: 'ACCT-7' }),
    response(500, 'r', 'a', 'MMA', '1.09', 40),
    auctionRow(10, 'a', 4010, { nationalAsk: '1.20' }),
    tradeRow(4010, 'T1', 'a', 'contra:a', 40, '1.19', { auction: 'a' }),
  );

/** The same rows in another class, with market makers of its own. */
export const inClass = (root, rows) =>
  JSON.parse(JSON.stringify(rows).replaceAll('XYZ', root).replaceAll('"MM', `"${root}`));
