import { Exchange } from '#engine';
import { direction, formatPrice } from '#market';
import { at, CALL, HIGH_CALL, maker, time, toMessages } from './flows.js';
import fc from './seeded.js';

/*
 * Crowded flows: three series whose prices all lie within a dime of $2.00, so that nearly every
 * message meets another. The class is in pennies, which leaves prices free to be mirrored.
 */

export const SERIES = [CALL, HIGH_CALL, 'XYZ060318C00060000'];
const MAKERS = ['MMA', 'MMB', 'MMC', 'MMD'];
const STRATEGIES = [
  [1, -1],
  [1, -2],
  [-2, 3],
  [1, -2, 1],
];

const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
const mostly = (usual, ...others) => fc.oneof({ arbitrary: fc.constant(usual), weight: 3 }, fc.constantFrom(...others));
const side = fc.constantFrom('buy', 'sell');
const series = mostly(CALL, ...SERIES.slice(1));
const qty = fc.oneof(whole(1, 12), whole(1, 120));
const origin = fc.constantFrom('customer', 'customer', 'broker_dealer', 'market_maker');
const tif = mostly('day', 'gtc', 'ioc');
const firm = fc.constantFrom('BRK1', 'BRK2', 'MMA');
const kind = (type, fields, weight) => ({
  arbitrary: fc.record({ type: fc.constant(type), wait: whole(0, 300), ...fields }),
  weight,
});

const step = fc.oneof(
  kind(
    'quote',
    {
      series: fc.constantFrom(...SERIES),
      firm: fc.constantFrom(...MAKERS),
      bid: whole(190, 199),
      width: whole(5, 14),
      bidSize: whole(0, 40),
      askSize: whole(0, 40),
    },
    10,
  ),
  kind('away', { series, bid: whole(188, 199), width: whole(3, 18) }, 2),
  kind(
    'order',
    {
      series,
      firm,
      side,
      qty,
      origin,
      tif,
      price: fc.option(whole(193, 207), { freq: 6 }),
      manual: mostly(false, false, false, true),
    },
    8,
  ),
  kind(
    'aim',
    {
      series,
      firm,
      side,
      qty,
      stop: fc.option(whole(197, 203), { freq: 2 }),
      durationMs: whole(3000, 5000),
      elects: mostly(false, true),
      reach: whole(0, 6),
    },
    4,
  ),
  kind(
    'response',
    {
      back: whole(0, 2),
      firm: fc.constantFrom(...MAKERS),
      side,
      qty: whole(1, 30),
      offset: whole(-1, 4),
      atBookedBid: mostly(false, false, true),
      forOrder: fc.boolean(),
      again: mostly(false, true),
    },
    12,
  ),
  kind(
    'complex',
    {
      firm,
      side,
      qty: whole(1, 20),
      origin,
      tif,
      coa: fc.boolean(),
      ratios: mostly(STRATEGIES[0], ...STRATEGIES),
      offset: whole(-10, 10),
      durationMs: whole(500, 2000),
    },
    4,
  ),
  kind('cancel', { back: whole(0, 12), qty: fc.option(whole(1, 10), { freq: 2 }) }, 2),
  kind('halt', { series: mostly(CALL, ...SERIES, undefined), halts: mostly(false, true) }, 1),
  kind('routed_fill', { back: whole(0, 6), qty: whole(1, 5) }, 1),
);

const classSettings = fc.record({
  algorithm: fc.constantFrom('uma', 'pro_rata', 'price_time'),
  umaParityWeight: whole(0, 100),
  lead: fc.constantFrom('MMA', 'none'),
  aimMinQuoters: whole(0, 2),
  aimQuoteLockEnds: fc.boolean(),
  aimShareAfterCustomers: fc.boolean(),
  sal: fc.boolean(),
  hal: fc.boolean(),
  coa: mostly(true, false),
});

