import { describe, expect, it } from '@jest/globals';
import { sumOf } from '#base';
import { direction, END_REASONS, opposite, reaches } from '#market';
import { ENGINE_VERSION } from '#rules';
import { ofType, runMessages, time } from '#test/flows';
import { randomFlow, SERIES } from '#test/random-flow';
import { NO_CLASS_CARRY, NO_SHARED_CARRY, SharedState } from './carry.js';
import { ClassEngine } from './class-engine.js';
import { Exchange } from './exchange.js';
import fc from '#test/seeded';

/** A failure prints its seed. FUZZ_SEED and FUZZ_RUNS repeat it, or search further. */
const RUNS = { numRuns: Number(process.env.FUZZ_RUNS ?? 250) };

const drawn = new Map();

/** The flows are drawn once for all the checks. A failing check draws them again, to shrink the flow that fails. */
function forAnyFlow(check, days = 2) {
  if (!drawn.has(days)) drawn.set(days, fc.sample(randomFlow(days), RUNS));
  try {
    for (const messages of drawn.get(days)) check(messages);
  } catch (error) {
    fc.assert(
      fc.property(randomFlow(days), (messages) => void check(messages)),
      RUNS,
    );
    throw error;
  }
}
const eventsOf = (messages) => runMessages(messages).events;
const isParty = (id) => (trade) => trade.buy === id || trade.sell === id;
const sideOf = (id, trade) => (trade.buy === id ? 'buy' : 'sell');
const quantity = (events) => sumOf<any>(events, ({ qty }) => qty);

/** An order's fills in its own units, those of responses that stand for it included. */
function fillsOf(order, messages, events) {
  const names = [order.id, ...messages.filter(({ forOrder }) => forOrder === order.id).map(({ id }) => id)];
  const fills = ofType(events, order.series === null ? 'complex_trade' : 'trade');
  return names.flatMap((name) => fills.filter(isParty(name)).map((trade) => ({ ...trade, own: name === order.id })));
}

/** Each message with the events that it and the timers before it gave, and the markets around it. */
function* steps(messages) {
  let events: any[] = [];
  const exchange = new Exchange({ time, emit: (event) => events.push(event) });
  const markets = () => Object.fromEntries(SERIES.map((series) => [series, exchange.market('XYZ', series)]));
  for (const message of messages) {
    exchange.advanceTo(message.ts);
    yield { events: events.splice(0), before: null, after: markets() };
    const before = markets();
    exchange.accept(message);
    yield { events, before, after: markets(), message };
    events = [];
  }
}

