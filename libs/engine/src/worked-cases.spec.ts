import { describe, expect, it } from '@jest/globals';
import { fixtureText, parseLines } from '#test/files';
import { compareViews, run } from '#test/flows';

describe('worked cases', () => {
  const cases = Object.entries<any>(JSON.parse(fixtureText('cases/expected.json')));

  it.each(cases.map(([name, { why, ...views }]) => [name, why, views]))('%s: %s', (name, _, views) => {
    const { got, wanted } = compareViews(run(parseLines(fixtureText(`cases/${name}.jsonl`))), views);
    expect(got).toEqual(wanted);
  });

  it('differ under engine 1 only where a reading was corrected', () => {
    const differing = cases.filter(([name]) => {
      const rows = parseLines(fixtureText(`cases/${name}.jsonl`));
      return JSON.stringify(run(rows)) !== JSON.stringify(run(rows, { version: '1' }));
    });
    expect(differing.map(([name]) => name).sort()).toEqual([
      'aim-improves-a-response-above-the-stop',
      'aim-leftover-above-the-stop',
      'hal-same-side-order-releases-the-rest',
      'hal-two-responses-for-one-order',
      'sal-late-customer-waits-for-round-two',
    ]);
  });
});

describe('long flows', () => {
  const SHARED = ['series', 'id', 'auction', 'mechanism', 'reason', 'elapsedMs', 'qty', 'price', 'buy', 'sell', 'to'];

  /** Events of one instant may come in any order, and two complex orders may trade at any valid leg prices. */
  function comparable(events, types) {
    const pairOf = ({ ts, buy, sell }) => [ts, ...[buy, sell].sort()].join();
    const complexPairs = new Set(events.filter(({ type }) => type === 'complex_trade').map(pairOf));
    return events
      .filter(({ type }) => types.has(type))
      .map((event) => {
        const isTrade = event.type.endsWith('trade');
        const hidden = {
          series: !isTrade,
          auction: isTrade,
          qty: event.type === 'auction_started',
          price: isTrade ? event.type === 'trade' && complexPairs.has(pairOf(event)) : event.type !== 'last_sale',
        };
        const ender = event.type === 'auction_ended' ? event.firm : '';
        return [
          event.ts,
          event.class,
          event.type,
          ender,
          ...SHARED.map((field) => (hidden[field] ? '' : event[field])),
        ].join(' ');
      })
      .sort();
  }

  it.each(['aim', 'all'])('%s gives the events of a separate implementation', (name) => {
    const wanted = parseLines(fixtureText(`flows/${name}.events.jsonl.gz`));
    const types = new Set(wanted.map(({ type }) => type));
    expect(comparable(run(parseLines(fixtureText(`flows/${name}.jsonl.gz`))), types)).toEqual(
      comparable(wanted, types),
    );
  });
});