/** Messages for one class. With `days` of 2, the second half falls on the next day. */
export function randomFlow(days = 1) {
  return fc.tuple(classSettings, fc.array(step, { maxLength: 250, size: 'max' })).map(([values, steps]) => {
    const rows: any[] = [
      { ts: at(0), type: 'class', class: 'XYZ', tick: 'penny', ...values },
      ...MAKERS.map((name) => maker(name)),
    ];
    // The flow runs as it is made, so that responses can be aimed at auctions that are running.
    const running = new Map();
    const emit = (event) => {
      if (event.type === 'auction_started') running.set(event.auction, event);
      if (event.type === 'auction_ended') running.delete(event.auction);
    };
    const exchange = new Exchange({ time, emit });
    for (const message of toMessages(rows)) exchange.accept(message);
    let ms = 0;
    const halts = new Map();
    steps.forEach(({ wait, ...one }: any, index) => {
      // A halt lasts for a few messages, or little else would happen.
      const halted = halts.get(index);
      if (halted) one = { ...halted, halts: false };
      else if (one.halts) halts.set(index + 4, one);
      const row = toRow(one, `m${index}`, rows, [...running.values()], exchange);
      if (!row) return;
      ms += wait;
      rows.push({ ts: at(ms, days > 1 && index > steps.length / 2 ? 2 : 1), type: one.type, ...row });
      exchange.accept(toMessages(rows.slice(-1))[0]);
    });
    return toMessages(rows);
  });
}

const dollars = (cents) => (cents === null ? undefined : formatPrice(cents));
const netOf = (legs) => legs.reduce((net, leg) => net + (leg.side === 'buy' ? 200 : -200) * leg.ratio, 0);

function toRow(one, id, rows, running, exchange) {
  const recent = (back, ...types) => rows.filter(({ type }) => types.includes(type)).at(-1 - back);
  const { series, firm, side, qty, origin, tif, durationMs } = one;
  const sides = () => ({ series, bid: dollars(one.bid), ask: dollars(one.bid + one.width) });
  switch (one.type) {
    case 'quote':
      return { ...sides(), firm, bidSize: one.bidSize, askSize: one.askSize };
    case 'away':
      return { ...sides(), bidSize: 10, askSize: 10 };
    case 'order':
      return { series, id, firm, side, qty, origin, tif, price: dollars(one.price), manual: one.manual };
    case 'aim': {
      const limit = dollars(200 - direction(side) * one.reach);
      const election = one.elects && (one.stop === null ? { autoMatchLimit: limit } : { lastPriority: true });
      return {
        series,
        id,
        firm,
        side,
        qty,
        durationMs,
        stopPrice: dollars(one.stop),
        autoMatch: one.stop === null,
        ...election,
      };
    }
    case 'halt':
      return { type: one.halts ? 'halt' : 'resume', class: 'XYZ', series };
    case 'complex': {
      const legs = one.ratios.map((ratio, leg) => ({
        series: SERIES[leg],
        side: ratio > 0 ? 'buy' : 'sell',
        ratio: Math.abs(ratio),
      }));
      return {
        class: 'XYZ',
        id,
        firm,
        side,
        qty,
        origin,
        tif,
        durationMs,
        legs,
        coa: one.coa,
        price: dollars(netOf(legs) + one.offset),
      };
    }
    case 'response': {
      const rfr = running[one.back % running.length];
      if (!rfr) return null;
      const terms = {
        id: one.again ? `${rfr.auction}-${firm}` : id,
        auction: rfr.auction,
        firm,
        qty: Math.min(qty, rfr.qty),
      };
      const price = rfr.stop - direction(rfr.side) * one.offset;
      if (rfr.strategy) return { ...terms, class: 'XYZ', side, price: dollars(price) };
      const { bid, ask } = exchange.market('XYZ', rfr.series) ?? {};
      const [near, far] = rfr.side === 'buy' ? [bid, ask] : [ask, bid];
      const own =
        one.forOrder &&
        rows.findLast(
          (row) =>
            row.type === 'order' && row.series === rfr.series && row.side !== rfr.side && row.price === dollars(far),
        );
      const forOrder = own ? { id, firm: own.firm, forOrder: own.id, qty: Math.min(terms.qty, own.qty) } : {};
      return { ...terms, series: rfr.series, price: dollars((one.atBookedBid && near) || price), ...forOrder };
    }
    default: {
      const target = recent(one.back, 'order', ...(one.type === 'cancel' ? ['aim', 'response', 'complex'] : []));
      return (
        target && {
          class: 'XYZ',
          id: target.id,
          qty: qty ?? undefined,
          price: one.type === 'cancel' ? undefined : (target.price ?? '2.00'),
        }
      );
    }
  }
}