describe('in any flow', () => {
  it('the random flows reach every ending and every paragraph', () => {
    const events = fc.sample(randomFlow(), { seed: 1, numRuns: 400 }).flatMap(eventsOf);
    expect(new Set(ofType(events, 'auction_ended').map(({ reason }) => reason))).toEqual(new Set(END_REASONS));
    expect([...new Set(ofType(events, 'trade').map(({ rule }) => rule))].sort()).toEqual(
      [
        ...['6.45A', '6.45A(b)', '6.45A(d)', '8.87', '6.74A(b)(3)', '6.74A(b)(3), last sentence'],
        ...['6.74A(a)(2)', '6.74A(a)(3)'],
        ...['B', 'D', 'E', 'F', 'G', 'H', 'I'].map((letter) => `6.74A(b)(3)(${letter})`),
        ...['(c)', '(c)(i)', '(c)(ii)', '(d)(i)', '(d)(ii)'].map((part) => `6.13A${part}`),
        ...['(c)', '(d)(i)', '(e)(i)'].map((part) => `6.14${part}`),
        ...['(c)(ii)(1)', '(c)(ii)(2)', '(d)(v)(1)', '(d)(v)(2)', '(d)(v)(3)', '(d)(v)(4)'].map(
          (part) => `6.53C${part}`,
        ),
      ].sort(),
    );
  });

  it('contracts are conserved: every order is filled, cancelled, lapsed or carried, to the last one', () => {
    forAnyFlow((messages) => {
      const { events, exchange } = runMessages(messages);
      for (const order of ofType(events, 'accepted')) {
        const gone = events.filter(
          ({ type, id }) => id === order.id && ['cancelled', 'lapsed', 'linkage_fill'].includes(type),
        );
        const carried = exchange.classCarry('XYZ').orders.filter(({ id }) => id === order.id);
        expect([order.id, quantity([...fillsOf(order, messages, events), ...gone, ...carried])]).toEqual([
          order.id,
          order.qty,
        ]);
      }
    });
  });

  it('no order trades on the wrong side or past its limit', () => {
    forAnyFlow((messages) => {
      const events = eventsOf(messages);
      for (const order of ofType(events, 'accepted')) {
        const own = fillsOf(order, messages, events).filter(({ own }) => own);
        expect(own.filter((trade) => sideOf(order.id, trade) !== order.side || trade.qty < 1)).toEqual([]);
        expect(own.filter(({ price }) => order.price !== null && !reaches(order.side, order.price, price))).toEqual([]);
      }
    });
  });

  it('an AIM Agency Order fills in full, at its stop or better, when its auction ends, and not at all if a halt ends it', () => {
    forAnyFlow((messages) => {
      const events = eventsOf(messages);
      for (const { auction, side, qty, stop } of events.filter(({ mechanism }) => mechanism === 'aim')) {
        const trades = ofType(events, 'trade').filter(isParty(auction));
        const ended = ofType(events, 'auction_ended').find((event) => event.auction === auction);
        expect(quantity(trades)).toBe(ended.reason === 'halt' ? 0 : qty);
        expect(trades.filter(({ price, ts }) => !reaches(side, stop, price) || ts !== ended.ts)).toEqual([]);
      }
    });
  });

  it('every auction ends exactly once, and none overlaps another in its series or strategy', () => {
    forAnyFlow((messages) => {
      const running = new Map();
      for (const event of eventsOf(messages)) {
        if (event.type === 'auction_started') {
          expect([...running.values()]).not.toContain(event.series ?? event.strategy);
          running.set(event.auction, event.series ?? event.strategy);
        } else if (event.type === 'auction_ended') {
          expect(running.delete(event.auction)).toBe(true);
        }
      }
      expect(running.size).toBe(0);
    });
  });

  it('no booked customer is passed over', () => {
    // These trades do not come out of the book's queue: see "Where priority yields" in docs/rules.md.
    const OUTSIDE_THE_QUEUE = /^6\.45A\(b\)|^6\.14|last sentence|\(I\)$|^6\.53C\((c\)\(ii\)\(2|d\)\(v\)\([234])/;
    forAnyFlow((messages) => {
      const sent = new Map<string, any>(
        messages.filter(({ id, firm, type }) => id && firm && type !== 'cancel').map((one) => [one.id, one]),
      );
      const orderBehind = (party) => sent.get(party)?.forOrder ?? party;
      const isCustomer = (party) => sent.get(orderBehind(party))?.origin === 'customer';
      const booked = new Map();
      for (const event of eventsOf(messages)) {
        if (event.type === 'booked' && event.series && isCustomer(event.id)) booked.set(event.id, { ...event });
        for (const id of event.type === 'trade' ? [event.buy, event.sell].map(orderBehind) : [])
          if (booked.has(id)) booked.get(id).qty -= event.qty;
        if (['cancelled', 'lapsed'].includes(event.type) && booked.has(event.id)) booked.get(event.id).qty -= event.qty;
        if (event.type !== 'trade' || OUTSIDE_THE_QUEUE.test(event.rule) || event.basis?.includes('moved from'))
          continue;
        for (const side of ['buy', 'sell'] as const) {
          if (isCustomer(event[side]) || (event.owner === side && event.auction !== null)) continue;
          const waiting = [...booked.values()].filter(
            (one) => one.qty > 0 && one.series === event.series && one.side === side,
          );
          expect(waiting.filter(({ price }) => reaches(side, price, event.price)).map(({ id }) => [id, event])).toEqual(
            [],
          );
        }
      }
    });
  });

  it('an order never trades in the book through the away price, and the book is never left crossed', () => {
    forAnyFlow((messages) => {
      const [aways, crossed] = [new Map(), [] as unknown[]];
      for (const { events, after, message } of steps(messages)) {
        if (message?.type === 'away') aways.set(message.series, message);
        // A quote is not tested against away prices, so an order that a quote hits is left out.
        const arriving = events.filter(({ type }) => type === 'accepted' || type === 'auction_ended');
        const takers = arriving.map(({ id, auction }) => id ?? auction);
        const byOrders = ofType(events, 'trade').filter(
          (trade) =>
            trade.rule === '6.45A' &&
            takers.includes(trade[trade.owner]) &&
            !ofType(events, 'booked').some(
              (one) => one.id === trade[trade.owner] && events.indexOf(one) < events.indexOf(trade),
            ),
        );
        for (const { series, owner, price } of byOrders) {
          const theirs = aways.get(series)?.[owner === 'buy' ? 'ask' : 'bid'] ?? price;
          expect(reaches(owner, theirs, price)).toBe(true);
        }
        crossed.push(
          ...Object.values<any>(after).filter((market) => !((market?.bid ?? 0) <= (market?.ask ?? Infinity))),
        );
      }
      expect(crossed).toEqual([]);
    }, 1);
  });

  it('HAL commits and trades only within the NBBO', () => {
    forAnyFlow((messages) => {
      for (const { events, before } of steps(messages)) {
        for (const { series, price } of events.filter(
          ({ type, rule }) => type === 'last_sale' || /^6\.14\([de]/.test(rule),
        )) {
          expect(price).toBeGreaterThanOrEqual(before![series]!.nationalBid ?? 0);
          expect(price).toBeLessThanOrEqual(before![series]!.nationalAsk ?? Infinity);
        }
      }
    }, 1);
  });

  it("a complex trade's legs keep their ratio and add up to its net price", () => {
    forAnyFlow((messages) => {
      const events = eventsOf(messages);
      events.forEach((net, index) => {
        if (net.type !== 'complex_trade') return;
        const [party, side] = net.buy === 'legs' ? [net.sell, 'sell'] : [net.buy, 'buy'];
        let [next, paid] = [index + 1, 0];
        for (const [, count, series] of net.strategy.matchAll(/([+-]\d+) (\S+)/g)) {
          const legSide = count > 0 ? side : opposite(side as any);
          let contracts = 0;
          for (; contracts < Math.abs(count) * net.qty; next++) {
            expect(events[next]).toMatchObject({ type: 'trade', series, [legSide]: party });
            expect(events[next].price).toBeGreaterThanOrEqual(1);
            contracts += events[next].qty;
            paid += Math.sign(count) * events[next].qty * events[next].price;
          }
          expect(contracts).toBe(Math.abs(count) * net.qty);
        }
        expect(paid - net.price * net.qty).toBe(0);
      });
    });
  });

  it('the mirrored flow gives the mirrored result', () => {
    const flip = (price, centre = 200) => (price === null ? null : 2 * centre - price);
    const centreOf = (legs) => sumOf<any>(legs, ({ side, ratio }) => direction(side) * ratio * 200);
    const mirror = (message, all) => {
      const { type, bid, ask, bidSize, askSize } = message;
      if (type === 'quote' || type === 'away')
        return { ...message, bid: flip(ask), ask: flip(bid), bidSize: askSize, askSize: bidSize };
      const legs = message.legs ?? all.find(({ id, legs }) => legs && id === message.auction)?.legs;
      const centre = legs ? centreOf(legs) * (message.legs ? 1 : direction(legs[0].side)) : 200;
      const mirrored = { ...message, side: message.side && opposite(message.side) };
      for (const field of ['price', 'stopPrice', 'autoMatchLimit'])
        if (field in message) mirrored[field] = flip(message[field], centre);
      return mirrored;
    };
    const outline = (events, mirrored) =>
      events.map(({ ts, type, id, auction, reason, qty, rule, buy, sell, price, series }) => {
        // Any valid leg prices will do between two complex orders, and a net's mirror depends on its legs.
        const isFixed = type === 'trade' && !/^6\.53C\((c\)\(ii\)\(2|d\)\(v\)\([234])/.test(rule);
        const parties = mirrored ? [sell, buy] : [buy, sell];
        return [
          ts,
          type,
          id,
          auction,
          series,
          reason,
          qty,
          rule,
          ...parties,
          isFixed && (mirrored ? flip(price) : price),
        ].join();
      });
    forAnyFlow((messages) => {
      const mirrored = eventsOf(messages.map((message) => mirror(message, messages)));
      expect(outline(mirrored, true).sort()).toEqual(outline(eventsOf(messages), false).sort());
    });
  });

  it('saving and restoring the engine at every message changes nothing', () => {
    const flows = fc.property(randomFlow(), (messages) => {
      const events: any[] = [];
      const emit = (event) => events.push(event);
      const { day, end } = time.tradingDay(messages[0].ts);
      const opening = {
        class: 'XYZ',
        day,
        seed: '',
        version: Number(ENGINE_VERSION),
        now: 0,
        shared: new SharedState(NO_SHARED_CARRY),
        carried: NO_CLASS_CARRY,
      };
      let engine = ClassEngine.open(opening, emit);
      for (const message of messages) {
        engine = ClassEngine.restore(engine.state, emit);
        engine.accept(message);
      }
      engine.close(end - 1);
      expect(events).toEqual(eventsOf(messages));
    });
    fc.assert(flows, { ...RUNS, numRuns: RUNS.numRuns / 5 });
  });

  it('a second day run from the stored carry is the same as running straight through', () => {
    forAnyFlow((messages) => {
      const { end } = time.tradingDay(messages[0].ts);
      const first = runMessages(messages.filter(({ ts }) => ts < end));
      const [shared, carry] = JSON.parse(
        JSON.stringify([first.exchange.sharedCarry(), first.exchange.classCarry('XYZ')]),
      );
      const second = runMessages(
        messages.filter(({ ts }) => ts >= end),
        { shared, carried: [['XYZ', carry]] },
      );
      expect([...first.events, ...second.events]).toEqual(eventsOf(messages));
    });
  });
});
