import { Exchange } from '#engine';
import { messageParser } from '#intake';
import { ExchangeTime, presentEvent } from '#market';

export const time = new ExchangeTime();
export const CALL = 'XYZ060318C00050000';
export const HIGH_CALL = 'XYZ060318C00055000';

/** Milliseconds after nine o'clock on a day of March 2006. */
export function at(ms, day = 1) {
  return new Date(Date.UTC(2006, 2, day, 9) + ms).toISOString().slice(0, -1);
}

export const settings = (values, ms = 0) => ({ ts: at(ms), type: 'class', class: 'XYZ', ...values });
export const maker = (firm, more = {}) => ({ ts: at(0), type: 'firm', firm, appointments: ['XYZ'], ...more });

const twoSided = (bid, ask, size) => ({ ...(bid && { bid, bidSize: size }), ...(ask && { ask, askSize: size }) });
export const quote = (ms, firm, bid, ask, size = 100, series = CALL) => ({
  ts: at(ms),
  type: 'quote',
  series,
  firm,
  ...twoSided(bid, ask, size),
});
export const away = (ms, bid, ask) => ({ ts: at(ms), type: 'away', series: CALL, ...twoSided(bid, ask, 10) });
export const order = (ms, id, side, qty, price?, more = {}) => ({
  ts: at(ms),
  type: 'order',
  series: CALL,
  id,
  firm: 'BRK',
  side,
  qty,
  price,
  ...more,
});
export const aim = (ms, id, side, qty, more) => ({
  ts: at(ms),
  type: 'aim',
  series: CALL,
  id,
  firm: 'INI',
  side,
  qty,
  durationMs: 4000,
  ...more,
});
export const response = (ms, id, auction, firm, price, qty, more = {}) => ({
  ts: at(ms),
  type: 'response',
  series: CALL,
  id,
  auction,
  firm,
  price,
  qty,
  ...more,
});
export const cancel = (ms, id, more = {}) => ({ ts: at(ms), type: 'cancel', class: 'XYZ', id, ...more });
export const spread = (ms, id, side, qty, price, more = {}) => ({
  ts: at(ms),
  type: 'complex',
  class: 'XYZ',
  id,
  firm: 'BRK',
  side,
  qty,
  price,
  legs: `+1 ${CALL} -1 ${HIGH_CALL}`,
  ...more,
});

/** Three market makers, each quoting 1.00 to 1.15. */
export function market(size = 100) {
  const firms = ['MMA', 'MMB', 'MMC'];
  return [...firms.map((firm) => maker(firm)), ...firms.map((firm) => quote(1, firm, '1.00', '1.15', size))];
}

export function toMessages(rows) {
  const parse = messageParser(time, 0, (line, field, problem) => {
    throw new Error(`row ${line}: ${field}: ${problem}`);
  });
  return rows.map((values, index) => parse({ line: index + 1, values })!);
}

/** The engine's own events, in cents and microseconds. */
export function runMessages(messages, options = {}) {
  const events: any[] = [];
  const exchange = new Exchange({ time, emit: (event) => events.push(event), ...options });
  for (const message of messages) exchange.accept(message);
  exchange.closeDay();
  return { events, exchange };
}

/** Events as `gavel run` prints them. */
export function run(rows, options = {}): any[] {
  const messages = toMessages(rows).sort((a, b) => a.ts - b.ts);
  return runMessages(messages, options).events.map((event) => presentEvent(event, time));
}

export function ofType(events, type) {
  return events.filter((event) => event.type === type);
}

const fill = (e) => `${e.qty}@${e.price} ${e.buy} ${e.sell}`;
const VIEWS = {
  trades: ['trade', fill],
  complexTrades: ['complex_trade', fill],
  ended: ['auction_ended', (e) => `${e.auction} ${e.reason} ${e.elapsedMs}`],
  rejected: ['rejected', (e) => `${e.id} ${e.reason}`],
  routed: ['routed', (e) => `${e.id} ${e.qty} ${e.to}`],
  booked: ['booked', (e) => `${e.id} ${e.qty}`],
  cancelled: ['cancelled', (e) => `${e.id} ${e.qty}`],
  lapsed: ['lapsed', (e) => `${e.id} ${e.qty}`],
  lastSales: ['last_sale', (e) => `${e.auction} ${e.qty}@${e.price}`],
} as const;

/** The views that `wanted` names, each sorted, beside `wanted` sorted alike. */
export function compareViews(events, wanted) {
  const names = Object.keys(wanted);
  return {
    got: Object.fromEntries(names.map((name) => [name, ofType(events, VIEWS[name][0]).map(VIEWS[name][1]).sort()])),
    wanted: Object.fromEntries(names.map((name) => [name, wanted[name].toSorted()])),
  };
}
