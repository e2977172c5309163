import { at, CALL, maker, settings } from './flows.js';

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
