import { describe, expect, it } from '@jest/globals';
import {
  at,
  compareViews,
  HIGH_CALL,
  maker,
  ofType,
  order,
  quote,
  run,
  runMessages,
  settings,
  spread,
  time,
  toMessages,
  CALL,
} from '#test/flows';
import * as plain from '#test/plain-allocation';
import { SHORT_QUEUE } from './book/queue.js';
import { Exchange } from './exchange.js';

function expectViews(rows, views) {
  const { got, wanted } = compareViews(run(rows), views);
  expect(got).toEqual(wanted);
}

/** A spread that takes two of the high call rests, and only that leg's bid for one contract keeps it from trading. */
const THIN_LEG = [
  maker('MMA'),
  quote(1, 'MMA', '1.00', '1.15', 10),
  quote(1, 'MMA', '0.45', '0.60', 1, HIGH_CALL),
  spread(2, 'c1', 'buy', 1, '0.25', { legs: `+1 ${CALL} -2 ${HIGH_CALL}` }),
  quote(3, 'MMA', '0.45', '0.60', 2, HIGH_CALL),
];

describe('a firm that has quoted before', () => {
  const quoting = [maker('MMA'), quote(1, 'MMA', '1.00', '1.15'), quote(2, 'MMA', '1.00', '1.20')];

  it('is refused once its appointment is withdrawn', () => {
    const withdrawn = maker('MMA', { ts: at(3), appointments: [] });
    expectViews([...quoting, withdrawn, quote(4, 'MMA', '1.05', '1.20'), quote(5, 'MMA', '1.05', '1.20')], {
      rejected: ['quote:MMA not_appointed', 'quote:MMA not_appointed'],
    });
  });

  it('changes nothing with a quote that the exchange refused', () => {
    const refused = { ...quote(3, 'MMA', '1.00', '1.10'), refused: true };
    expectViews([...quoting, refused, order(4, 'o1', 'buy', 1)], {
      rejected: ['quote:MMA refused_by_exchange'],
      trades: ['1@1.20 o1 quote:MMA'],
    });
  });

  it('does not reach its book by naming the series under another class', () => {
    expectViews([...quoting, { ...quote(3, 'MMA', '1.00', '1.10'), class: 'ABC' }], {
      rejected: ['quote:MMA not_appointed'],
    });
  });

  it('fills a resting spread by size alone', () => {
    expectViews(THIN_LEG.slice(0, -1), { complexTrades: [] });
    expectViews(THIN_LEG, { complexTrades: ['1@0.25 c1 legs'] });
  });
});

it('goes on from a saved state that lacks what only saves work', () => {
  const messages = toMessages([...THIN_LEG, order(4, 'o1', 'buy', 1)]);
  const events: any[] = [];
  const options = { time, emit: (event) => events.push(event) };
  const first = new Exchange(options);
  for (const message of messages.slice(0, -2)) first.accept(message);
  const saved: any = structuredClone(first.snapshot());
  for (const book of [...saved.classes[0].books.values(), ...saved.classes[0].strategies.values()])
    for (const field of ['bid', 'offer', 'largestRatio']) Reflect.deleteProperty(book, field);
  const second = Exchange.restore(options, saved);
  for (const message of messages.slice(-2)) second.accept(message);
  second.closeDay();
  expect(events).toEqual(runMessages(messages).events);
});

it.each(['uma', 'pro_rata', 'price_time'])(
  "under %s, a quote trades with a crowd's orders, and not its quotes",
  (algorithm) => {
    const chosen = { algorithm, umaParityWeight: 50, lead: 'MMA' };
    const orders = Array.from({ length: SHORT_QUEUE + 1 }, (_, n) => ({
      party: `o${n}`,
      firm: n % 4 === 3 ? 'MMA' : 'BRK',
      origin: n % 4 === 3 ? 'market_maker' : 'broker_dealer',
      qty: 1 + ((n * 7) % 11),
    }));
    const events = run([
      settings(chosen),
      ...['MMA', 'MMB', 'MMC'].map((firm) => maker(firm)),
      ...['MMA', 'MMB'].map((firm) => quote(1, firm, '1.00', '1.15')),
      ...orders.map(({ party, qty, ...whose }) => order(2, party, 'sell', qty, '1.15', whose)),
      quote(3, 'MMC', '1.15', '1.30', 20),
    ]);
    expect(ofType(events, 'trade').map(({ sell, qty }) => [sell, qty])).toEqual(
      plain.allocate(orders, 20, chosen).map(({ party, qty }) => [party, qty]),
    );
  },
);
