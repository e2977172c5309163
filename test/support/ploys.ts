import { auction, oneLot, scenes } from './conduct.js';
import { at, cancel, HIGH_CALL, order, quote, response } from './flows.js';

/* Scenes of abuse, and of what looks like it. All are synthetic. */

export const affiliate = (firm, group) => ({ ts: at(0), type: 'firm', firm, group });
export const cross = (ms, n, more) => auction(ms, n, { account: 'ONE', contraAccount: 'TWO', ...more });
export const pieces = (more) => (ms, n) => [auction(ms, n, { qty: 1, account: 'ONE', ...more(n) })];
export const roundTrip = (contraAccount) => (ms, n) => [
  cross(ms, n, { contraAccount }),
  cross(ms + 20_000, `back${n}`, { contraAccount, side: 'sell', stopPrice: '1.01' }),
];
export const internalising = (afterMs) => (ms, n) => [
  order(ms, `c${n}`, 'buy', 5, '1.05'),
  order(ms + afterMs, `p${n}`, 'sell', 5, '1.05', { origin: 'broker_dealer' }),
];
export const answering = (ownQty) => (ms, n) => [
  auction(ms, n, { firm: n % 3 === 0 ? 'SIS' : 'INI' }),
  response(ms + 400, `r${n}`, `a${n}`, 'MMA', ...((n % 3 === 0 ? ['1.00', ownQty] : ['1.14', 20]) as [string, number])),
];
export const lock = (ms, firm) => [quote(ms, firm, '1.15', '1.25', 1), quote(ms + 100, firm, '1.00', '1.15', 1e6)];
/** At the same moments of each slot, whether or not an auction is running. */
export const steadily = (act) => (ms, n) => [
  auction(ms, n),
  ...[-4, -3, -2, -1, 0].flatMap((slot) => act(ms + slot * 3000 + 400, `${n}/${slot}`)),
];
export const exposed = (offsets) => (ms, n) => [
  order(ms, `s${n}`, 'buy', 5),
  ...offsets.map((after) => order(ms + after, `t${n}/${after}`, 'buy', 5, '0.50', { firm: 'TIP', series: HIGH_CALL })),
];

const answer = (ms, n, firm = 'MMA') => response(ms + 900, `r${firm}${n}`, `a${n}`, firm, '1.10', 20);
/** OTH's auctions, which run their time. Two makers answer each, and improve its 20 contracts by 5 cents. */
export const likeAuctions = (times = 40, more = {}) =>
  scenes(times, (ms, n) => [auction(ms, n, { firm: 'OTH', ...more }), answer(ms, n), answer(ms, n, 'MMB')], {
    from: 200,
  });
/** Orders in every slot before the auction, and then the one that ends it. */
export const withDecoys = (firm) => steadily((ms, id) => oneLot(ms, id, firm));
export const ringOf = (size) => (ms, n) => [auction(ms, n), oneLot(ms + 400, `x${n}`, `RING${n % size}`)];
/** MMA alone holds the offer at 1.10, leaves it a minute before the auction, and comes back later. */
export const widened = (firm) => (ms, n) => [
  quote(ms - 80_000, 'MMA', '1.00', '1.10', 1e6),
  quote(ms - 60_000, 'MMA', '1.00', '1.15', 1e6),
  auction(ms, n, { firm }),
  quote(ms + 35_000, 'MMA', '1.00', '1.10', 1e6),
  quote(ms + 36_000, 'MMA', '1.00', '1.15', 1e6),
];
export const circle =
  (accounts, closes = true) =>
  (ms, n) =>
    accounts.slice(closes ? 0 : 1).map((account, at, { length }) =>
      cross(ms + at * 10_000, `${n}/${at}`, {
        account,
        contraAccount: accounts.at(at - (length === accounts.length ? 1 : 0)),
        qty: 20 + (at % 2),
      }),
    );
export const ownOrder = (ms, id, firm, more = {}) =>
  order(ms, id, 'buy', 5, '0.50', { firm, series: HIGH_CALL, origin: 'broker_dealer', ...more });
export const ahead =
  (offsets, more = {}) =>
  (ms, n) => [
    auction(ms, n, { qty: 100 }),
    ...offsets.map((offset) => ownOrder(ms + offset, `f${n}/${offset}`, 'INI', more)),
  ];
/** A bid of 1.10 makes INI's sale stop at 1.11. */
export const spoof =
  ({ firm = 'INI', account = 'ONE', cancelMs = 6000, saleMs = 0 } = {}) =>
  (ms, n) => [
    order(ms - 2000, `b${n}`, 'buy', 1, '1.10', { firm, account }),
    auction(ms + saleMs, n, { side: 'sell', stopPrice: '1.11', account: 'ONE' }),
    cancel(ms + cancelMs, `b${n}`),
  ];
export const marked =
  (origin, more = {}) =>
  (ms, n) =>
    ownOrder(ms, `m${n}`, 'INI', { origin, account: 'HOUSE', ...more });
